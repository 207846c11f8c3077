"""The paper's synthetics, and what is measured on them."""

import numpy as np
import obspy
from scipy.ndimage import median_filter

from tsingy import Axis
from tsingy.denoise import block_threshold
from tsingy.hilbert import attribute, attributes
from tsingy.synthetic import _traces as model

METHODS = ("paper", "hermite", "robust")
COLUMNS = [f"`method={method}`" for method in METHODS]
SEEDS = range(40)
DT = model.PAPER_INTERVAL
TIME, CHANNEL = Axis(401, -1, DT, "Time", "s"), Axis(8, 1, 1, "Channel")


def synthetics():
    """The source wavelet and the section, each clean and noisy."""
    rng = np.random.default_rng(3)
    wavelet, section = model.ricker(TIME.values - 0.1, 10), model.six_layers(rng)
    return tuple(
        (data, (CHANNEL, TIME)[-data.ndim :])
        for clean in (wavelet, section)
        for data in (clean, model.with_paper_noise(rng, clean)[0])
    )


def inverted(traces, method="paper"):
    return attribute(traces, "signal", method=method)


def _distances(seed):
    rng = np.random.default_rng(seed)
    truth = model.six_layers(rng)
    noisy, _ = model.with_paper_noise(rng, truth)
    published = inverted(noisy)
    signals = {
        "`method=fft`": noisy,
        "A 5-point median filter": median_filter(noisy, (1, 5)),
        "`method=paper`": published,
        "The paper's chain": inverted(block_threshold(published, method="paper")),
        "That chain with `sfblockthresh`'s default": inverted(block_threshold(published)),
        "`method=hermite`": inverted(noisy, "hermite"),
        "`method=robust`": inverted(noisy, "robust"),
    }
    return {name: model.distances(signal, truth) for name, signal in signals.items()}


def distances():
    """The paper's four distances, and ours as medians over layer layouts and noises."""
    found = [_distances(seed) for seed in SEEDS]
    medians = {name: np.median([one[name] for one in found], axis=0) for name in found[0]}
    return [
        ("method", "envelope distance", "phase distance"),
        ("The DFT, as the paper reports it", "0.2074", "0.5723"),
        ("The paper's method, as it reports it", "0.0872", "0.2481"),
        *((name, *(f"{value:.3f}" for value in pair)) for name, pair in medians.items()),
    ]


def _gaussian_ratios(seed):
    """Each method's envelope error under Gaussian noise alone, over the DFT's."""
    rng = np.random.default_rng(seed)
    truth = model.six_layers(rng)
    noisy = truth + model.GAUSSIAN_LEVEL * rng.standard_normal(truth.shape)
    errors = [model.distances(inverted(noisy, method), truth)[0] for method in METHODS]
    return np.divide(errors, model.distances(noisy, truth)[0])


def gaussian():
    ratios = np.median([_gaussian_ratios(seed) for seed in SEEDS], axis=0)
    return [("measure", *COLUMNS), ("Envelope error over the DFT's", *(f"{r:.2f}" for r in ratios))]


def _change(result, reference):
    return f"{np.linalg.norm(result - reference) / np.linalg.norm(reference):.2%}"


def _changes(traces, clean):
    """How far each method's complex trace of `traces` is from the DFT's of `clean`."""
    exact = attribute(clean, "analytic", method="fft")
    return [_change(attribute(traces, "analytic", method=method), exact) for method in METHODS]


def noise_free():
    rng = np.random.default_rng(0)
    cases = {
        f"Dense {f} Hz reflections at 4 ms": model.reflections(rng, (30, 500), 0.004, f, dense=True)
        for f in (25, 60)
    }
    cases["The six layers"] = model.six_layers(rng)
    cases["An earthquake"] = np.array([trace.data for trace in obspy.read()])
    return [("data", *COLUMNS), *((name, *_changes(data, data)) for name, data in cases.items())]


def second_inversion(noisy):
    found = attributes(noisy.data, ["signal", "hilbert"], method="paper")
    change = _change(found["hilbert"], attribute(found["signal"], "hilbert", method="fft"))
    return [("trace", "difference from the inverse DFT"), ("Quadrature", change)]


def field(line):
    clean = line.data[::10]
    spiked = model.with_spikes(np.random.default_rng(2), clean)
    return [
        ("data", *COLUMNS),
        ("Penobscot as recorded", *_changes(clean, clean)),
        ("Penobscot with 3% spikes", *_changes(spiked, clean)),
    ]
