"""The paper's synthetics, and what is measured on them."""

import numpy as np
import obspy
from scipy.ndimage import median_filter

from tsingy import Axis
from tsingy.denoise import block_threshold
from tsingy.hilbert import attribute
from tsingy.synthetic import _traces as model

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


def hermite(traces):
    return attribute(traces, "signal", method="hermite")


def distances(*, seeds):
    """The paper's four distances, as medians over layer layouts and noises."""
    found = []
    for seed in range(seeds):
        rng = np.random.default_rng(seed)
        truth = model.six_layers(rng)
        noisy, _ = model.with_paper_noise(rng, truth)
        inverted = hermite(noisy)
        signals = (
            noisy,
            inverted,
            hermite(block_threshold(inverted)),
            median_filter(noisy, (1, 5)),
            attribute(noisy, "signal"),
        )
        found.append([model.distances(signal, truth) for signal in signals])
    methods = {
        "DFT": (0.2074, 0.5723),
        "Hermite inversion": (0.0872, ""),
        "inversion, block thresholding, inversion": ("", 0.2481),
        "5-point median filter": ("", ""),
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
    pair = (attribute(traces, "analytic", method=method) for method in ("hermite", "fft"))
    return f"{_change(*pair):.3%}"


def _gain(rng, truth, level, **options):
    noisy = truth + level * rng.standard_normal(truth.shape)
    return model.gain_in_db(noisy, block_threshold(noisy, **options), truth)


def clean_and_gaussian(*, seeds):
    """Agreement with the DFT without noise, and the denoiser on its own."""
    rng = np.random.default_rng(0)
    quake = np.array([trace.data for trace in obspy.read()])
    dense = {f: model.reflections(rng, (30, 500), 0.004, f, dense=True) for f in (25, 60)}
    cases = {"six layers": model.six_layers(rng), "earthquake": quake}
    cases |= {f"dense {frequency} Hz reflections": data for frequency, data in dense.items()}
    rows = [
        (f"Noise-free {name}: Hermite against DFT", "the same", _disagreement(data))
        for name, data in cases.items()
    ]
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
    errors = [_change(attribute(spiked, "signal", method=m), clean) for m in ("hermite", "robust")]
    return [
        ("Noise-free: Hermite against DFT", "the same", _disagreement(clean)),
        ("With 3% spikes: error of the trace", "", "Hermite {:.1%}, robust {:.1%}".format(*errors)),
        ("Block thresholding's change", "", f"{_change(block_threshold(clean), clean):.2%}"),
    ]
