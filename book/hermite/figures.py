"""The figures that show single channels, their transforms and their windows."""

import numpy as np
import pywt
from matplotlib.figure import Figure

from tsingy.denoise import cwt
from tsingy.hilbert import _paper, _windows
from tsingy.hilbert._settings import ENERGY
from tsingy.hilbert._windows import LEVELS, WAVELET, compressed, thresholded

BANDS = [f"a{LEVELS}", *(f"d{level}" for level in range(LEVELS, 0, -1))]


def _panels(rows, columns=1, *, height, **options):
    figure = Figure((8, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def _first(dataset):
    """The times, and the first trace."""
    return dataset.axes[-1].values, np.atleast_2d(dataset.data)[0].astype(float)


def _draw_trace(panel, dataset, title):
    panel.plot(*_first(dataset), "k", linewidth=0.8)
    panel.set(title=title, xlabel="Time (s)", ylabel="Amplitude", xlim=(-1, 1), ylim=(-1.5, 1.5))


def _draw_section(panel, dataset, title):
    channels, times = (axis.values for axis in dataset.axes)
    panel.plot(channels + 0.5 * dataset.data.T.clip(-1.5, 1.5), times, "k", linewidth=0.5)
    panel.set(title=title, xlabel="Channel", ylabel="Time (s)", xlim=(0, 9), ylim=(1, -1))


def _draw_scalogram(panel, dataset, title):
    times, trace = _first(dataset)
    frequencies, found = cwt(trace, dt=dataset.axes[-1].d)
    image = panel.pcolormesh(times, frequencies[1:], np.abs(found[1:]), vmin=0, vmax=0.8)
    panel.set(title=title, xlabel="Time (s)", ylabel="Frequency (Hz)", yscale="log", ylim=(2, 100))
    panel.set_yticks([2, 5, 10, 20, 50, 100], labels=[2, 5, 10, 20, 50, 100])
    panel.figure.colorbar(image, label="Magnitude")


def scalogram(wavelet, *, title):
    figure, (top, bottom) = _panels(2, height=5)
    _draw_trace(top, wavelet, title)
    _draw_scalogram(bottom, wavelet, "Scalogram")
    return figure


def generation(wavelet, clean, noisy):
    figure, panels = _panels(2, 2, height=6.5)
    _draw_trace(panels[0, 0], wavelet, "Source wavelet")
    _draw_section(panels[0, 1], noisy, "Noisy section")
    _draw_scalogram(panels[1, 0], clean, "Channel 1, clean")
    _draw_scalogram(panels[1, 1], noisy, "Channel 1, noisy")
    return figure


def error_bars(clean, noisy):
    figure, panel = _panels(1, height=3.5)
    panel.vlines(*_first(clean), _first(noisy)[1], "crimson", linewidth=0.7, label="Noise")
    _draw_trace(panel, clean, "Channel 1")
    panel.legend(loc="upper right")
    return figure


def before_and_after(*sections, titles):
    figure, panels = _panels(2, len(sections), height=7, height_ratios=[2, 1])
    for (top, bottom), section, title in zip(panels.T, sections, titles, strict=True):
        _draw_section(top, section, title)
        _draw_trace(bottom, section, "Channel 1")
    return figure


def spectra(*found):
    figure, panel = _panels(1, height=3.8)
    styles = {"DFT, noisy": "silver", "DFT, clean": "black", "Inversion, noisy": "crimson"}
    for spectrum, (name, colour) in zip(found, styles.items(), strict=True):
        panel.plot(spectrum.axes[-1].values, np.abs(spectrum.data[0]), color=colour, label=name)
    panel.set(xlabel="Frequency (Hz)", ylabel="Amplitude", xlim=(0, 100))
    panel.legend()
    return figure


def decomposition(noisy):
    times, trace = _first(noisy)
    parts = pywt.mra(trace, WAVELET, LEVELS, transform="dwt", mode="zero")
    figure, panels = _panels(len(parts) + 1, height=6.5, sharex=True, sharey=True)
    for panel, name, values in zip(panels, ["s", *BANDS], [trace, *parts], strict=True):
        panel.plot(times, values, "k", linewidth=0.8)
        panel.set_ylabel(name)
    panels[0].set_title(f"Channel 1 and its {WAVELET} decomposition")
    panels[-1].set(xlabel="Time (s)", xlim=(-1, 1))
    return figure


def retained_energy(noisy):
    trace = _first(noisy)[1]
    sizes = np.sort(np.abs(np.concatenate(thresholded(trace[None], 100)[0], axis=1)[0]))
    figure, panel = _panels(1, height=3.8)
    energies = np.cumsum(sizes[::-1] ** 2)[::-1] / np.sum(sizes**2)
    panel.step(sizes, 100 * energies, label="Retained energy")
    panel.step(sizes, 100 * np.arange(sizes.size) / sizes.size, label="Zero coefficients")
    chosen = thresholded(trace[None], ENERGY)[1].item()
    panel.axvline(chosen, color="k", linestyle="--", label=f"Ours: {chosen:.2f}, for {ENERGY:g}%")
    panel.set(xlabel="Global threshold", ylabel="Percent", title="Channel 1")
    panel.legend()
    return figure


def windows(noisy):
    times, trace = _first(noisy)
    figure, (top, middle, bottom) = _panels(3, height=6, sharex=True, height_ratios=[2, 3, 2])
    for row, part in enumerate(thresholded(trace[None], ENERGY)[0]):
        step = 2 ** min(LEVELS, LEVELS + 1 - row)
        places = np.flatnonzero(part[0])
        delay = (step - 1) * (pywt.Wavelet(WAVELET).dec_len - 3)  # of the filters' peaks
        at = times[0] + (step * places - delay) * (times[1] - times[0])
        top.scatter(at, np.full(places.size, row), 25 * np.abs(part[0, places]), "k")
    top.set(title="Coefficients above the threshold", ylim=(LEVELS + 0.5, -0.5))
    top.set_yticks(range(len(BANDS)), labels=BANDS)
    middle.plot(times, trace, color="silver", label="Noisy")
    middle.plot(times, compressed(trace[None], ENERGY)[0], "k", linewidth=0.9, label="Compressed")
    middle.set(ylabel="Amplitude")
    middle.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)
    cuts = _windows.windows(trace[None], np.array([_paper._WINDOW]), ENERGY)
    names = [f"W{k + 1}" for k in range(len(cuts.starts))]
    bottom.barh(
        names, times[cuts.starts + cuts.lengths - 1] - times[cuts.starts], left=times[cuts.starts]
    )
    bottom.set(title="Windows", xlabel="Time (s)", xlim=(-1, 1))
    bottom.invert_yaxis()
    return figure


def residual(noisy):
    times, trace = _first(noisy)
    values = trace - compressed(trace[None], ENERGY)[0]
    figure, (left, right) = _panels(1, 2, height=3, sharey=True, width_ratios=[4, 1])
    left.plot(times, values, "k", linewidth=0.8)
    left.set(title="What compression drops", xlabel="Time (s)", ylabel="Amplitude", xlim=(-1, 1))
    right.hist(values, 30, orientation="horizontal", color="grey")
    right.set(xlabel="Samples")
    return figure
