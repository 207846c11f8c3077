"""The chapter's surveys and seeds, and its scores."""

import warnings
import zipfile

import numpy as np
from PIL import Image

from tsingy import Axis, horizon
from tsingy.synthetic import faulted_cube


def unzipped(path):
    """The archive's one file."""
    with zipfile.ZipFile(path) as archive:
        return archive.read(archive.namelist()[0])


def _only(picks, line, trace):
    """The picks of one trace, as seeds."""
    seeds = np.full(picks.shape, np.nan)
    seeds[line, :, trace] = picks[line, :, trace]
    return seeds


def corner(picks, *, line, trace):
    return _only(picks.data, line, trace)


def agreement(cube, picks, *regrown):
    """How much of each horizon is found again from its own pick at a far corner."""
    shares = [
        np.mean(np.abs(again.data - picks.data) <= cube.axes[-1].d, axis=(0, 2))
        for again in regrown
    ]
    rows = zip(("Upper", "Middle", "Dome"), *shares, strict=True)
    head = "horizon", "from the last trace", "from the first trace"
    return [head, *((name, f"{last:.1%}", f"{first:.1%}") for name, last, first in rows)]


def synthetic():
    """A faulted cube, its true horizons, and the middle trace's as seeds."""
    cube, samples = faulted_cube((60, 90, 250))
    lines, traces = Axis(60, label="Line"), Axis(90, label="Trace")
    axes, times = (lines, Axis(5, 1, label="Horizon"), traces), 0.004 * samples
    time = Axis(250, 0, 0.004, "Time", "s")
    return (cube, (lines, traces, time)), (times, axes), (_only(times, 30, 45), axes)


def distances(cube):
    """From the middle trace, which is the order in which sfpwpaint2 paints."""
    lines, traces = np.indices(cube.data.shape[:2])
    return np.hypot(lines - 30, traces - 45), cube.axes[:2]


def _contoured(ages, true):
    """The times at which `ages` first reach those of the horizons on the middle trace."""
    time, found = ages.axes[-1].values, np.empty(true.shape)
    rising = np.maximum.accumulate(ages.data, axis=-1)
    wanted = np.interp(true[30, :, 45], time, rising[30, 45])
    for line, trace in np.ndindex(rising.shape[:2]):
        found[line, :, trace] = np.interp(wanted, rising[line, trace], time)
    return found


def _errors(found, true):
    rows = [("horizons", "within 1 sample", "RMS error")]
    for name, times in found.items():
        error = (times - true.data) / 0.004
        rms = np.sqrt(np.mean(error**2))
        rows.append((name, f"{np.mean(np.abs(error) <= 1):.1%}", f"{rms:.2f} samples"))
    return rows


def errors(true, picks, ages):
    found = {"From one seed each": picks.data, "From geologic time": _contoured(ages, true.data)}
    return _errors(found, true)


def peer_errors(true, painted):
    return _errors({"sfdip, sfpwpaint2": _contoured(painted, true.data)}, true)


def _f3(files, count):
    """Each section, its horizons 3 to 9, their seeds and our picks, in samples.

    The seeds are the middles of `count` equal parts of each horizon.
    """
    for image, mask in zip(files[::2], files[1::2], strict=True):
        section, intervals = (np.array(Image.open(file)).T for file in (image, mask))
        inside = intervals == np.arange(3, 10)[:, None, None]
        true = np.where(inside.any(axis=-1) & section.any(axis=-1), inside.argmax(axis=-1), np.nan)
        seeds = np.full(true.shape, np.nan)
        for own, times in zip(seeds, true, strict=True):
            known = np.flatnonzero(np.isfinite(times))
            places = known[((np.arange(count) + 0.5) / count * known.size).astype(int)]
            own[places] = times[places]
        with warnings.catch_warnings():  # an interpreter's boundary may change reflector
            warnings.filterwarnings("ignore", "the seeds? of")
            yield section, true, seeds, horizon.track(section, seeds, dt=1)


def f3_scores(*files):
    """Shares of all the interpreted picks. Those are whole samples, so ours are rounded first."""
    rows = [
        ("seed traces", "within 2 samples", "without rounding", "rated over 0.8", "rated under 0.4")
    ]
    for count in (1, 3, 5):
        errors, ratings = [], []
        for _, true, _, found in _f3(files, count):
            errors.append(np.abs(found.times - true)[np.isfinite(true)])
            ratings.append(found.confidence[np.isfinite(true)])
        error, rating = np.concatenate(errors), np.concatenate(ratings)
        right = error < 2.5
        hits = right, error <= 2, right[rating > 0.8], right[rating < 0.4]
        rows.append((str(count), *(f"{each.mean():.1%}" for each in hits)))
    return rows


def f3_figure(*files):
    from matplotlib.figure import Figure

    ((section, true, seeds, found),) = _f3(files, 3)
    figure = Figure(figsize=(11, 6), layout="constrained")
    axes, clip, traces = figure.subplots(), 3 * section.std(), np.arange(len(section))
    extent = (-0.5, len(section) - 0.5, 0.004 * (section.shape[1] - 0.5), -0.002)
    axes.imshow(section.T, cmap="gray", aspect="auto", vmin=-clip, vmax=clip, extent=extent)
    line, *_ = axes.plot(0.004 * true.T, "deepskyblue", lw=0.9)
    places = np.broadcast_to(traces, true.shape)
    dots = axes.scatter(places, 0.004 * found.times, 1.5, found.confidence, cmap="autumn", zorder=3)
    dots.set_clim(0, 1)
    marks, *_ = axes.plot(0.004 * seeds.T, "o", color="white", mec="black", zorder=4)
    axes.legend([line, marks], ["Interpretation", "Seeds"], loc="upper left", ncols=2)
    axes.set(xlabel="Trace", ylabel="Time (s)", ylim=(extent[2], 0.25))
    figure.colorbar(dots, label="Confidence of the tracked picks", aspect=40, pad=0.01)
    return figure
