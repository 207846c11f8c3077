"""Estimating the signal in a group of neighbouring traces, by any of the methods."""

import numpy as np

from tsingy._notices import notice
from tsingy._types import Array
from tsingy.dsp._baseline import baselines
from tsingy.dsp._mutes import mutes
from tsingy.dsp._samples import bridged
from tsingy.hilbert._clipping import clipped, clipping, declipped
from tsingy.hilbert._hermite import hermite_signal
from tsingy.hilbert._paper import cross_validated_band, first_inversion
from tsingy.hilbert._robust import robust_signal
from tsingy.hilbert._settings import Settings
from tsingy.lateral._erratic import erratic_noise

_MUCH = 0.25  # of the energy: a change that the user should look at


def estimate(
    traces: Array, method: str, settings: Settings, *, lateral: bool = False, declip: bool = False
) -> tuple[Array, Array, Array]:
    """The signal in `traces` (2-D, NaN where missing), the samples' weights, and the mutes."""
    missing = np.isnan(traces)
    if method == "fft":
        return bridged(traces), ~missing, mutes(traces)
    muted = mutes(traces, spikes=True)
    if method != "robust":  # they leave a series of spikes to the inversion
        muted &= ~(muted.all(axis=1, keepdims=True) & traces.any(axis=1, keepdims=True))
    live = ~muted
    levels = baselines(traces, live).astype(float)
    finite = bridged(traces)
    data = finite - levels
    data[muted] = 0
    if method == "robust":
        live[:, [0, -1]] &= traces[:, [0, -1]] != 0  # a lone zero at an end is padding
        peaks = clipped(finite)
        notice(clipping, count=0 if peaks is None else int(peaks.sum()), restored=declip)
        if declip and peaks is not None:
            signal, weights = robust_signal(declipped(data, peaks), live, missing)
            weights[peaks] = 0
        else:
            signal, weights = robust_signal(data, live, missing)
        if lateral:
            signal[muted] = 0
            signal = _judged_by_neighbours(signal, weights)
    else:
        peaks = np.maximum(np.abs(data).max(axis=1, keepdims=True), 1e-300)
        data /= peaks
        if method == "hermite":
            signal, weights = hermite_signal(data, live, missing, settings)
        else:
            band = settings.band or cross_validated_band(data, live)
            signal, weights = first_inversion(data, live, band, settings)
        signal *= peaks
    signal += levels
    signal[muted], weights[muted], weights[missing] = 0, traces[muted] == 0, 0
    _report(traces, weights < 0.5, int(np.count_nonzero(missing)))
    return signal, weights, muted


def _judged_by_neighbours(signal: Array, weights: Array) -> Array:
    """The despiked `signal` without its erratic noise. Lowers `weights` where that was."""
    erratic = erratic_noise(signal)
    change = 0 if erratic is None else float(np.vdot(erratic.noise, erratic.noise))
    notice(_much_changed, energy=float(np.vdot(signal, signal)), change=change)
    if erratic is None:
        return signal
    weights *= erratic.weights
    return np.asarray(signal - erratic.noise)


def _much_changed(energy: float, change: float) -> str | None:
    if change <= _MUCH * energy:
        return None
    return (
        f"took {min(change / energy, 1):.0%} of the energy for erratic noise; weight= shows where"
    )


def _report(traces: Array, outliers: Array, missing: int) -> None:
    count = int(np.count_nonzero(outliers)) - missing
    notice(_only_spikes, outliers=count, kept=bool(np.any(~outliers & (traces != 0))))
    notice(_distrusted, verbose=True, outliers=count, samples=traces.size)


def _only_spikes(outliers: int, kept: int) -> str | None:
    line = "the input holds nothing but spikes, so the result is zero; method=fft keeps them"
    return line if outliers and not kept else None


def _distrusted(outliers: int, samples: int) -> str:
    return f"distrusted {outliers} of {samples} samples"
