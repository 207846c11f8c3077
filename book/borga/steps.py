"""The chapter's synthetics, spectra and measurements."""

import numpy as np

from tsingy import Axis, borga
from tsingy.synthetic import _shots as shots

DT = 0.004
NEAR_TO_FAR = 50 + 50.0 * np.arange(48)


def axes_of(offsets, samples):
    offset = Axis(len(offsets), offsets[0], offsets[1] - offsets[0], "Offset", "m")
    return offset, Axis(samples, 0, DT, "Time", "s")


def windows():
    """Windows 10 Hz wide, and their sum."""
    frequency = Axis(501, 0, 0.25, "Frequency", "Hz")
    curves = borga.windows(frequency.values, dt=DT, fwidth=10)
    return (curves, (Axis(len(curves)), frequency)), (curves.sum(axis=0), [frequency])


def flat(seed=4, offsets=NEAR_TO_FAR, dt=DT, traces=None, centres=10, floor=0, mute=0, **options):
    """A gather with AVO, clean and with 8 Hz of noise at 8 times its RMS on 7 traces."""
    rng, times = np.random.default_rng(seed), dt * np.arange(round(2 / dt))
    clean = shots.flat_gather(rng, offsets, times.size, dt, **options)
    traces = rng.choice(len(offsets), 7, replace=False) if traces is None else traces
    centres = rng.uniform(8, 55, 7) if centres is None else np.full(7, centres)
    noise = shots.band_noise(rng, clean, dt, traces, centres)
    clean += floor * clean.std() * rng.standard_normal(clean.shape)
    live = times >= mute * np.abs(offsets)[:, None]
    return clean * live, (clean + noise) * live


def noisy_gather():
    return flat(mute=1 / 3000)[1], axes_of(NEAR_TO_FAR, 500)


def as_gather(one_slice):
    return one_slice.data[:, 0], (one_slice.axes[0], one_slice.axes[2])


def stratton(path):
    """The file has no header. Its source gives 3 ms, unverified."""
    traces = np.load(path).T
    return traces, (Axis(len(traces), 1, 1, "Trace"), Axis(traces.shape[1], 0, 0.003, "Time", "s"))


def with_noisy_traces(gather):
    rng, traces = np.random.default_rng(0), [8, 23, 24, 41, 57, 70, 85]
    noise = shots.band_noise(rng, gather.data, DT, traces, rng.uniform(8, 30, 7), level=4)
    return gather.data + noise * (gather.data != 0)


def shot(seed=1, offsets=NEAR_TO_FAR, dt=DT, events=12, floor=0, **roll):
    """28 Hz reflections, clean and under ground roll 23 dB stronger."""
    rng = np.random.default_rng(seed)
    clean = shots.reflection_shot(rng, offsets, round(2.4 / dt), dt, events=events)
    waves = shots.ground_roll(clean, offsets, dt, **roll)
    clean += floor * clean.std() * rng.standard_normal(clean.shape)
    return clean, clean + waves


def rolled_shot():
    offsets = 15 + 15.0 * np.arange(96)
    clean, noisy = shot(offsets=offsets)
    gathers = clean, noisy, shots.best_low_cut(noisy, clean, DT)
    return tuple((gather, axes_of(offsets, 600)) for gather in gathers)


def attenuated_shot():
    """Hyperbolic reflections of a 30 Hz wavelet, under Q = 90."""
    rng, offsets = np.random.default_rng(3), 15 + 15.0 * np.arange(96)
    spikes = shots.reflection_shot(rng, offsets, 600, DT, events=90, frequency=60)
    return shots.attenuated(spikes, DT), axes_of(offsets, 600)


def spectrum(gather, *, start=0):
    """The amplitude spectrum of a gather from `start` seconds on."""
    time = gather.axes[-1]
    hertz, sizes = shots.spectrum(gather.data[:, time.values >= start], time.d)
    return sizes, [Axis(hertz.size, 0, hertz[1], "Frequency", "Hz")]


def worst(measure, options):
    """Each figure's least value over three seeds."""
    return np.min([measure(seed, **options) for seed in range(3)], axis=0)


