"""Time-variant spectral whitening: every slice is divided by its own smoothed envelope.

With P(f, t) the smoothed power of a slice, M(t) the greatest in the band, and N the power of the
trace's white noise, the slice's power gain is

    M / (P + stab^2 M) / (1 + (3 N / P)^4).

The first factor levels the spectrum, and the second holds down what is only noise. One more gain,
common to all slices, gives the band back the power that it had at each time. `_paper` has neither
that nor the second factor.
"""

from typing import TYPE_CHECKING

import numpy as np

from tsingy._errors import TsingyError
from tsingy._notices import notice
from tsingy._types import Array
from tsingy.borga import _paper
from tsingy.borga._bank import METHODS, Bank, check_frequency, usual_width
from tsingy.borga._baseband import Baseband, power
from tsingy.borga._extend import extended
from tsingy.dsp._checks import check_choice, check_positive
from tsingy.dsp._method import method
from tsingy.dsp._mutes import mutes
from tsingy.dsp._samples import bridged, recorded, unit_scales
from tsingy.dsp._smooth import triangle
from tsingy.dsp._threads import in_parallel
from tsingy.dsp._tiles import spans

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_BATCH_SAMPLES = 1 << 16
_TINY = 1e-24  # a power below all that single precision resolves in a trace whose peak is 1
_SLICES = 14  # across a narrow band, by default, so that it can still be levelled
_REACH = 3.5  # widths outside the band: the taper's two, and a window's own flank
_PATCHES = 8, 3  # in frequency and time, among which a noise floor is looked for
_UNFILTERED = 0.8  # of Nyquist; above it, an anti-alias filter has cut the noise too
_PLATEAU = 3.0  # the ratio within which the four weakest patches are one floor
_SIGNAL = 3.0  # times the noise's power: there a slice's power gain is halved
_LOUDEST_FLOOR = 1 / 30  # of the signal's power; a higher floor is taken for a flat spectrum
_MOST_CORRECTION = 4.0  # of an average over a decay; more would follow single events
_WEAKEST_LEVELLED = 1e-4  # trend=n leaves alone powers this far below the trace's greatest,
_NOISE_LEVELLED = 4.0  # and below this many times the noise's


