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


def rolled_shot():
    offsets = 15 + 15.0 * np.arange(96)
    clean = shots.reflection_shot(np.random.default_rng(1), offsets, 600, DT)
    noisy = clean + shots.ground_roll(clean, offsets, DT)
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


def denoising():
    def worst(method, **options):
        known = {"dt": options.get("dt", DT), "offset": options.get("offsets"), "method": method}
        pairs = (flat(seed, **options) for seed in range(3))
        return min(shots.decibels(borga.denoise(noisy, **known), clean) for clean, noisy in pairs)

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
    return [("noisy traces", "default", "`method=envelope`")] + [
        (name, *(f"{worst(method, **case):.0f} dB" for method in ("slopes", "envelope")))
        for name, case in cases.items()
    ]


def whitening():
    rows = [("record", "before", "default", "`method=paper`")]
    for dt, seconds, floor in [(DT, 2, 0), (DT, 3, 0), (0.001, 2, 0), (DT, 2, 0.003)]:
        rng, samples = np.random.default_rng(0), round(seconds / dt)
        traces = shots.attenuated(rng.standard_normal((60, samples)), dt)
        traces += floor * traces.std() * rng.standard_normal(traces.shape)
        trio = traces, *(borga.whiten(traces, dt=dt, method=name) for name in ("envelope", "paper"))
        ranges = (shots.unevenness(data[:, 2 * samples // 3 :], dt) for data in trio)
        case = f"{seconds} s at {1000 * dt:g} ms{', white noise 50 dB down' * (floor > 0)}"
        rows.append((case, *(f"{one:.1f} dB" for one in ranges)))
    return rows


def whitened_noise():
    rng, levels = np.random.default_rng(0), []
    traces = shots.attenuated(rng.standard_normal((60, 600)), DT, frequency=15, q=1e9)
    traces += 0.01 * traces.std() * rng.standard_normal(traces.shape)
    for name in ("envelope", "paper"):
        white = borga.whiten(traces, dt=DT, flo=8, fhi=100, method=name)
        hertz, sizes = shots.spectrum(white, DT)
        noise, signal = (sizes[(hertz > a) & (hertz < b)].mean() for a, b in [(70, 95), (12, 30)])
        levels.append(f"{20 * np.log10(noise / signal):.1f} dB")
    return [("band", "default", "`method=paper`"), ("70 to 95 Hz", *levels)]


def as_published(gather, clean_shot, rolled):
    truth = flat(mute=1 / 3000)[0]
    rows = [("method", "after denoising", "after separation")]
    for method in ("slopes", "envelope", "paper"):
        mended = shots.decibels(borga.denoise(gather.data, dt=DT, method=method), truth)
        kept = shots.decibels(borga.separate(rolled.data, dt=DT, method=method)[0], clean_shot.data)
        rows.append((f"`method={method}`", f"{mended:.1f} dB", f"{kept:.1f} dB"))
    return rows
