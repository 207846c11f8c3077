"""The inversion-based Hilbert transform, as published.

In each window the spectrum is a series of M Hermite functions, U(w) = sum B_n Psi_n(w) (eq. 7).
They are eigenfunctions of the Fourier transform, so the samples are u = G B (eq. 8 and 9), where G
holds the same functions of time. B minimises sum w e^2 (eq. 13) under Steiner's weights, by
iteratively reweighted least squares (eq. 14). The spectrum is multiplied by -j sgn(w), and a second
inversion of the same kind takes it back to time (eq. 11 and 12).

The paper gives neither M nor the functions' scale. Unless the user does, both follow from the
band that `cross_validated_band` finds.

References
----------
Marashly and Dobróka, 2023, https://doi.org/10.35925/j.multi.2023.1.8
"""

import numpy as np

from tsingy._notices import notice
from tsingy._types import Array
from tsingy.hilbert._basis import basis_for, jacobian
from tsingy.hilbert._settings import Settings
from tsingy.hilbert._steiner import invert
from tsingy.hilbert._windows import cross_faded, fade, windows

_WINDOW = 128  # samples; the cost of a sample grows with the square of this
_REACH = 0.6  # of the functions, in windows. Farther, and they would fit outliers at the ends.
_LEAST_DIHESION = 0.01  # of the events' size: Steiner's iteration collapses on noise-free data
_DAMPING = 1e-9  # only so that a window with few live samples can be solved
_BANDS = 2 ** -np.arange(0.25, 5.1, 0.25)  # the candidates, as fractions of Nyquist
_TRIALS, _FOLDS = 32, 8  # windows that each is tried on, without one sample in so many
_UNPREDICTED = 0.9  # of the error of predicting zero; above it, the band is a guess
_PIECE = 64  # samples behind a spectrum of the second inversion


def _least_dihesions(traces: Array, live: Array) -> Array:
    """A column. The upper decile of a trace is its events' size, which no outlier sways."""
    sizes = [np.abs(trace[kept & (trace != 0)]) for trace, kept in zip(traces, live, strict=True)]
    deciles = [np.quantile(size, 0.9, method="lower") if size.size else 1.0 for size in sizes]
    return np.asarray(np.maximum(_LEAST_DIHESION * np.array(deciles, float)[:, None], 1e-60))


def _irls(design: Array, data: Array, live: Array, floor: Array) -> tuple[Array, Array]:
    """The coefficients and weights of each row of `data`, starting from least squares."""
    return invert(design, data, live, floor, np.full_like(floor, _DAMPING), None)


def cross_validated_band(traces: Array, live: Array) -> float:
    """The band whose functions best predict samples that they were not fitted to.

    Errors are absolute, so an outlier costs every band the same. Each window counts by the
    logarithm of its error, so that loud ones do not decide alone.
    """
    length = min(_WINDOW, traces.shape[1])
    known = np.flatnonzero(live)
    if not known.size or length < 2 * _FOLDS:
        return 1.0
    rows, middles = np.divmod(known[np.arange(_TRIALS) * known.size // _TRIALS], traces.shape[1])
    index = np.arange(length)
    columns = np.clip(middles - length // 2, 0, traces.shape[1] - length)[:, None] + index
    floor = _least_dihesions(traces[rows], live[rows])
    data, live = traces[rows[:, None], columns], live[rows[:, None], columns]
    held_out = (index + np.arange(_TRIALS)[:, None]) % _FOLDS == 0
    held_out &= live & (np.abs(index - length / 2) < length / 3)  # the cross-fade hides the ends

    def error(fit: Array) -> float:
        return float(np.exp(np.log(np.vecdot(np.abs(data - fit), held_out) + floor[:, 0]).mean()))

    designs = (jacobian(basis_for(length, band, reach=_REACH)) for band in _BANDS)
    errors = [error(_irls(g, data * ~held_out, live & ~held_out, floor)[0] @ g.T) for g in designs]
    notice(_no_band, traces=len(traces) * (min(errors) > _UNPREDICTED * error(0 * data)))
    return float(_BANDS[np.argmin(errors)])


def _no_band(traces: int) -> str | None:
    line = f"no band predicts {traces} of the traces, so method=paper takes most of them for noise"
    return f"{line}; if they are broadband, give fmax=" if traces else None


def first_inversion(traces: Array, live: Array, band: float, settings: Settings) -> Array:
    """The signal in finite `traces` (2-D), stacked on the weight that each sample got."""

    def fit(places: Array, band: float) -> tuple[Array, Array]:
        basis = basis_for(places.shape[1], band, settings.size, settings.scale, _REACH)
        design, floor = jacobian(basis), floors[places[:, 0] // traces.shape[1]]
        coefficients, weights = _irls(design, traces.take(places), live.take(places), floor)
        return coefficients @ design.T, weights

    floors = _least_dihesions(traces, live)
    cuts = windows(traces, settings.longest(np.full(len(traces), _WINDOW)), settings.energy)
    return cross_faded(fit, cuts, np.full(len(cuts.rows), band), traces.shape)


def _hartley(values: Array, axis: int = -1) -> Array:
    """The unitary spectrum of real `values`, as its real part less its imaginary part."""
    spectrum = np.fft.fft(values, axis=axis, norm="ortho")
    return np.asarray(spectrum.real - spectrum.imag)


def second_inversion(quadratures: Array) -> Array:
    """Quadrature traces (2-D) as Hermite series in time, fitted to their short-time spectra.

    The factor -j sgn(w) has acted on the whole trace, since its 1/t tails cross every window.
    The spectra are those of tapered pieces that add up to the trace, so the cost is linear.
    """
    design, half = jacobian(basis_for(_PIECE, 1.0, reach=_REACH)), _PIECE // 2
    result = np.empty_like(quadratures)
    for row, trace in enumerate(quadratures):
        padded = np.pad(trace, (half, half + -trace.size % half))
        pieces = np.lib.stride_tricks.sliding_window_view(padded, _PIECE)[::half]
        spectra = _hartley(pieces * fade(_PIECE, half))
        floor = np.full((len(spectra), 1), _LEAST_DIHESION * np.abs(spectra).max() + 1e-60)
        coefficients, _ = _irls(_hartley(design, 0), spectra, np.ones(spectra.shape, bool), floor)
        fit = coefficients @ design.T
        result[row] = (fit[:-1, half:] + fit[1:, :half]).ravel()[: trace.size]
    return result