@method
def whiten(
    traces: "ArrayLike",
    *,
    dt: float,
    flo: float | None = None,
    fhi: float | None = None,
    fwidth: float | None = None,
    finc: float | None = None,
    tsmooth: float | None = None,
    stab: float = 1e-4,
    trend: bool = True,
    method: str = "envelope",
    mask: "ArrayLike | None" = None,
    nthreads: int = 1,
) -> Array:
    """Time-variant spectral whitening: divide every slice by its smoothed envelope, and sum.

    The phase is unchanged. Slices at a trace's floor of white noise are held down.

    Parameters
    ----------
    traces
        Any number of axes, time last. NaN, infinite and masked samples are bridged.
    dt
        The sampling interval in seconds.
    flo, fhi
        The band that comes out level, in Hz; the rest is tapered away. The default is from 5 Hz,
        or more on records under 2 s, to 20 times `transform`'s width or 60% of Nyquist, if less.
    fwidth, finc
        The windows' 1/e half-width and spacing, in Hz. The default suits the band.
    tsmooth
        The radius, in seconds, of the triangle that smooths the envelopes; by default 2 / fwidth.
    stab
        A slice is never raised by more than 1 / stab against the strongest at its time.
    trend
        Keep the band's amplitude trend in time. Without it, a trace is levelled to its own RMS.
    method
        ``"paper"`` does nothing more than divide and sum, as published. It levels every trace,
        whatever `trend` is, and raises noise with the signal. `stab` is a share of its peak.
    mask
        Zero at missing samples; one value a sample or one a trace.
    nthreads
        The threads to use; 0 is every core.

    Returns
    -------
    array
        Of the input's shape, in single precision if the input is.

    Examples
    --------
    >>> import numpy as np
    >>> from tsingy.synthetic import ricker
    >>> wavelet = ricker(0.004 * np.arange(-250, 250), 20)
    >>> sharp = whiten(wavelet, dt=0.004, flo=5, fhi=60)
    >>> bool(sharp[251] / sharp[250] < wavelet[251] / wavelet[250])
    True
    """
    check_choice("method", method, METHODS)
    check_positive(dt=dt, fhi=fhi, tsmooth=tsmooth, stab=stab)
    samples = recorded(traces, mask)
    rows, length = samples.reshape(-1, samples.shape[-1]), samples.shape[-1]
    low, high, width = _usual_band(length, dt, flo, fhi)
    bank = Bank.of(dt, fwidth, finc, width)
    grid, seconds = Baseband(bank, length), tsmooth or 2 / bank.fwidth
    notice(_band, verbose=True, calls=1, flo=low, fhi=high, fwidth=bank.fwidth)

    def whitened(batch: Array) -> Array:
        muted, finite = mutes(batch), bridged(batch)
        scales, live = unit_scales(finite), ~(muted | np.isnan(batch))
        if method == "paper":
            radius = int(np.clip(round(seconds / dt), 1, 2 * length))
            white = _paper.whitened(
                finite / scales, bank, bank.chosen(low, high, None), radius, stab
            )
        else:
            white = _whitened(finite / scales * live, live, grid, (low, high), seconds, stab, trend)
        return np.where(muted, 0, white * scales)

    batches = (rows[span.seen] for span in spans(len(rows), max(1, _BATCH_SAMPLES // grid.length)))
    return np.concatenate(in_parallel(whitened, batches, nthreads)).reshape(samples.shape)


def _band(calls: int, flo: float, fhi: float, fwidth: float) -> str:
    return f"{flo / calls:g} to {fhi / calls:g} Hz, with fwidth={fwidth / calls:g}"


def _usual_band(samples: int, dt: float, flo: float | None, fhi: float | None) -> list[float]:
    """flo and fhi, checked or by default, and a slice width that suits them."""
    usual = usual_width(samples, dt)
    high = min(0.3 / dt, 20 * usual) if fhi is None else fhi
    usual = min(usual, max(5, 10 / (samples * dt)))  # narrow slices cost no more here
    low = min(usual, high / 10) if flo is None else flo
    check_frequency("flo", low, dt)
    check_frequency("fhi", high, dt)
    if low >= high:
        raise TsingyError(f"flo={low:g} is not below fhi={high:g} Hz; give a band between them")
    return [low, high, min(usual, max((high - low) / _SLICES, 2 / (samples * dt)))]


def _passband(frequencies: Array, flo: float, fhi: float, fwidth: float) -> Array:
    """One from flo to fhi, falling to zero within two slice widths outside."""
    below = (flo - frequencies) / (min(2 * fwidth, flo) or 2 * fwidth)
    outside = np.clip(np.maximum(below, (frequencies - fhi) / (2 * fwidth)), 0, 1)
    return np.asarray(0.5 + 0.5 * np.cos(np.pi * outside))


def _noise_floor(powers: Array, weights: Array, grid: Baseband) -> Array:
    """Each trace's white noise: the power of its weakest patches of time and frequency.

    A spectrum that merely keeps falling has no floor, so the patches must form a plateau.
    """
    usable = max(1, int(np.sum(grid.centres <= _UNFILTERED * grid.bank.nyquist)))
    bands, times = (
        np.unique(np.linspace(0, size, count, endpoint=False).astype(int))
        for size, count in zip((usable, grid.points), _PATCHES, strict=True)
    )
    sums = np.add.reduceat(np.add.reduceat(powers[:, :usable], times, axis=2), bands, axis=1)
    counts = np.add.reduceat(weights, times, axis=2)
    means = sums / (np.maximum(counts, 1e-6) * np.diff([*bands, usable])[:, None])
    patches = np.sort(np.where(counts > 0, means, np.inf).reshape(len(powers), -1), axis=1)
    low, middle, high = (patches[:, min(rank, patches.shape[1] - 1)] for rank in (0, 2, 3))
    return np.where(high < _PLATEAU * low, middle, 0).astype(np.float32)[:, None, None]


def _whitened(
    traces: Array, live: Array, grid: Baseband, band: tuple[float, float], tsmooth: float,
    stab: float, trend: bool,
) -> Array:  # fmt: skip
    """Whiten `traces`, whose peaks are near 1 and which are zero where not `live`."""
    slices, weights = grid.split(extended(grid, traces, live)), grid.share(live)[:, None]
    powers, bank = power(slices) * weights, grid.bank
    noise, reach = _noise_floor(powers, weights, grid), _REACH * bank.fwidth + bank.finc / 2
    lowest, stop = np.searchsorted(grid.centres, [band[0] - reach, band[1] + reach])
    slices, powers = slices[:, lowest:stop], powers[:, lowest:stop]
    radius = int(np.clip(round(tsmooth / grid.step), 1, 2 * grid.points))
    cover = triangle(weights, radius) + 1e-6

    def averaged(values: Array) -> Array:
        return np.asarray(triangle(values, radius) / cover + _TINY)

    # An average over a decay errs toward its strong end; averaging what is left over mends that.
    levels = averaged(powers)
    levels *= np.clip(averaged(powers / levels), 1 / _MOST_CORRECTION, _MOST_CORRECTION)
    across = np.linspace(-0.5, 0.5, 5) * bank.finc + grid.centres[lowest:stop, None]
    passed = (_passband(across, *band, bank.fwidth) ** 2 + 1e-12).astype(np.float32)
    passed = passed.mean(axis=1, keepdims=True)
    strongest = np.max(passed * levels, axis=1, keepdims=True)
    noisiness = _SIGNAL * np.minimum(noise, _LOUDEST_FLOOR * strongest) / triangle(levels, 2, 1)
    gains = strongest / (levels + stab**2 * strongest) * (1 / np.hypot(1, noisiness**2)) ** 2
    before = averaged(np.sum(passed * powers, axis=1, keepdims=True))
    after = averaged(np.sum(passed * powers * gains, axis=1, keepdims=True))
    if not trend:
        mean = np.sum(before * weights, 2, keepdims=True) / (weights.sum(2, keepdims=True) + 1e-6)
        quiet = _WEAKEST_LEVELLED * before.max(axis=2, keepdims=True)
        quiet = np.minimum(quiet + _NOISE_LEVELLED * noise * passed.sum(), _LOUDEST_FLOOR * mean)
        before = before / (before + quiet) * mean
    slices *= np.sqrt(gains) * np.sqrt(before / after)
    return grid.join(slices, _passband(grid.frequencies, *band, bank.fwidth), int(lowest))
