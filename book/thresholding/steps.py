"""The denoiser's two methods, on an earthquake, on synthetics and on a field stack."""

import numpy as np
import obspy

from tsingy import Axis
from tsingy.denoise import block_threshold
from tsingy.synthetic import _traces as model

METHODS = {"default": {}, "`sparse=n`": {"sparse": False}, "`method=paper`": {"method": "paper"}}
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


def _gains(noisy, truth):
    results = (block_threshold(noisy, **options) for options in METHODS.values())
    return [model.gain_in_db(noisy, result, truth) for result in results]


def gains():
    rng, found = np.random.default_rng(0), {}
    for name, shape in [
        ("Six layers", (8, 401)),
        ("Six layers on a single trace", (1, 401)),
        ("Six layers in half the time", (8, 201)),
    ]:
        truths = [model.six_layers(rng, *shape) for _ in range(LAYOUTS)]
        layouts = [_gains(_noisy(rng, truth, 0.1), truth) for truth in truths]
        found[name] = np.median(layouts, axis=0)
        found.setdefault("Six layers, the worst layout", np.min(layouts, axis=0))
    sparse, dense = (model.reflections(rng, (30, 500), 0.004, 25, dense=d) for d in (False, True))
    for name, truth in {
        "Sparse 25 Hz reflections": sparse,
        "Dense 25 Hz reflections": dense,
        "An earthquake, with its long-period background": _earthquake(high_passed=False),
        "That earthquake above 1 Hz": _earthquake(high_passed=True),
    }.items():
        found[name] = _gains(_noisy(rng, truth, 0.3 * truth.std()), truth)
    return [("data", *METHODS), *((name, *(f"{g:.1f} dB" for g in found[name])) for name in found)]


def changes(line):
    dense = model.reflections(np.random.default_rng(0), (30, 500), 0.004, 60, dense=True)
    rows = [("data", *METHODS)]
    for name, clean in {"Dense 60 Hz reflections": dense, "Penobscot": line.data[::10]}.items():
        removed = (block_threshold(clean, **options) - clean for options in METHODS.values())
        rows.append((name, *(f"{np.linalg.norm(r) / np.linalg.norm(clean):.1%}" for r in removed)))
    return rows
