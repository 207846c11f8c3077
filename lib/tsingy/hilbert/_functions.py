"""Attributes as plain functions of arrays."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._checks import check_choice
from tsingy.dsp._groups import groups, panel_length
from tsingy.dsp._labelled import labelled
from tsingy.dsp._missing import warn_of_missing
from tsingy.dsp._mutes import mutes
from tsingy.dsp._samples import bridged, real_samples
from tsingy.hilbert._attributes import ATTRIBUTES, ComplexTrace
from tsingy.hilbert._hermite import hermite_signal, second_inversion
from tsingy.hilbert._settings import ENERGY, Settings, settings_of

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

METHODS = ("robust", "hermite", "fft")


def _estimate(traces: Array, method: str, settings: Settings) -> tuple[Array, Array, Array]:
    """The signal in a group of traces, the samples' weights, and the mutes."""
    if method == "fft":
        return bridged(traces), ~np.isnan(traces), mutes(traces)
    muted = mutes(traces, spikes=True)
    if method == "hermite":
        muted &= ~(muted.all(1, keepdims=True) & traces.any(1, keepdims=True))  # a spike series
        return (*hermite_signal(traces, muted, settings), muted)
    from tsingy.hilbert._robust import robust_signal

    return (*robust_signal(traces, muted), muted)


def analyse(
    samples: Array,
    names: Sequence[str],
    *,
    dt: float,
    method: str,
    rect1: int,
    angle: float,
    mute: bool,
    settings: Settings,
) -> dict[str, Array]:
    """The attributes `names`, and ``weight``, of checked `samples`, in which NaN is missing."""
    panels = samples.reshape(-1, panel_length(samples.shape), samples.shape[-1])
    results: dict[str, Array] = {}
    inversion = second_inversion if method == "hermite" else None
    for group in groups(*panels.shape):
        signal, weights, muted = _estimate(panels[group], method, settings)
        silent = muted if mute and muted.any() else None
        signal = signal.astype(samples.dtype, copy=False)
        trace = ComplexTrace(signal, silent, dt=dt, radius=rect1, angle=angle, inversion=inversion)
        for name in names:
            values = weights if name == "weight" else trace.attribute(name)
            if name not in results:
                kind = values.dtype if name == "analytic" else samples.dtype
                results[name] = np.empty(panels.shape, kind)
            results[name][group] = values
    return {name: values.reshape(samples.shape) for name, values in results.items()}


@labelled
def attributes(
    traces: "ArrayLike",
    names: Sequence[str],
    *,
    dt: float | None = None,
    method: str = "robust",
    mask: "ArrayLike | None" = None,
    rect1: int = 10,
    angle: float = 90.0,
    mute: bool = True,
    fmax: float | None = None,
    nbasis: int | None = None,
    scale: float | None = None,
    window: float | None = None,
    energy: float = ENERGY,
) -> dict[str, Array]:
    """Several attributes of the complex trace z = s + i H(s), from one inversion.

    Parameters
    ----------
    traces
        Any number of axes, time last. NaN, infinite and masked samples are bridged.
    names
        Values of ``sfrobhilbert attr=``, and ``"weight"`` for the samples' weights, from 0 to 1.
    dt
        The sampling interval in seconds, which frequencies and derivatives need.
    method
        ``"robust"`` estimates s with Steiner's weights under a spectrum learnt from neighbouring
        traces; ``"hermite"`` inverts for its spectrum as a series of Hermite functions, as the
        paper does; ``"fft"`` takes the traces as they are.
    mask
        Zero at missing samples; one value a sample or one a trace.
    rect1
        The radius, in samples, of the triangle behind the weighted attributes.
    angle
        The degrees that ``"rotate"`` adds to the phase.
    mute
        Keep mutes at zero. Without it they show the transform's tails.
    fmax, nbasis, scale
        For ``"hermite"``: the band's top in Hz, the number M of functions in a window, and their
        time scale sqrt(a) in seconds. Those that are not set follow from the data's band.
    window
        For ``"hermite"``: the longest window, in seconds.
    energy
        For ``"hermite"``: the percentage of the energy that the wavelet threshold keeps. Windows
        meet in the gaps that it leaves.

    Returns
    -------
    dict
        An array of the input's shape for each name, in single precision if the input is.

    References
    ----------
    Marashly and Dobróka, 2023, https://doi.org/10.35925/j.multi.2023.1.8
    """
    names = [names] if isinstance(names, str) else list(names)
    for name in names:
        if name not in ATTRIBUTES and name != "weight":
            raise TsingyError(f"{name!r} is no attribute; choose from {', '.join(ATTRIBUTES)}")
        if dt is None and name != "weight" and ATTRIBUTES[name].needs_interval:
            raise TsingyError(f"{name!r} needs the sampling interval; give dt in seconds")
    check_choice("method", method, METHODS)
    if dt is not None and not 0 < dt < math.inf:
        raise TsingyError(f"dt={dt}; the sampling interval must be positive")
    if not (rect1 >= 1 and rect1 % 1 == 0 and math.isfinite(angle)):
        raise TsingyError(f"rect1={rect1}, angle={angle}; give a whole radius and a finite angle")
    settings = settings_of(
        method, dt, fmax=fmax, nbasis=nbasis, scale=scale, window=window, energy=energy
    )
    samples = real_samples(traces, mask)
    warn_of_missing(samples)
    interval = float(dt or 1.0)
    return analyse(
        samples,
        names,
        dt=interval,
        method=method,
        rect1=int(rect1),
        angle=angle,
        mute=mute,
        settings=settings,
    )


