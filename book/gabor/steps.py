"""The chapter's two surveys, and the pictures of single traces and kernels."""

import numpy as np
from PIL import Image

from tsingy import Axis, gabor
from tsingy.gabor._bank import hamming
from tsingy.synthetic import faulted_survey


def _survey(sections, samples, time, first=1):
    """Sections and their picks, with axes. `samples` are the picks in samples."""
    lines, traces = Axis(len(sections), label="Section"), Axis(sections.shape[1], label="Trace")
    horizons = Axis(samples.shape[1], first, label="Horizon")
    return (sections, (lines, traces, time)), (time.o + time.d * samples, (lines, horizons, traces))


def synthetic(*, lines, traces, samples):
    """Seven horizons under a 31 Hz wavelet, with noise at half the signal's level."""
    places = np.linspace(0, 1, lines)
    sections, picks = faulted_survey(places, traces=traces, samples=samples, horizons=7, period=8)
    return _survey(sections, picks, Axis(samples, 0.6, 0.004, "Time", "s"))


def synthetic_cube():
    """Forty neighbouring lines with five horizons, in noise as strong as the signal."""
    lines = np.linspace(0.2, 0.7, 40)
    sections, picks = faulted_survey(lines, traces=100, samples=200, horizons=5, period=8, noise=1)
    return _survey(sections, picks, Axis(200, 0.6, 0.004, "Time", "s"))


def f3(*files):
    """Each image and its mask, padded with dead traces. Horizon k is the top of interval k.

    Horizons 1 and 2 are constant times, which would flatter every score, and are left out.
    """
    images = [np.array(Image.open(file)).T for file in files]
    width = max(map(len, images))
    images = np.array([np.pad(image, [(0, width - len(image)), (0, 0)]) for image in images], "f4")
    sections, masks = images[0::2], images[1::2]
    inside = masks[:, None] == np.arange(3, 10)[:, None, None]
    known = inside.any(axis=-1) & sections.any(axis=-1)[:, None]
    picks = np.where(known, inside.argmax(axis=-1), np.nan)
    return _survey(sections, picks, Axis(sections.shape[-1], 0, 0.004, "Time", "s"), first=3)


def chosen(sections, picks, *, lines, stop=None, step=1):
    """Some sections of a survey, with every `step`-th trace up to `stop`."""
    data, times = sections.data[lines, :stop:step], picks.data[lines, :, :stop:step]
    count, traces = Axis(len(lines), label="Section"), Axis(data.shape[1], 0, step, "Trace")
    return (data, (count, traces, sections.axes[-1])), (times, (count, picks.axes[1], traces))


def one_trace(section, picks):
    trace = section.data.shape[-2] // 3
    return (section.data[..., trace, :].ravel(), section.axes[-1:]), picks.data[..., trace].ravel()


def window():
    """The Hamming window of 33 samples, and its spectrum."""
    spectrum = np.abs(np.fft.fftshift(np.fft.fft(hamming(33), 1024)))
    return (
        (hamming(33), [Axis(33, -16, 1, "Time", "samples")]),
        (spectrum, [Axis(1024, -0.5, 1 / 1024, "Frequency", "cycles a sample")]),
    )


def kernels(*, templates):
    """The whole bank for one template; for several, one wavelet in each."""
    if len(templates) == 1:
        bank = gabor.wavelets(template=templates[0]).real
        return [(bank[v, u], f"Scale {v}, {30 * u}°") for v, u in np.ndindex(bank.shape[:2])]
    return [(gabor.wavelets(template=n)[1, 1].real, f"{n} x {n}") for n in templates]
