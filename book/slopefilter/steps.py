"""The chapter's panels, the noise and the gaps that are put in them, and the scores."""

import tempfile
import zipfile

import numpy as np

from tsingy import Axis
from tsingy.slope import fill, smooth
from tsingy.synthetic import _sections
from tsingy.synthetic._erratic import with_erratic_noise
from tsingy.synthetic._shots import decibels


def _panel(samples, dt=0.004):
    """At unit RMS, so that one clip suits all figures."""
    axes = Axis(len(samples), label="Trace"), Axis(samples.shape[1], 0, dt, "Time", "s")
    return samples / np.sqrt(np.mean(np.square(samples, dtype=float))), axes


def bare(path, *, samples, dt=0.004):
    """A file of little-endian floats."""
    return _panel(np.fromfile(path, "<f4").reshape(-1, samples), dt)


def picture(path):
    """A section of F3."""
    from PIL import Image

    return _panel(np.array(Image.open(path)).T)


def first(data, *, traces=None, power=0):
    """The first traces, gained by a power of time."""
    samples, time = data.data.reshape(-1, data.axes[-1].n)[:traces], data.axes[-1]
    return _panel(samples * np.abs(time.values) ** power, time.d)


def cube(path):
    """The 3-D stack in the archive."""
    import segyio

    with zipfile.ZipFile(path) as archive, tempfile.TemporaryDirectory() as folder:
        name = next(name for name in archive.namelist() if name.lower().endswith("gy"))
        with segyio.open(archive.extract(name, folder), ignore_geometry=True) as file:
            samples, _ = _panel(file.trace.raw[:])
    axes = Axis(76, label="Line"), Axis(181, label="Trace"), Axis(268, 0.999, 0.003, "Time", "s")
    return samples.reshape(76, 181, -1), axes


def faulted(*, lean):
    return _panel(_sections.faulted(lean)[0])


def noisy(clean, *, level=0):
    return _sections.with_like_noise(clean.data, level)


def random_mask(clean):
    return np.ones_like(clean.data) * _sections.half_of(len(clean.data))[:, None]


def masked(clean, mask):
    return clean.data * mask.data


def decimated(clean):
    return clean.data * (np.arange(len(clean.data)) % 2 == 0)[:, None]


def minus(data, kept):
    return data.data - kept.data


def gained(data, *, power):
    """For display."""
    return data.data * data.axes[-1].values ** power


def best(truth, *results):
    """The result that is nearest to the truth."""
    return max((result.data for result in results), key=lambda data: decibels(data, truth.data))


def _score(result, truth):
    return f"{decibels(result, truth):.1f} dB"


def _change(panel):
    return f"{100 * 10 ** (-decibels(smooth(panel), panel) / 20):.1f}%"


def beside_peer(*panels, names, peer):
    """For each name, `panels` hold the truth, the peer's result and ours."""
    triples = np.reshape(np.arange(len(panels)), (-1, 3))
    found = [[decibels(panels[k].data, panels[true].data) for k in two] for true, *two in triples]
    rows = [["panel", f"`{peer}` at its best", "`sfslopefilter`", "lead"]]
    for name, (theirs, ours) in zip([*names, "Mean"], [*found, np.mean(found, 0)], strict=True):
        rows.append([name, *(f"{value:.1f} dB" for value in (theirs, ours, ours - theirs))])
    return rows


def other_cases(*panels, names):
    """Ours alone: with no noise, with other noise, and with every other trace missing."""
    cases = "noise at 10 dB", "0 dB, with erratic noise", "every other trace missing"
    rows = [["panel", "change with no noise", *cases]]
    for name, clean in zip(names, panels, strict=True):
        spoilt = with_erratic_noise(np.random.default_rng(0), noisy(clean))
        results = smooth(noisy(clean, level=10)), smooth(spoilt), fill(decimated(clean))
        rows.append([name, _change(clean.data), *(_score(one, clean.data) for one in results)])
    return rows


def changes(*panels, names):
    """The RMS change of gathers with no noise added."""
    rows = [[name, _change(panel.data)] for name, panel in zip(names, panels, strict=True)]
    return [["gather", "change"], *rows]


def fault_errors(*results, cases):
    """Within 3 traces of the fault. For each case, `results` hold ours and then all the peer's."""
    rows = [["lean and noise", "`sfpwsmooth` at its best", "its least", "`sfslopefilter`", "ratio"]]
    count = len(results) // len(cases)
    for number, (lean, level) in enumerate(cases):
        truth, near = _sections.faulted(lean)
        errors = [(one.data - truth) ** 2 for one in results[count * number :][:count]]
        ours, *theirs = (np.sqrt(error[near].mean()) for error in errors)
        tuned = theirs[np.argmin([error.mean() for error in errors[1:]])]
        figures = (f"{value:.2f}" for value in (tuned, min(theirs), ours, ours / tuned))
        rows.append([f"{lean} traces a sample, {level} dB", *figures])
    return rows


def levels(clean):
    """From noise that hides the layers to noise that hardly shows."""
    rows = [
        [f"{level} dB", _score(smooth(noisy(clean, level=level)), clean.data)]
        for level in (-6, 0, 10, 20)
    ]
    return [["before", "after"], *rows]


def dimensions(truth, *results):
    """A volume, smoothed line by line and as a whole."""
    two, three = (decibels(result.data, truth.data) for result in results)
    scores = (f"{value:.1f} dB" for value in (two, three, three - two))
    return [["data", "dim=2", "dim=3", "lead"], ["Cube", *scores]]
