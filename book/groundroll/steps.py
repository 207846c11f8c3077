"""The chapter's shots, the peer's filter, and the scores."""

import warnings

import numpy as np

from tsingy import Axis, borga
from tsingy.synthetic import _shots as shots

DT, SEEDS = 0.004, range(3)
NEAR_TO_FAR = 50 + 50.0 * np.arange(48)
BARNA = {  # the traces that each layout takes, and the reflections' dip in seconds a metre
    "Barna, fine sampling": (np.s_[140:200], 0),
    "Barna, every second trace: aliased": (np.s_[140:220:2], 0),
    "Barna, split spread over dips": (np.s_[92:188], 1.5e-4),
}
SYNTHETIC = {
    "50 m spacing, aliased": {},
    "Split spread at 2 ms": {"offsets": 20.0 * np.arange(-50, 51), "dt": 0.002},
    "Short spread, mostly in the cone": {"offsets": NEAR_TO_FAR / 5, "velocities": (200, 500)},
    "Four reflections": {"events": 4},
    "Eighty reflections": {"events": 80},
    "15 Hz ground roll": {"frequency": 15},
    "White noise 14 dB down": {"floor": 0.2},
}


def _panel(traces, dt=DT, start=0):
    return traces, (Axis(len(traces), 1, 1, "Trace"), Axis(traces.shape[1], start, dt, "Time", "s"))


def first_seconds(shot, *, seconds):
    time = shot.axes[-1]
    return _panel(shot.data[:, time.values < seconds], time.d, time.o)


def stratton(path):
    """The file has no header. Its source gives 3 ms, unverified."""
    return _panel(np.load(path).T, 0.003)


def fan(shot, *, slope, corner):
    return shots.fan_filter(shot.data, shot.axes[-1].d, slope, corner)


def minus(shot, kept):
    return shot.data - kept.data


def shown(shot, kept, *, power):
    """Before, after and removed, with one gain: a power of time, over the shot's usual level."""
    gain = shot.axes[-1].values ** power
    gain = gain / np.percentile(np.abs(shot.data * gain), 75)
    return tuple(part * gain for part in (shot.data, kept.data, shot.data - kept.data))


def spectrum(shot, *, power):
    time = shot.axes[-1]
    hertz, sizes = shots.spectrum(shot.data * time.values**power, time.d)
    return sizes, [Axis(hertz.size, 0, hertz[1], "Frequency", "Hz")]


def _buried(barna, offsets, hammer, seed):
    """For each layout, reflections alone and 12 dB under a recorded cone."""
    cones = {}
    for name, (rows, dip) in BARNA.items():
        x, record = offsets.data.ravel()[rows] / 1.7, barna.data[rows, :750] * np.arange(12, 762)
        cones[name] = x, record, 0.08 + np.abs(x) / 900, dip
    # This survey is tiny. It is read as if three times slower and ten times longer.
    record = hammer.data[:, hammer.axes[-1].values >= 0]
    record = np.fft.irfft(np.fft.rfft(record)[:, :376], 750)
    x = 50 + 20.0 * np.arange(len(record))
    cones["The SEG-2 shot, scaled: 24 traces"] = x, record * np.sqrt(x)[:, None], x / 2000, 0
    for name, (x, record, starts, dip) in cones.items():
        clean = shots.land_reflections(np.random.default_rng(seed), x, 750, DT, dip=dip)
        yield name, clean, shots.under_cone(clean, record, starts, DT)


def _results(clean, noisy, dt=DT):
    peers = shots.best_low_cut(noisy, clean, dt), shots.best_fan(noisy, clean, dt)
    return *peers, *(borga.separate(noisy, dt=dt, method=m)[0] for m in ("envelope", "slopes"))


def one_known(*records):
    _, clean, noisy = next(_buried(*records, 0))
    _, best, _, ours = _results(clean, noisy)
    return tuple(map(_panel, (clean, noisy, best, ours)))


def _table(cases):
    """From the name, the truth, the noisy shot and the interval of each trial."""
    found = {}
    for name, clean, *noisy in cases:
        ratios = [shots.decibels(result, clean) for result in _results(clean, *noisy)]
        found.setdefault(name, []).append([*ratios, ratios[3] - ratios[1]])
    return [
        ("ground roll", "best low-cut", "best f-k", "`method=envelope`", "default", "over f-k"),
        *((name, *(f"{r:.1f} dB" for r in np.mean(one, axis=0))) for name, one in found.items()),
    ]


def recorded(*records):
    return _table(case for seed in SEEDS for case in _buried(*records, seed))


def _dispersive(seed, offsets=NEAR_TO_FAR, dt=DT, events=12, floor=0, **roll):
    """28 Hz reflections, alone and under one dispersive wave 23 dB stronger."""
    rng = np.random.default_rng(seed)
    clean = shots.reflection_shot(rng, offsets, round(2.4 / dt), dt, events=events)
    waves = shots.ground_roll(clean, offsets, dt, **roll)
    clean += floor * clean.std() * rng.standard_normal(clean.shape)
    return clean, clean + waves, dt


def synthetic():
    return _table(
        (name, *_dispersive(s, **case)) for name, case in SYNTHETIC.items() for s in SEEDS
    )


def harm(viking):
    models = [_dispersive(seed, **case)[::2] for case in SYNTHETIC.values() for seed in SEEDS]
    rows = [("shots", "largest change")]
    for name, these in {
        f"The {len(models)} synthetic shots": models,
        "Four marine shots": [(shot, DT) for shot in viking.data],
    }.items():
        with warnings.catch_warnings(action="ignore"):  # that no ground roll was found
            changes = [borga.separate(x, dt=dt)[1].std() / x.std() for x, dt in these]
        rows.append((name, f"{max(changes):.1%}"))
    return rows
