"""The denoiser's two methods, on an earthquake, on synthetics and on a field stack."""

import numpy as np
import obspy

from tsingy import Axis
from tsingy.denoise import block_threshold
from tsingy.synthetic import _traces as model

METHODS = {"default": {}, "sparse=n": {"sparse": False}, "method=paper": {"method": "paper"}}
LAYOUTS = 40


def _earthquake(*, high_passed):
    stream = obspy.read()
    stream = stream.filter("highpass", freq=1) if high_passed else stream
    return np.array([trace.data for trace in stream])


def _noisy(rng, truth, level):
    return truth + level * rng.standard_normal(truth.shape)


def records():
    """An earthquake above 1 Hz, and dense reflections: each clean, and under 30% of white noise."""
    rng = np.random.default_rng(0)
    quake = _earthquake(high_passed=True)[0]
    dense = model.reflections(rng, (1, 500), 0.004, 25, dense=True)[0]
    return tuple(
        (trace / np.abs(truth).max(), [Axis(truth.size, 0, dt, "Time", "s")])
        for truth, dt in [(quake, 0.01), (dense, 0.004)]
        for trace in (truth, _noisy(rng, truth, 0.3 * truth.std()))
    )


def as_panels(*traces):
    panels = np.array([trace.data for trace in traces]).reshape(len(traces), 1, -1)
    return panels, [Axis(len(traces)), Axis(1), traces[0].axes[-1]]


def _gain(noisy, truth, options):
    return model.gain_in_db(noisy, block_threshold(noisy, **options), truth)


def claims(line):
    rng, rows = np.random.default_rng(0), []
    for name, shape in [("8 x 401", (8, 401)), ("1 x 401", (1, 401)), ("8 x 201", (8, 201))]:
        truths = [model.six_layers(rng, *shape) for _ in range(LAYOUTS)]
        pairs = [(_noisy(rng, truth, 0.1), truth) for truth in truths]
        for method, options in METHODS.items():
            gains = [_gain(*pair, options) for pair in pairs]
            found = f"{np.median(gains):.1f} dB (worst {min(gains):.1f})"
            rows.append((f"Gain on six layers in {name} samples, {method}", "", found))
    sparse, dense = (model.reflections(rng, (30, 500), 0.004, 25, dense=d) for d in (False, True))
    for name, truth in {
        "sparse 25 Hz reflections": sparse,
        "dense 25 Hz reflections": dense,
        "an earthquake": _earthquake(high_passed=False),
        "that earthquake above 1 Hz": _earthquake(high_passed=True),
    }.items():
        noisy = _noisy(rng, truth, 0.3 * truth.std())
        for method, options in METHODS.items():
            found = f"{_gain(noisy, truth, options):.1f} dB"
            rows.append((f"Gain at noise of 30% of the RMS, {name}, {method}", "", found))
    dense = model.reflections(rng, (30, 500), 0.004, 60, dense=True)
    for name, clean in {"dense 60 Hz reflections": dense, "Penobscot": line.data[::10]}.items():
        for method, options in METHODS.items():
            change = np.linalg.norm(block_threshold(clean, **options) - clean)
            rows.append(
                (f"Change of {name}, {method}", "", f"{change / np.linalg.norm(clean):.2%}")
            )
    return rows