@labelled
def attribute(
    traces: "ArrayLike",
    name: str = "envelope",
    *,
    dt: float | None = None,
    method: str = "robust",
    mask: "ArrayLike | None" = None,
    rect1: int = 10,
    angle: float = 90.0,
    mute: bool = True,
    fmax: float | None = None,
    nbasis: int | None = None,
    scale: float | None = None,
    window: float | None = None,
    energy: float = ENERGY,
) -> Array:
    """One attribute, such as ``"envelope"``, ``"hilbert"`` or ``"analytic"``; see `attributes`."""
    return attributes(
        traces, [name], dt=dt, method=method, mask=mask, rect1=rect1, angle=angle, mute=mute,
        fmax=fmax, nbasis=nbasis, scale=scale, window=window, energy=energy,
    )[name]  # fmt: skip


@labelled
def spectrum(
    traces: "ArrayLike",
    *,
    dt: float,
    t0: float = 0.0,
    method: str = "hermite",
    mask: "ArrayLike | None" = None,
    fmax: float | None = None,
    nbasis: int | None = None,
    scale: float | None = None,
    window: float | None = None,
    energy: float = ENERGY,
) -> tuple[Array, Array]:
    """The robust spectrum, U(w) = (2 pi)^(-1/2) integral of u(t) exp(-j w t) dt.

    Parameters
    ----------
    traces
        Any number of axes, time last.
    dt, t0
        The sampling interval and the first sample's time, in seconds.
    method, mask, fmax, nbasis, scale, window, energy
        As in `attributes`. ``"hermite"`` gives the paper's inversion-based Fourier transform,
        and ``"fft"`` the conventional one.

    Returns
    -------
    frequencies
        In Hz, as from ``numpy.fft.rfftfreq``.
    spectra
        Complex, with frequency last.
    """
    if not math.isfinite(t0):
        raise TsingyError(f"t0={t0}; give the first sample's time in seconds")
    signal = attribute(
        traces, "signal", dt=dt, method=method, mask=mask,
        fmax=fmax, nbasis=nbasis, scale=scale, window=window, energy=energy,
    )  # fmt: skip
    return np.fft.rfftfreq(signal.shape[-1], dt), spectra_of(signal, dt, t0)


def spectra_of(signal: Array, dt: float, t0: float) -> Array:
    """The spectra of an estimated signal. By linearity, they blend those of its windows."""
    samples = signal.shape[-1]
    spectra = np.fft.rfft(signal, norm="ortho")
    delays = np.exp(-2j * np.pi * t0 * np.fft.rfftfreq(samples, dt))
    spectra *= dt * math.sqrt(samples / (2 * np.pi)) * delays
    return spectra
