"""A deep residual shrinkage network (Zhao et al. 2020) along each trace, with a head per sample.

A block adds soft(r, τ) to its input. The residual r is two rounds of batch norm, ReLU and
convolution; each channel's threshold τ is its mean |r| times a learnt sigmoid.
PyTorch trains it, in `_drsn_torch`. This module runs it in NumPy, so that picking needs no extra.
"""

from collections.abc import Mapping

import numpy as np

from tsingy._types import Array

DILATIONS = (1, 2, 4, 8, 16)  # together they see 64 samples to either side
EPSILON = 1e-5  # of batch normalisation


def _convolve(state: Mapping[str, Array], name: str, values: Array, dilation: int = 1) -> Array:
    weight, samples = state[f"{name}.weight"], values.shape[-1]
    reach = dilation * (weight.shape[-1] // 2)
    padded = np.pad(values, [(0, 0), (0, 0), (reach, reach)])
    taps = [padded[..., start : start + samples] for start in range(0, 2 * reach + 1, dilation)]
    matrix = weight.transpose(0, 2, 1).reshape(len(weight), -1)
    return np.asarray(matrix @ np.concatenate(taps, axis=1) + state[f"{name}.bias"][:, None])


def _activate(state: Mapping[str, Array], name: str, values: Array) -> Array:
    """Batch normalisation, then ReLU."""
    gain = state[f"{name}.weight"] / np.sqrt(state[f"{name}.running_var"] + EPSILON)
    shift = state[f"{name}.bias"] - gain * state[f"{name}.running_mean"]
    return np.asarray(np.maximum(gain[:, None] * values + shift[:, None], 0))


def _block(state: Mapping[str, Array], name: str, values: Array, dilation: int) -> Array:
    change = values
    for turn in "12":
        change = _activate(state, f"{name}.norm{turn}", change)
        change = _convolve(state, f"{name}.conv{turn}", change, dilation)
    size = np.abs(change).mean(axis=-1, keepdims=True)
    hidden = _activate(state, f"{name}.norm3", _convolve(state, f"{name}.dense1", size))
    threshold = size * (0.5 + 0.5 * np.tanh(_convolve(state, f"{name}.dense2", hidden) / 2))
    return np.asarray(values + change - change.clip(-threshold, threshold))


def logits(parts: list[Mapping[str, Array]], inputs: Array, bands: Array) -> Array:
    """The network's output for `inputs`, (channels, traces, samples)."""
    (state,) = parts
    values = _convolve(state, "stem", inputs.transpose(1, 0, 2))
    for number, dilation in enumerate(DILATIONS):
        values = _block(state, f"block{number}", values, dilation)
    return _convolve(state, "head", _activate(state, "norm", values)).transpose(1, 0, 2)
