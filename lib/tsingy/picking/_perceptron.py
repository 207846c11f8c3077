"""The default classifier: small multilayer perceptrons, in NumPy alone.

They are written out because scikit-learn is an extra, and because its networks cannot leave the
horizons that a trace lacks out of the loss.
"""

from collections.abc import Mapping

import numpy as np

from tsingy._types import Array
from tsingy.picking._examples import Examples, closeness

_HIDDEN = (128, 64)  # units; every sample that is picked pays for them
_EPOCHS, _BATCH = 12, 256
_RATE, _DECAY = 0.006, 0.05  # AdamW's peak step, and its weight decay
_NOISE = 0.3  # added to the inputs, so that no one feature is trusted
_DROPPED = 0.2  # the chance that an example lacks a whole kind of feature, for the same reason
_HOPELESS = -6.0  # log-odds of the first network, below which the others are not asked
_SIDE_WEIGHT = 0.3  # in the loss, of the side that a sample is on


def _activations(layers: list[Array], inputs: Array) -> list[Array]:
    """Every layer's output, as (units, examples). A layer's last column is its bias."""
    outputs = [inputs]
    for number, layer in enumerate(layers, 1):
        sums = layer[:, :-1] @ outputs[-1]
        sums += layer[:, -1:]
        outputs.append(np.maximum(sums, 0, out=sums) if number < len(layers) else sums)
    return outputs


def gradients(layers: list[Array], inputs: Array, targets: Array, weights: Array) -> list[Array]:
    """Those of the weighted cross-entropy of the outputs' sigmoids, by back-propagation."""
    outputs = _activations(layers, inputs)
    error = (0.5 + 0.5 * np.tanh(outputs.pop() / 2) - targets) * weights
    result = []
    for layer in reversed(layers):
        below = outputs.pop()
        result.append(np.column_stack([error @ below.T, error.sum(axis=1)]))
        if outputs:
            error = (layer[:, :-1].T @ error) * (below > 0)
    return result[::-1]


def fit(examples: Examples, part: int, seed: int) -> dict[str, Array]:
    """One network for all horizons, by AdamW.

    It also learns which side of each horizon a sample is on, which teaches it the intervals.
    """
    rng, rows, gaps = np.random.default_rng([seed, part]), examples.rows, examples.gaps
    horizons, known = gaps.shape[1], np.isfinite(gaps).astype("f4") / _BATCH
    targets = np.hstack([closeness(gaps), np.nan_to_num(0.5 + 0.5 * np.tanh(gaps / 3))])
    weights = np.hstack([known, _SIDE_WEIGHT * known])
    sizes = [rows.shape[1], *_HIDDEN, 2 * horizons]
    layers = [
        np.pad(rng.normal(0, before**-0.5, (after, before)), [(0, 0), (0, 1)]).astype("f4")
        for before, after in zip(sizes[:-1], sizes[1:], strict=True)  # noqa: RUF007
    ]
    layers[-1][:horizons, -1] = -3
    moments = [(np.zeros_like(layer), np.zeros_like(layer)) for layer in layers]
    noise = _NOISE * rng.standard_normal((33 * _BATCH, rows.shape[1]), "f4")
    kept = np.ones_like(noise)
    if (kinds := examples.groups) is not None:
        kept *= (rng.random((len(noise), kinds.max() + 1)) > _DROPPED)[:, kinds]
    steps = max(_EPOCHS * len(rows) // _BATCH, 200)
    for step in range(steps):
        batch, start = rng.integers(0, len(rows), _BATCH), rng.integers(32 * _BATCH)
        inputs = rows[batch] * kept[start : start + _BATCH] + noise[start : start + _BATCH]
        rate = _RATE * min(1, (step + 1) / 50) * (1 - step / steps)
        slopes = gradients(layers, inputs.T, targets[batch].T, weights[batch].T)
        for layer, slope, (mean, square) in zip(layers, slopes, moments, strict=True):
            slope += 1e-12  # an idle unit's moments would decay into slow denormal numbers
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope * slope - square)
            layer -= rate * (mean / (np.sqrt(square) + 1e-7) + _DECAY * layer)
    layers[-1] = layers[-1][:horizons]
    return {f"layer{number}": layer for number, layer in enumerate(layers)}


def logits(parts: list[Mapping[str, Array]], inputs: Array, bands: Array) -> Array:
    """The networks' mean. Most samples are nowhere near a horizon, and need only the first."""
    lines = inputs.reshape(len(inputs), -1)
    first, *others = ([part[f"layer{number}"] for number in range(len(part))] for part in parts)
    mean = _activations(first, lines)[-1]
    near = np.flatnonzero(mean.max(axis=0) > _HOPELESS)
    lines = lines.take(near, axis=1)
    total = sum((_activations(each, lines)[-1] for each in others), mean[:, near])
    mean[:, near] = total / len(parts)
    return mean.reshape(len(bands), *inputs.shape[1:])
