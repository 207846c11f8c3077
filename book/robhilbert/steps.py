"""The paper's synthetics, and what is measured on them."""

import numpy as np
import obspy
from scipy.ndimage import median_filter

from tsingy import Axis
from tsingy.denoise import block_threshold
from tsingy.hilbert import attribute, attributes
from tsingy.synthetic import _traces as model

METHODS = ("paper", "hermite", "robust")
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


def distances(*, seeds):
    """The paper's four distances, as medians over layer layouts and noises."""
    found = []
    for seed in range(seeds):
        rng = np.random.default_rng(seed)
        truth = model.six_layers(rng)
        noisy, _ = model.with_paper_noise(rng, truth)
        published = inverted(noisy)
        signals = (
            noisy,
            published,
            inverted(block_threshold(published, method="paper")),
            inverted(block_threshold(published)),
            median_filter(noisy, (1, 5)),
            inverted(noisy, "hermite"),
            inverted(noisy, "robust"),
        )
        found.append([model.distances(signal, truth) for signal in signals])
    methods = {
        "DFT": (0.2074, 0.5723),
        "method=paper": (0.0872, ""),
        "the paper's chain": ("", 0.2481),
        "that chain with our default thresholding": ("", ""),
        "5-point median filter": ("", ""),
        "method=hermite": ("", ""),
        "method=robust": ("", ""),
    }
    middle, worst = np.median(found, axis=0), np.max(found, axis=0)
    return [
        (f"{name} distance, {method}", paper[k], f"{middle[m, k]:.4f} (worst {worst[m, k]:.3g})")
        for k, name in enumerate(("Envelope", "Phase"))
        for m, (method, paper) in enumerate(methods.items())
    ]


def _change(result, reference):
    return np.linalg.norm(result - reference) / np.linalg.norm(reference)


def _disagreement(traces):
    exact = attribute(traces, "analytic", method="fft")
    changes = (_change(attribute(traces, "analytic", method=m), exact) for m in METHODS[:2])
    return "paper {:.2%}, hermite {:.2%}".format(*changes)


def _gaussian_ratios(seed):
    """Each method's envelope error under Gaussian noise alone, over the DFT's."""
    rng = np.random.default_rng(seed)
    truth = model.six_layers(rng)
    noisy = truth + model.GAUSSIAN_LEVEL * rng.standard_normal(truth.shape)
    errors = [model.distances(inverted(noisy, method), truth)[0] for method in METHODS]
    return np.divide(errors, model.distances(noisy, truth)[0])


def _second_inversion(traces):
    found = attributes(traces, ["signal", "hilbert"], method="paper")
    return _change(found["hilbert"], attribute(found["signal"], "hilbert", method="fft"))


def _gain(rng, truth, level, **options):
    noisy = truth + level * rng.standard_normal(truth.shape)
    return model.gain_in_db(noisy, block_threshold(noisy, **options), truth)


def clean_and_gaussian(*, seeds):
    """The inversions without outliers, and the denoiser on its own."""
    rng = np.random.default_rng(0)
    quake = np.array([trace.data for trace in obspy.read()])
    dense = {f: model.reflections(rng, (30, 500), 0.004, f, dense=True) for f in (25, 60)}
    cases = {"six layers": model.six_layers(rng), "earthquake": quake}
    cases |= {f"dense {frequency} Hz reflections": data for frequency, data in dense.items()}
    rows = [
        (f"Noise-free {name}: difference from the DFT", "the same", _disagreement(data))
        for name, data in cases.items()
    ]
    ratios = np.transpose([_gaussian_ratios(seed) for seed in range(seeds)])
    for method, values in zip(METHODS, ratios, strict=True):
        found = f"{np.median(values):.2f} (worst {max(values):.2f})"
        rows.append((f"Gaussian noise: envelope error over the DFT's, method={method}", "", found))
    change = _second_inversion(synthetics()[3][0])
    rows.append(
        ("The second inversion's relative change of the quadrature trace", "", f"{change:.0e}")
    )
    for name, shape, options in [
        ("six layers", (8, 401), {}),
        ("six layers, sparse=n", (8, 401), {"sparse": False}),
        ("six layers, single traces", (1, 401), {}),
        ("six layers in half the time", (8, 201), {}),
    ]:
        gains = [_gain(rng, model.six_layers(rng, *shape), 0.1, **options) for _ in range(seeds)]
        found = f"{np.median(gains):.1f} dB (worst {min(gains):.1f})"
        rows.append((f"Block thresholding's gain at noise 0.1, {name}", "", found))
    for name, data in [("earthquake", quake), ("dense 25 Hz reflections", dense[25])]:
        gain = _gain(rng, data, 0.3 * data.std())
        rows.append((f"Its gain at noise of 30% of the RMS, {name}", "", f"{gain:.1f} dB"))
    change = _change(block_threshold(dense[60]), dense[60])
    return [*rows, ("Its change of clean, dense 60 Hz reflections", "", f"{change:.2%}")]


def on_field_data(line):
    clean = line.data[::10]
    spiked = model.with_spikes(np.random.default_rng(2), clean)
    errors = (f"{m} {_change(inverted(spiked, m), clean):.1%}" for m in METHODS)
    return [
        ("Noise-free: difference from the DFT", "the same", _disagreement(clean)),
        ("With 3% spikes: error of the trace", "", ", ".join(errors)),
        ("Block thresholding's change", "", f"{_change(block_threshold(clean), clean):.2%}"),
    ]
