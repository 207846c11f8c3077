"""The public functions: estimate the signal, transform it, and derive attributes."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._checks import check_choice
from tsingy.dsp._method import method
from tsingy.dsp._samples import as_array, recorded
from tsingy.dsp._threads import in_parallel
from tsingy.dsp._tiles import groups, panel_length
from tsingy.hilbert._attributes import ATTRIBUTES, ComplexTrace
from tsingy.hilbert._paper import second_inversion
from tsingy.hilbert._settings import ENERGY, settings_of
from tsingy.hilbert._signal import estimate
from tsingy.hilbert._transform import spectra_of

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

METHODS = ("robust", "paper", "hermite", "fft")


@method
def attributes(
    traces: "ArrayLike",
    names: Sequence[str] | Mapping[str, str],
    *,
    dt: float | None = None,
    t0: float = 0.0,
    method: str = "robust",
    mask: "ArrayLike | None" = None,
    rect1: int = 10,
    angle: float = 90.0,
    mute: bool = True,
    lateral: bool = True,
    declip: bool = False,
    fmax: float | None = None,
    nbasis: int | None = None,
    scale: float | None = None,
    window: float | None = None,
    energy: float = ENERGY,
    nthreads: int = 1,
) -> dict[str, Array]:
    """Several attributes of the complex trace z = s + i H(s), from one inversion.

    Parameters
    ----------
    traces
        Any number of axes, time last. NaN, infinite and masked samples are bridged.
    names
        Values of ``sfrobhilbert attr=``, ``"weight"`` for the samples' weights, from 0 to 1, and
        ``"spectrum"`` (see `spectrum`). A mapping gives them under its own keys.
    dt, t0
        The sampling interval, which frequencies and derivatives need, and the first sample's time,
        which the spectrum needs; in seconds.
    method
        ``"robust"`` estimates s with Steiner's weights under a spectrum learnt from neighbouring
        traces; ``"paper"`` inverts for its spectrum as a series of Hermite functions, as
        published; ``"hermite"`` does so after a despiker of ours, and only where that finds
        outliers; ``"fft"`` takes the traces as they are.
    mask
        Zero at missing samples; one value a sample or one a trace.
    rect1
        The radius, in samples, of the triangle behind the weighted attributes.
    angle
        The degrees that ``"rotate"`` adds to the phase.
    mute
        Keep mutes at zero. Without it they show the transform's tails.
    lateral
        For ``"robust"``: also let the neighbours judge each trace, and mend bursts, swell, hum and
        noisy traces by predicting them along the local slopes.
    declip
        For ``"robust"``: restore clipped peaks.
    fmax, nbasis, scale
        For ``"paper"`` and ``"hermite"``: the band's top in Hz, the number M of functions in a
        window, and their time scale sqrt(a) in seconds. Those not set follow from the data's band.
    window, energy
        For the same: the longest window in seconds, and the percentage of the energy that the
        wavelet threshold keeps. Windows meet in the gaps that it leaves.
    nthreads
        The threads to use; 0 is every core.

    Returns
    -------
    dict
        An array of the input's shape for each name, in single precision if the input is.

    References
    ----------
    Marashly and Dobróka, 2023, https://doi.org/10.35925/j.multi.2023.1.8

    Examples
    --------
    >>> import numpy as np
    >>> trace = 3 * np.cos(2 * np.pi * 25 * 0.004 * np.arange(200))  # 25 Hz
    >>> found = attributes(trace, ["envelope", "freq"], dt=0.004, method="fft")
    >>> print(found["envelope"][100].round(), found["freq"][100].round())
    3.0 25.0
    """
    if not isinstance(names, Mapping):
        names = {name: name for name in ([names] if isinstance(names, str) else names)}
    for name in names.values():
        if name not in (*ATTRIBUTES, "weight", "spectrum"):
            raise TsingyError(f"{name!r} is no attribute; choose from {', '.join(ATTRIBUTES)}")
        timed = ATTRIBUTES[name].needs_interval if name in ATTRIBUTES else name == "spectrum"
        if dt is None and timed:
            raise TsingyError(f"{name!r} needs the sampling interval; give dt in seconds")
    if not math.isfinite(t0):
        raise TsingyError(f"t0={t0}; give the first sample's time in seconds")
    check_choice("method", method, METHODS)
    if declip and method != "robust":
        raise TsingyError(f"method={method} cannot restore clipped peaks; use method=robust")
    if dt is not None and not 0 < dt < math.inf:
        raise TsingyError(f"dt={dt}; the sampling interval must be positive")
    if not (rect1 >= 1 and rect1 % 1 == 0 and math.isfinite(angle)):
        raise TsingyError(f"rect1={rect1}, angle={angle}; give a whole radius and a finite angle")
    settings = settings_of(method, dt, energy, fmax=fmax, nbasis=nbasis, scale=scale, window=window)
    samples, interval = recorded(traces, mask), float(dt or 1.0)
    panels = samples.reshape(-1, panel_length(samples.shape), samples.shape[-1])
    results = {key: _room(name, panels) for key, name in names.items()}

    def analyse(group: tuple[int, slice]) -> None:
        signal, weights, muted = estimate(
            panels[group], method, settings, lateral=lateral, declip=declip
        )
        trace = ComplexTrace(
            signal.astype(samples.dtype, copy=False), muted if mute and muted.any() else None,
            dt=interval, radius=int(rect1), angle=angle,
            inversion=second_inversion if method == "paper" else None,
        )  # fmt: skip
        for key, name in names.items():
            if name == "spectrum":
                results[key][group] = spectra_of(trace.attribute("signal"), interval, t0)
            else:
                results[key][group] = weights if name == "weight" else trace.attribute(name)

    in_parallel(analyse, groups(*panels.shape), nthreads)
    return {key: values.reshape(*samples.shape[:-1], -1) for key, values in results.items()}


def _room(name: str, panels: Array) -> Array:
    length = panels.shape[2] // 2 + 1 if name == "spectrum" else panels.shape[2]
    least = np.complex64 if name in ("analytic", "spectrum") else np.float32
    return np.empty((*panels.shape[:2], length), np.result_type(panels, least))


@method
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
    lateral: bool = True,
    declip: bool = False,
    fmax: float | None = None,
    nbasis: int | None = None,
    scale: float | None = None,
    window: float | None = None,
    energy: float = ENERGY,
    nthreads: int = 1,
) -> Array:
    """One attribute, such as ``"envelope"``, ``"hilbert"`` or ``"analytic"``; see `attributes`.

    Examples
    --------
    >>> import numpy as np
    >>> from tsingy.synthetic import ricker
    >>> trace = ricker(0.004 * np.arange(-100, 100), 25)
    >>> trace[30] = 50  # a spike
    >>> print(attribute(trace, method="fft").max().round(), attribute(trace).max().round())
    50.0 1.0
    """
    return attributes(
        traces, [name], dt=dt, method=method, mask=mask, rect1=rect1, angle=angle, mute=mute,
        lateral=lateral, declip=declip, nthreads=nthreads,
        fmax=fmax, nbasis=nbasis, scale=scale, window=window, energy=energy,
    )[name]  # fmt: skip


@method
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
    nthreads: int = 1,
) -> tuple[Array, Array]:
    """The robust spectrum, U(w) = (2 pi)^(-1/2) integral of u(t) exp(-j w t) dt.

    The arguments are those of `attributes`. ``method="paper"`` gives the inversion-based Fourier
    transform as published, and ``"fft"`` the conventional one. Returns the frequencies in Hz, as
    from ``numpy.fft.rfftfreq``, and the complex spectra, with frequency last.

    Examples
    --------
    >>> import numpy as np
    >>> trace = 3 * np.cos(2 * np.pi * 25 * 0.004 * np.arange(200))  # 25 Hz
    >>> frequencies, values = spectrum(trace, dt=0.004, method="fft")
    >>> print(frequencies[np.abs(values).argmax()])
    25.0
    """
    traces = traces if isinstance(traces, np.ndarray) else as_array(traces)
    spectra = attributes(
        traces, ["spectrum"], dt=dt, t0=t0, method=method, mask=mask, nthreads=nthreads,
        fmax=fmax, nbasis=nbasis, scale=scale, window=window, energy=energy,
    )["spectrum"]  # fmt: skip
    return np.fft.rfftfreq(np.shape(traces)[-1], dt), spectra
