"""A folded and faulted survey whose horizons are known."""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._fourier import fast_length, filtered
from tsingy.synthetic._traces import ricker

_FAULTS = ((0.32, 0.10, 1.0), (0.70, -0.08, -0.7))  # place, lean and share of the throw


def _depths(strata: Array, x: Array, y: float, throw: float) -> Array:
    """The time, as a share of the trace, of `strata` at places `x` on line `y`. All run 0 to 1."""
    fold = 0.03 * np.sin(5.5 * x + 2.5 * y) + 0.012 * np.sin(13 * x - 4 * y) + 0.04 * (y - 0.5)
    wedge = 0.012 * np.sin(9 * strata + 3 * x + 4 * y)
    depths = strata + (0.4 + strata) * fold + wedge
    for place, lean, share in _FAULTS:
        side = np.tanh(400 * (x - place - lean * (strata + y - 1)))
        depths = depths + 0.5 * throw * share * side
    return np.asarray(depths)


def faulted_section(
    line: float,
    *,
    traces: int = 401,
    samples: int = 1501,
    horizons: int = 7,
    period: float = 16.0,
    noise: float = 0.5,
    throw: float = 12.0,
) -> tuple[Array, Array]:
    """Section `line` (from 0 to 1) of one survey, and its picks (horizons, traces) in samples.

    The horizons are troughs among many other reflectors, whose strengths all change across the
    survey. `period` is the Ricker wavelet's and `throw` the main fault's, in samples. `noise` has
    the wavelet's spectrum, and is relative to the signal's RMS.
    """
    geology = np.random.default_rng(7)
    marked = np.linspace(0.14, 0.86, horizons) + geology.uniform(-0.1, 0.1, horizons) / horizons
    others = geology.uniform(-0.1, 1.1, round(4 * samples / period))
    others = others[np.abs(np.subtract.outer(others, marked)).min(axis=1) > 0.4 * period / samples]
    strata = np.concatenate([marked, others])[:, None]
    sizes = np.append(-geology.uniform(0.5, 1.1, horizons), geology.normal(0, 0.4, others.size))
    x = np.linspace(0, 1, traces)
    along, across, phase = geology.uniform(-7, 7, (3, strata.size, 1))
    strengths = sizes[:, None] * (1 + 0.5 * np.sin(along * x + across * line + phase))
    times = (samples - 1) * _depths(strata, x, line, throw / samples)
    series = np.zeros((traces, samples + 3))  # the ends collect what lies outside
    places = (times + 1).clip(0, samples + 1)
    for step, weights in enumerate([1 - places % 1, places % 1]):
        np.add.at(series, (np.arange(traces), places.astype(int) + step), weights * strengths)
    length = fast_length(samples + round(4 * period))
    response = np.fft.rfft(ricker(np.fft.fftfreq(length, 1 / length), 1 / period)).real
    signal = filtered(series[:, 1:-2], response)
    hiss = filtered(
        np.random.default_rng(round(1e6 * line)).normal(size=(traces, samples)), response
    )
    section = signal + noise * signal.std() / hiss.std() * hiss
    return section.astype("f4"), times[:horizons].astype("f4")


def faulted_survey(
    lines: Array, *, traces: int, samples: int, horizons: int, period: float, noise: float = 0.5
) -> tuple[Array, Array]:
    """`faulted_section` for each of `lines`, stacked.

    Examples
    --------
    >>> import numpy as np
    >>> sections, picks = faulted_survey(
    ...     np.arange(2), traces=40, samples=128, horizons=3, period=10
    ... )
    >>> sections.shape, picks.shape
    ((2, 40, 128), (2, 3, 40))
    """
    sections, picks = zip(
        *(
            faulted_section(
                line, traces=traces, samples=samples, horizons=horizons, period=period,
                noise=noise, throw=0.75 * period,
            )
            for line in lines
        ),
        strict=True,
    )  # fmt: skip
    return np.array(sections), np.array(picks)