def denoising():
    def measure(seed, **options):
        clean, noisy = flat(seed, **options)
        known = {"dt": options.get("dt", DT), "offset": options.get("offsets")}
        return [shots.decibels(borga.denoise(noisy, **known), clean)]

    cases = {
        "Scattered, 10 Hz": {},
        "Scattered, 8 to 55 Hz, at 0.5 ms": {"centres": None, "dt": 0.0005},
        "Adjacent": {"traces": np.arange(20, 27)},
        "The farthest": {"traces": np.arange(41, 48), "centres": 25},
        "Split spread": {"offsets": NEAR_TO_FAR - 1225},
        "Irregular offsets": {"offsets": np.random.default_rng(0).uniform(50, 2400, 48)},
        "6 ms of residual moveout": {"residual": 0.006},
        "White noise 20 dB down": {"floor": 0.1},
        "Muted": {"mute": 1 / 2500},
    }
    return [
        (f"{name}: signal-to-noise, at least 25 dB", "", f"{worst(measure, case)[0]:.1f} dB")
        for name, case in cases.items()
    ]


def separation():
    def measure(seed, dt=DT, **options):
        clean, noisy = shot(seed, dt=dt, **options)
        ours = shots.decibels(borga.separate(noisy, dt=dt)[0], clean)
        rival = shots.decibels(shots.best_low_cut(noisy, clean, dt), clean)
        return ours - rival, shots.decibels(borga.separate(clean, dt=dt)[0], clean)

    cases = {
        "50 m spacing, aliased": {},
        "Split spread at 2 ms": {"offsets": 20.0 * np.arange(-50, 51), "dt": 0.002},
        "Short spread, mostly in the cone": {"offsets": NEAR_TO_FAR / 5, "velocities": (200, 500)},
        "Four reflections": {"events": 4},
        "Eighty reflections": {"events": 80},
        "15 Hz ground roll": {"frequency": 15},
        "White noise 14 dB down": {"floor": 0.2},
    }
    rows = []
    for name, case in cases.items():
        gain, kept = worst(measure, case)
        rows.append((f"{name}: over the best low-cut, at least 3 dB", "", f"{gain:.1f} dB"))
        change = f"{-kept:.0f} dB" if kept < 100 else "below -100 dB"
        rows.append((f"{name}: change without ground roll, below -20 dB", "", change))
    return rows


def whitening():
    rows = []
    for dt, seconds, floor in [(DT, 2, 0), (DT, 3, 0), (0.001, 2, 0), (DT, 2, 0.003)]:
        rng, samples = np.random.default_rng(0), round(seconds / dt)
        traces = shots.attenuated(rng.standard_normal((60, samples)), dt)
        traces += floor * traces.std() * rng.standard_normal(traces.shape)
        trio = traces, *(borga.whiten(traces, dt=dt, method=name) for name in ("envelope", "paper"))
        before, after, plain = (shots.unevenness(data[:, 2 * samples // 3 :], dt) for data in trio)
        case = f"{seconds} s at {1000 * dt:g} ms{', white noise 50 dB down' * (floor > 0)}"
        claim = f"{case}: range from 20 to 60 Hz in the last third, at most 3 dB"
        rows.append((claim, "", f"{after:.1f} dB, from {before:.0f}; method=paper {plain:.1f} dB"))
    traces = shots.attenuated(rng.standard_normal((60, 600)), DT, frequency=15, q=1e9)
    traces += 0.01 * traces.std() * rng.standard_normal(traces.shape)
    for name in ("envelope", "paper"):
        white = borga.whiten(traces, dt=DT, flo=8, fhi=100, method=name)
        hertz, sizes = shots.spectrum(white, DT)
        noise, signal = (sizes[(hertz > a) & (hertz < b)].mean() for a, b in [(70, 95), (12, 30)])
        claim = f"method={name}: pure noise at 70 to 95 Hz, against a 15 Hz wavelet's band"
        rows.append((claim, "", f"{20 * np.log10(noise / signal):.1f} dB"))
    return rows


def as_published(gather, clean_shot, rolled):
    truth = flat(mute=1 / 3000)[0]
    rows = []
    for method in ("paper", "envelope"):
        mended = shots.decibels(borga.denoise(gather.data, dt=DT, method=method), truth)
        kept = shots.decibels(borga.separate(rolled.data, dt=DT, method=method)[0], clean_shot.data)
        found = f"{mended:.1f} dB; {kept:.1f} dB"
        rows.append((f"method={method}: signal-to-noise after denoising; separation", "", found))
    return rows
