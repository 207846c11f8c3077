"""A folded cube, cut by dipping faults, whose horizons are known."""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._fourier import fast_length, filtered
from tsingy.synthetic._traces import ricker

# Each fault: its place along the traces, how that shifts across the lines and down the trace, and
# its share of the throw on the first and on the last line.
_FAULTS = ((0.33, 0.25, 0.10, 1.0, 0.6), (0.72, -0.15, -0.08, -0.4, -0.8))
_ALONG_LINES = (0.7, 0.2, 0.5)  # a third crosses them: its place, its shift, and its share
_REFLECTORS_A_PERIOD = 3


def _times(strata: Array, x: Array, y: float, period: float, throw: float, samples: int) -> Array:
    """The samples at which `strata` lie, at places `x` on line `y`. Those three run from 0 to 1."""
    fold = np.sin(5.5 * x + 2.5 * y) + 0.4 * np.sin(11 * x - 6 * y) + (y - 0.5)
    times = strata * samples + period * (0.6 + 0.8 * strata) * fold
    for place, strike, lean, first, last in _FAULTS:
        side = np.sign(x - place - strike * (y - 0.5) - lean * (strata - 0.5))
        times = times + 0.5 * throw * (first + (last - first) * y) * side
    place, strike, share = _ALONG_LINES
    return np.asarray(times + 0.5 * throw * share * np.sign(y - place - strike * (x - 0.5)))


def faulted_cube(
    shape: tuple[int, int, int] = (80, 120, 300),
    *,
    horizons: int = 5,
    period: float = 10.0,
    throw: float = 20.0,
    snr: float = 5.0,
    seed: int = 0,
) -> tuple[Array, Array]:
    """A cube of `shape` (lines, traces, samples), and its horizons (lines, horizons, traces).

    The horizons, in samples, are peaks and troughs among many other reflectors, whose strengths
    all change by a quarter across the cube. `period` is the Ricker wavelet's and `throw` the
    largest fault's, in samples. The noise has the wavelet's spectrum, `snr` dB below the signal.

    >>> cube, horizons = faulted_cube((4, 30, 100), horizons=2)
    >>> cube.shape, horizons.shape
    ((4, 30, 100), (4, 2, 30))
    """
    rng, (lines, traces, samples) = np.random.default_rng(seed), shape
    marked = np.linspace(0.22, 0.78, horizons)
    others = rng.uniform(-0.2, 1.2, round(1.4 * _REFLECTORS_A_PERIOD * samples / period))
    others = others[np.abs(others[:, None] - marked).min(axis=1) > 0.4 * period / samples]
    sizes = rng.choice([-1, 1], horizons) * rng.uniform(0.5, 1.1, horizons)
    sizes = np.append(sizes, rng.normal(0, 0.4, others.size))[:, None]
    strata, x = np.append(marked, others)[:, None], np.linspace(0, 1, traces)
    along, across, phase = rng.uniform(-5, 5, (3, strata.size, 1))
    length = fast_length(samples + round(4 * period))
    response = np.fft.rfft(ricker(np.fft.fftfreq(length, 1 / length), 1 / period)).real
    cube, picks = np.empty(shape, "f4"), np.empty((lines, horizons, traces), "f4")
    for line, y in enumerate(np.linspace(0, 1, lines)):
        times = _times(strata, x, y, period, throw, samples)
        strengths = sizes * (1 + 0.25 * np.sin(along * x + across * y + phase))
        series = np.zeros((traces, samples + 3))  # the ends collect what lies outside
        places = (times + 1).clip(0, samples + 1)
        for step, weights in enumerate([1 - places % 1, places % 1]):
            np.add.at(series, (np.arange(traces), places.astype(int) + step), weights * strengths)
        signal = filtered(series[:, 1:-2], response)
        noise = filtered(rng.normal(size=(traces, samples)), response)
        cube[line] = signal + 10 ** (-snr / 20) * signal.std() / noise.std() * noise
        picks[line] = times[:horizons]
    return cube, picks
