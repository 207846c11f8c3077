"""Block thresholding of traces, by either method: noise windows, offsets, units and mutes."""

import math
from typing import TYPE_CHECKING

import numpy as np

from tsingy._errors import TsingyError
from tsingy._notices import notice
from tsingy._types import Array
from tsingy.denoise import _guarded, _paper
from tsingy.dsp._baseline import baselines
from tsingy.dsp._checks import check_choice, check_positive
from tsingy.dsp._method import method
from tsingy.dsp._mutes import mutes
from tsingy.dsp._samples import bridged, recorded
from tsingy.dsp._threads import in_parallel
from tsingy.dsp._tiles import spans

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_SHORTEST = 16  # samples, of a trace or a noise window that a level can be judged from
_SAMPLES_TOGETHER = 1 << 18


@method
def block_threshold(
    traces: "ArrayLike",
    *,
    dt: float | None = None,
    t0: float = 0.0,
    noise: tuple[float | None, float | None] | None = None,
    method: str = "guarded",
    kurtosis: bool = True,
    block: bool = True,
    wiener: bool = True,
    sparse: bool = True,
    mask: "ArrayLike | None" = None,
    nthreads: int = 1,
) -> Array:
    """Remove Gaussian noise from each trace, by hybrid block thresholding of its wavelet transform.

    Parameters
    ----------
    traces
        Any number of axes, time last. NaN, infinite and masked samples are bridged.
    dt, t0
        The sampling interval and the first sample's time, in seconds. Only `noise` needs them.
    noise
        The start and end, in seconds, of a window that holds only noise; None is the trace's own.
        Without it, the noise is judged from the whole trace.
    method
        ``"guarded"`` spares dense reflections. ``"paper"`` is Mousavi and Langston's (2016) as
        published: it takes every scale's median for noise, and so erases them.
    kurtosis, block, wiener
        The stages: zero the scales of Gaussian noise; shrink blocks of coefficients; turn that
        estimate into a Wiener gain.
    sparse
        In ``"guarded"``, refine the Wiener step where a trace is a few copies of one wavelet.
    mask
        Zero at missing samples; one value a sample or one a trace.
    nthreads
        The threads to use; 0 is every core.

    Returns
    -------
    numpy.ndarray
        Of the input's shape, in single precision if the input is. Mutes stay zero.

    Examples
    --------
    >>> import numpy as np
    >>> from tsingy.synthetic import ricker
    >>> clean = ricker(0.004 * np.arange(-256, 256), 25)
    >>> noise = 0.05 * np.random.default_rng(0).standard_normal(512)
    >>> error = block_threshold(clean + noise) - clean
    >>> bool(error.std() < noise.std() / 2)
    True
    """
    check_choice("method", method, ("guarded", "paper"))
    check_positive(dt=dt)
    samples, stages = recorded(traces, mask), _paper.Stages(kurtosis, block, wiener, sparse)
    rows = samples.reshape(-1, samples.shape[-1])
    window = None if noise is None else _window(noise, rows.shape[1], dt, t0)
    if rows.shape[1] < _SHORTEST:
        notice(_too_short)
        return bridged(rows).reshape(samples.shape).copy()
    batches = (rows[s.seen] for s in spans(len(rows), max(1, _SAMPLES_TOGETHER // rows.shape[1])))
    parts = in_parallel(lambda batch: _denoised(batch, method, stages, window), batches, nthreads)
    return np.concatenate(parts, dtype=samples.dtype).reshape(samples.shape)


def _too_short() -> str:
    return f"traces of under {_SHORTEST} samples show no noise level, and pass unchanged"


def _window(times: tuple[float | None, ...], samples: int, dt: float | None, t0: float) -> slice:
    if dt is None or np.shape(np.array(times, object)) != (2,):
        raise TsingyError("give the noise window as (start, end) in seconds, and dt with it")
    last = t0 + (samples - 1) * dt
    start, end = t0 if times[0] is None else times[0], last if times[1] is None else times[1]
    if not math.isfinite(start + end):
        raise TsingyError(f"the noise window is {start:g} to {end:g} s; give finite times")
    first, stop = max(0, round((start - t0) / dt)), min(samples, round((end - t0) / dt) + 1)
    if stop - first < _SHORTEST:
        raise TsingyError(
            f"the noise window, {start:g} to {end:g} s, holds {max(stop - first, 0)} samples of "
            f"traces that run from {t0:g} to {last:g} s; give one of at least {_SHORTEST}"
        )
    return slice(first, stop)


def _denoised(traces: Array, method: str, stages: _paper.Stages, window: slice | None) -> Array:
    muted = mutes(traces)
    live, quiet = ~(muted | np.isnan(traces)), np.zeros_like(muted)
    if window is not None:  # a trace that is muted there is judged as if it had no window
        quiet[:, window] = live[:, window] & (live[:, window].sum(1, keepdims=True) >= _SHORTEST)
    offsets = baselines(traces, live)
    data = np.where(muted, 0, bridged(traces) - offsets)
    peaks = np.abs(data).max(axis=1, keepdims=True)
    data /= np.where(peaks > 0, peaks, 1)
    if method == "paper":
        quiet = np.where(quiet.any(axis=1, keepdims=True), quiet, live)
        data = np.array(
            [_paper.denoised(*row, stages) for row in zip(data, live, quiet, strict=True)]
        )
    else:
        data = _guarded.denoised(data, live, stages, window, quiet)
    return np.where(muted, 0, data * peaks + offsets)
