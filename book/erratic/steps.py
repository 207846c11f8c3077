"""The chapter's panels, the noise that is added to them, and the scores."""

import numpy as np

from tsingy import Axis, borga
from tsingy.hilbert import attribute
from tsingy.slope import local_slope
from tsingy.synthetic._erratic import with_erratic_noise
from tsingy.synthetic._shots import decibels
from tsingy.synthetic._traces import gain_in_db


def _panel(samples, dt=0.004):
    """At unit RMS, which the peer's clip assumes."""
    axes = Axis(len(samples), label="Trace"), Axis(samples.shape[1], 0, dt, "Time", "s")
    return samples / np.sqrt(np.mean(np.square(samples, dtype=float))), axes


def bare(path, *, samples, dt=0.004):
    """A file of little-endian floats."""
    return _panel(np.fromfile(path, "<f4").reshape(-1, samples), dt)


def columns(path, *, dt):
    """A NumPy file with a trace in each column."""
    return _panel(np.load(path).T, dt)


def picture(path):
    """A section of F3."""
    from PIL import Image

    return _panel(np.array(Image.open(path)).T)


def first(data, *, traces=None, power=0):
    """The first traces, gained by a power of time."""
    samples, time = data.data.reshape(-1, data.axes[-1].n)[:traces], data.axes[-1]
    return _panel(samples * np.abs(time.values) ** power, time.d)


def noisy(clean):
    """With the noise of the manual."""
    return with_erratic_noise(np.random.default_rng(0), clean.data)


def minus(data, kept):
    """What a filter removed."""
    return data.data - kept.data.reshape(data.data.shape)


def gained(data, *, power):
    """For display."""
    return data.data * data.axes[-1].values ** power


def _change(panel):
    return f"{100 * 10 ** (-decibels(attribute(panel, 'signal'), panel) / 20):.1f}%"


def best(clean, *medians):
    """The structure-oriented median that is nearest to the truth."""
    results = (one.data.reshape(clean.data.shape) for one in medians)
    return max(results, key=lambda result: decibels(result, clean.data))


def scores(*panels, names):
    """For each name, `panels` hold it clean, noisy, after the best median, and after ours."""
    methods = "best median", "`sfrobhilbert`", "`sfborga`"
    rows = [["panel", "noisy", *methods, "slopes move by", "clean panel changes by"]]
    for number, name in enumerate(names):
        truth, data, *results = (one.data for one in panels[4 * number : 4 * number + 4])
        results = data, *results, borga.denoise(data, dt=0.004)
        moved = np.sqrt(np.mean((local_slope(data) - local_slope(truth)) ** 2))
        ratios = (f"{decibels(result, truth):.1f} dB" for result in results)
        rows.append([name, *ratios, f"{moved:.3f}", _change(truth)])
    return rows


def changes(*gathers, names):
    """What the default does to gathers as they were recorded."""
    rows = [[name, _change(one.data)] for name, one in zip(names, gathers, strict=True)]
    return [["gather", "change"], *rows]


def declipping(line):
    """With the largest 2% of the samples clipped."""
    import obspy

    cases = {
        "Penobscot below 0.8 s": line.data[200:300, 200:],
        "Penobscot with its sea floor": line.data[200:300],
        "An earthquake's three components": np.array([trace.data for trace in obspy.read()]),
    }
    rows = [["data", "gain"]]
    for name, clean in cases.items():
        level = np.percentile(np.abs(clean), 98)
        cut = clean.clip(-level, level)
        gain = gain_in_db(cut, attribute(cut, "signal", declip=True), clean)
        rows.append([name, f"{gain:.1f} dB"])
    return rows
