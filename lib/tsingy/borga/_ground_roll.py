"""Ground roll in a whole record: its receiver lines, time zero, sampling, band and notices.

`_slow_waves` does the separation, on one line at a time and in units of the line's own period.
"""

from typing import NamedTuple

import numpy as np

from tsingy._notices import notice
from tsingy._types import Array
from tsingy.borga._slow_waves import WHOLE_BAND, in_cone, rising
from tsingy.borga._spread import receiver_lines
from tsingy.dsp._baseline import baselines
from tsingy.dsp._fourier import fast_length
from tsingy.dsp._smooth import triangle
from tsingy.lateral._kernels import TINY
from tsingy.lateral._slices import Slicing, power

_FRAME_PERIODS = 4  # long enough to part ground roll's band, and short enough for its trains
_FEWEST_FRAMES = 3  # that a record must be long
_WORKING_PERIOD = 9  # samples; data that are sampled much more finely are resampled to this


class Known(NamedTuple):
    """What the user knows, or None. Times are in samples, and frequencies in cycles a sample."""

    start: float
    lowest: float | None
    highest: float | None
    slowness: float | None
    frame: float | None


def ground_roll(traces: Array, live: Array, offsets: Array | None, known: Known) -> Array:
    """The ground roll in a record of finite `traces`, whose peak is near 1."""
    noise, samples = np.zeros_like(traces), traces.shape[1]
    # Work on the time since the shot. A start later than the record is long is no such time.
    start = round(known.start) if -samples < known.start <= samples else 0
    since, added = slice(max(-start, 0), None), max(start, 0)
    lines, outcomes = receiver_lines(traces[:, since], offsets), []
    for rows, layouts in lines:
        data, alive = (np.pad(part[rows, since], [(0, 0), (added, 0)]) for part in (traces, live))
        data = (data - baselines(data, alive)) * alive
        found = _on_line(data / (np.abs(data).max() + TINY), alive, layouts, known)
        outcomes.append(found if isinstance(found, str) else "found")
        if not isinstance(found, str):
            noise[rows, since] = found[:, added:] * np.abs(data).max()
    if traces.any():
        outcome = next(
            (each for each in ("found", "none", "unrelated") if each in outcomes), "small"
        )
        notice(_left_alone, verbose=False, **{outcome: 1})
        notice(_guessed_layout, verbose=True, lines=len(lines) * (offsets is None))
    return noise


def _left_alone(found: int = 0, none: int = 0, unrelated: int = 0, small: int = 0) -> str | None:
    gathers = found + none + unrelated + small
    causes = {
        "found no ground roll in {}": none,
        "cannot separate ground roll in {}, whose neighbouring traces are unrelated (sort them, or "
        "give their offsets)": unrelated,
        "cannot separate ground roll in {}, for want of 8 live traces of a dozen periods": small,
    }
    said = [
        cause.format("the gather" if gathers == 1 else f"{count} of {gathers} gathers")
        for cause, count in causes.items()
        if count
    ]
    return f"{'; '.join(said)}; nothing was removed there" if said else None


def _guessed_layout(lines: int) -> str | None:
    guess = f"without offsets, took the traces for {lines} evenly spaced line{'s' * (lines > 1)}"
    return guess if lines else None


def _median_period(traces: Array) -> float:
    """In samples, that of the amplitude spectrum above white noise, with all times as loud."""
    some = traces[:: -(-len(traces) // 48)]
    sizes = np.sqrt(triangle(np.square(some), max(some.shape[1] // 16, 1)))
    level = some / (sizes + 0.003 * np.median(sizes.max(axis=1)) + TINY)
    length = fast_length(some.shape[1])
    spectra = np.fft.rfft(level * np.hanning(some.shape[1]) ** 0.25, length)
    spectrum = triangle(np.sqrt(power(spectra).mean(axis=0)), 4)
    above = np.cumsum(np.maximum(spectrum - 1.5 * np.quantile(spectrum, 0.25), 0))
    if not above[-1]:
        return 4.0  # white noise
    middle, top = np.searchsorted(above, above[-1] * np.array([0.5, 0.97]))
    # Where ground roll fills the record, it must not push the reflections out of the whole band.
    return float(length / max(middle, top / WHOLE_BAND, 1))


def _resampled(traces: Array, length: int, new: int, samples: int) -> Array:
    """The first `samples` of `traces`, once padded to `length` and resampled to `new` samples."""
    if new == length:
        return traces[:, :samples]
    spectra = np.fft.rfft(traces, length, norm="forward")[:, : min(length, new) // 2]
    return np.ascontiguousarray(np.fft.irfft(spectra, new, norm="forward")[:, :samples])


def _on_line(traces: Array, live: Array, layouts: list[Array], known: Known) -> Array | str:
    """The ground roll on one line, or the reason why none is removed."""
    samples, period = traces.shape[1], _median_period(traces)
    frame = max(known.frame or _FRAME_PERIODS * period, 2 * period, 8)
    if samples < _FEWEST_FRAMES * _FRAME_PERIODS * period or samples < 2 * frame:
        return "small"
    # The record's end cuts through loud waves. Its mirror image, fading, spares them that step.
    tail = traces[:, -2 : -2 - round(period) : -1]
    tail = tail * np.cos(np.linspace(0, np.pi / 2, tail.shape[1], dtype=np.float32)) ** 2
    traces, live = np.hstack([traces, tail]), np.pad(live, [(0, 0), (0, tail.shape[1])])
    length = fast_length(samples + round(frame))
    wanted = min(period, WHOLE_BAND / known.highest) if known.highest else period
    new = fast_length(round(length * _WORKING_PERIOD / wanted))
    new = new if new < 0.75 * length else length
    rate = new / length
    data = _resampled(traces, length, new, round(traces.shape[1] * rate))
    alive = live[:, np.minimum(np.arange(data.shape[1]) / rate, traces.shape[1] - 1).astype(int)]
    slicing = Slicing(data.shape[1], frame * rate)
    highest, slowness = (known.highest or 0) / rate, (known.slowness or 0) * rate
    found = in_cone(data, alive, layouts, slicing, period * rate, highest, slowness)
    if isinstance(found, str):
        return found
    noise, edge = _resampled(found.noise, new, length, samples), found.edge / rate
    if known.lowest or known.highest:
        noise = _band_passed(noise, known.lowest or 0, known.highest or np.inf)
    return np.asarray(noise * rising(np.arange(samples), edge, period))


def _band_passed(traces: Array, lowest: float, highest: float) -> Array:
    """Whole from `lowest` to `highest`, and nothing from a fifth beyond them."""
    length = fast_length(2 * traces.shape[1])
    frequencies = np.fft.rfftfreq(length)
    rise = np.clip(5 * frequencies / lowest - 4, 0, 1) if lowest else 1
    response = np.sin(np.pi / 2 * rise * np.clip(6 - 5 * frequencies / highest, 0, 1)) ** 2
    return np.fft.irfft(np.fft.rfft(traces, length) * response.astype("f4"))[:, : traces.shape[1]]
