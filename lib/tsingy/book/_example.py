"""A small SEG-Y file that needs no download: a line of CMP gathers over a dome, with bad traces."""

import tempfile
from pathlib import Path

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._pending import write_whole
from tsingy.synthetic import ricker

GATHERS, DT, FREQUENCY = 48, 0.004, 25.0
TIME = DT * np.arange(376)
OFFSETS = 50 * np.arange(1, 25)
_REFLECTORS = 14
_RELIEF = 0.07  # the share of its time by which the dome lifts a reflector
_BAD_TRACES, _BURSTS = 2, 6  # in each gather


def velocity(t0: Array) -> Array:
    """The stacking velocity in m/s."""
    return np.asarray(1600 + 600 * t0)


def reflections(offsets: Array) -> Array:
    """The line without noise, of shape (gathers, offsets, samples)."""
    random = np.random.default_rng(0)
    flanks = np.linspace(0.25, 1.4, _REFLECTORS) + random.uniform(-0.02, 0.02, _REFLECTORS)
    amplitudes = random.uniform(0.4, 1, _REFLECTORS) * random.choice([-1, 1], _REFLECTORS)
    dome = 1 - _RELIEF * np.exp(-(np.linspace(-2, 2, GATHERS) ** 2))
    line = np.zeros((GATHERS, offsets.size, TIME.size))
    for flank, amplitude in zip(flanks, amplitudes, strict=True):
        t0 = flank * dome[:, None, None]
        line += amplitude * ricker(TIME - np.hypot(t0, offsets[:, None] / velocity(t0)), FREQUENCY)
    return line


def recorded() -> Array:
    """The line with weak noise everywhere, and strong noise on some traces and in bursts."""
    line, random = reflections(OFFSETS), np.random.default_rng(1)
    band = np.abs(np.fft.rfft(ricker(TIME - TIME.mean(), FREQUENCY)))
    noise = np.fft.irfft(np.fft.rfft(random.standard_normal(line.shape)) * band, TIME.size)
    strength = np.full(line.shape, 0.2)  # beside the RMS of the reflections
    for gather in strength:
        gather[random.choice(OFFSETS.size, _BAD_TRACES)] = 5
        for trace in random.choice(OFFSETS.size, _BURSTS):
            gather[trace] += 10 * np.exp(-(((TIME - random.choice(TIME)) / 0.05) ** 2))
    return np.asarray(line + strength * noise * line.std() / noise.std(), np.float32)


def _as_segy(line: Array) -> bytes:
    import segyio

    spec = segyio.spec()
    spec.samples, spec.format, spec.tracecount = 1000 * TIME, 5, GATHERS * OFFSETS.size
    with tempfile.TemporaryDirectory() as scratch:
        with segyio.create(path := Path(scratch, "line.sgy"), spec) as file:
            file.text[0] = segyio.tools.create_text_header({1: "Synthetic CMP gathers, by Tsingy"})
            file.bin.update(hdt=round(1e6 * DT), mfeet=1)
            for number, (gather, trace) in enumerate(np.ndindex(line.shape[:2])):
                file.header[number] = {
                    segyio.su.cdp: gather + 1,
                    segyio.su.offset: OFFSETS[trace],
                    segyio.su.ns: TIME.size,
                    segyio.su.dt: round(1e6 * DT),
                }
                file.trace[number] = line[gather, trace]
        return path.read_bytes()


def write_example(path: Path) -> str:
    """Write the line, unless another file has that name, and say what was written."""
    content = _as_segy(recorded())
    if path.exists() and (path.stat().st_size != len(content) or path.read_bytes() != content):
        raise TsingyError(f"{path} exists and is not the example; remove it, or give another name")
    write_whole(str(path), content)
    return f"Wrote {path}: {GATHERS} CMP gathers of {OFFSETS.size} traces"
