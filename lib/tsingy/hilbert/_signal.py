"""Estimating the signal in a group of neighbouring traces, by any of the methods."""

import numpy as np

from tsingy._notices import notice
from tsingy._types import Array
from tsingy.dsp._baseline import baselines
from tsingy.dsp._mutes import mutes
from tsingy.dsp._samples import bridged
from tsingy.hilbert._hermite import hermite_signal
from tsingy.hilbert._paper import cross_validated_band, first_inversion
from tsingy.hilbert._robust import robust_signal
from tsingy.hilbert._settings import Settings


def estimate(traces: Array, method: str, settings: Settings) -> tuple[Array, Array, Array]:
    """The signal in `traces` (2-D, NaN where missing), the samples' weights, and the mutes."""
    missing = np.isnan(traces)
    if method == "fft":
        return bridged(traces), ~missing, mutes(traces)
    muted = mutes(traces, spikes=True)
    if method != "robust":  # they leave a series of spikes to the inversion
        muted &= ~(muted.all(axis=1, keepdims=True) & traces.any(axis=1, keepdims=True))
    live = ~muted
    levels = baselines(traces, live).astype(float)
    data = bridged(traces) - levels
    data[muted] = 0
    if method == "robust":
        live[:, [0, -1]] &= traces[:, [0, -1]] != 0  # a lone zero at an end is padding
        signal, weights = robust_signal(data, live, missing)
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


def _report(traces: Array, outliers: Array, missing: int) -> None:
    count = int(np.count_nonzero(outliers)) - missing
    notice(_only_spikes, outliers=count, kept=bool(np.any(~outliers & (traces != 0))))
    notice(_distrusted, verbose=True, outliers=count, samples=traces.size)


def _only_spikes(outliers: int, kept: int) -> str | None:
    line = "the input holds nothing but spikes, so the result is zero; method=fft keeps them"
    return line if outliers and not kept else None


def _distrusted(outliers: int, samples: int) -> str:
    return f"distrusted {outliers} of {samples} samples"
