"""sfborga"""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import Annotated, Any

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.borga._bank import METHODS, Bank, incompleteness, usual_width
from tsingy.borga._denoise import Denoising
from tsingy.borga._gathers import Method, check_offsets, check_traces, split_tile
from tsingy.borga._separate import Separation
from tsingy.borga._tiles import overlapping, tiles
from tsingy.borga._transform import KINDS, slices_of, summed
from tsingy.borga._whiten import Whitening, whitened
from tsingy.dsp._missing import missing_count, missing_message
from tsingy.dsp._samples import real_samples
from tsingy.io._axis import Axis
from tsingy.io._header import MAX_AXES, describe
from tsingy.io._reader import Reader
from tsingy.program._job import Job, blocks_of
from tsingy.program._loop import MAX_UNIT_SAMPLES, Block, Shape, trace_blocks
from tsingy.program._parameters import Help
from tsingy.program._program import program

_SLICE_SAMPLES = 1 << 21  # of a block of slices
_USES = {
    "transform": ("fwidth", "finc", "flo", "fhi", "freqs", "kind", "mute"),
    "denoise": ("fwidth", "finc", "method", "threshold", "radius"),
    "separate": ("fwidth", "finc", "method", "threshold", "perc"),
    "whiten": ("fwidth", "finc", "flo", "fhi", "tsmooth", "stab", "trend"),
}


def _work(data: Array, *, function: Callable[[Array], Array], noise: bool = False) -> Block:
    samples = real_samples(data.real)
    result = function(samples)
    arrays = {"main": result} | ({"noise": np.nan_to_num(samples - result)} if noise else {})
    return Block(arrays, missing_count(samples))


def _work_on_tile(data: Array, offsets: Array, own: Array, *, method: Method) -> Block:
    samples, rows = real_samples(data), slice(*own)
    signal, noise = split_tile(samples, offsets, method)
    return Block({"main": signal[rows], "noise": noise[rows]}, missing_count(samples[rows]))


def _slice_blocks(traces: int, slices: int, samples: int, *, sliced: bool) -> Iterator[Shape]:
    if slices * samples > MAX_UNIT_SAMPLES:
        raise TsingyError(
            f"{slices} slices of {samples} samples are over the limit of 2^28 for one trace; "
            "use fewer slices, or window the input"
        )
    step, rows = max(1, _SLICE_SAMPLES // (slices * samples)), slices if sliced else 1
    return ((min(step, traces - first), rows, samples) for first in range(0, traces, step))


def _numbers(text: str) -> list[float]:
    try:
        return [float(word) for word in text.split(",")]
    except ValueError:
        raise TsingyError(f"freqs={text}: give frequencies in Hz, as in freqs=10,40") from None


def _forward(job: Job, data: Reader, dt: float, given: dict[str, Any]) -> Counter[str]:
    time, kind = data.axes[0], given["kind"]
    if len(data.axes) == MAX_AXES:
        raise TsingyError(f"the input has {MAX_AXES} axes, and none is left for frequency")
    bank = Bank.of(dt, given["fwidth"], given["finc"], usual_width(time.n, dt))
    freqs = None if given["freqs"] is None else _numbers(given["freqs"])
    centres = bank.chosen(given["flo"], given["fhi"], freqs)
    step = float(centres[1] - centres[0]) if freqs and len(freqs) > 1 else bank.finc
    unit = f"1/{time.unit}" if time.unit.lower() in ("m", "km", "ft", "kft") else "Hz"
    axis = Axis(len(centres), float(centres[0]), step, "Frequency", unit)
    listed = "" if step and np.allclose(axis.values, centres, atol=0) else given["freqs"]
    if listed:
        job.warn(f"freqs={listed} are not evenly spaced, so axis 2 only numbers them")
        axis = Axis(len(centres), label="Slice")
    keys = {"borga": kind, "fwidth": bank.fwidth, "finc": bank.finc, "freqs": listed}
    keys |= {"label": "Envelope", "cyclic": "n"} if kind == "envelope" else {}
    axes = [time, axis, *data.axes[1:]]
    output = job.output(data, axes=axes, keys=keys, complex_samples=kind == "complex")
    job.note(f"{axis.n} slices, with fwidth={bank.fwidth:g} and finc={bank.finc:g}")
    function = partial(slices_of, bank=bank, centres=centres, kind=kind, mute=given["mute"])
    shapes = _slice_blocks(data.size // time.n, axis.n, time.n, sliced=False)
    work = partial(_work, function=function)
    return job.stream(work, shapes, {"data": blocks_of(data)}, {"main": output})


def _inverse(job: Job, data: Reader, dt: float) -> Counter[str]:
    header, time, axis = data.header, data.axes[0], data.header.axis(2)
    if header.get("borga") == "envelope":
        raise TsingyError("envelopes have no phase to invert; make the slices with kind=real")
    if header.get("freqs"):
        job.warn("the set is incomplete: freqs= chose its slices, so the sum is a filtered trace")
    elif message := incompleteness(axis.values, dt, header.number("finc", 0)):
        job.warn(message)
    axes = [time, *(data.axes[2:] or [Axis(1)])]
    output = job.output(data, axes=axes, keys=dict.fromkeys(("borga", "freqs"), ""))
    shapes = _slice_blocks(data.size // (time.n * axis.n), axis.n, time.n, sliced=True)
    work = partial(_work, function=summed)
    return job.stream(work, shapes, {"data": blocks_of(data)}, {"main": output})


def _offsets(job: Job, path: str | None, data: Reader, traces: int) -> Iterator[Array]:
    """Every gather's offsets, from a file that holds one gather's or all."""
    side, total = job.input(path) if path else None, data.size // data.axes[0].n
    lengths = [axis.n for axis in side.axes if axis.n > 1] if side else [traces]
    if lengths[:1] != [traces] or math.prod(lengths) not in (traces, total):
        raise TsingyError(
            f"offset={path} is {' x '.join(map(str, lengths)) or 1} but the input is "
            f"{describe(data.axes)}; give one value for each trace of a gather, or of all"
        )

    def read() -> Iterator[Array]:
        for number in range(total // traces):
            if number * traces < math.prod(lengths):
                offsets = side.read(traces).astype(float) if side else np.arange(traces)
                check_offsets(offsets)
            yield offsets

    return read()


def _compare(
    job: Job, data: Reader, method: Method, offset: str | None, noise: str | None
) -> Counter[str]:
    samples = data.axes[0].n
    traces = next((axis.n for axis in data.axes[1:] if axis.n > 1), 1)
    check_traces(traces)
    gathers, cuts = data.size // (samples * traces), tiles(traces, samples)
    seen = overlapping(lambda count: blocks_of(data)((1, count, samples))[0], gathers, cuts)
    places = (each[tile.seen] for each in _offsets(job, offset, data, traces) for tile in cuts)
    own = (np.array([tile.own.start, tile.own.stop]) for _ in range(gathers) for tile in cuts)
    shapes = ((1, t.seen.stop - t.seen.start, samples) for _ in range(gathers) for t in cuts)
    inputs = {"data": lambda _: next(seen), "offsets": lambda _: next(places)}
    inputs["own"] = lambda _: next(own)
    outputs = {"main": job.output(data)} | ({"noise": job.output(data, noise)} if noise else {})
    return job.stream(partial(_work_on_tile, method=method), shapes, inputs, outputs)


def _whiten(job: Job, data: Reader, settings: Whitening, noise: str | None) -> Counter[str]:
    job.note(f"{settings.flo:g} to {settings.fhi:g} Hz, with fwidth={settings.bank.fwidth:g}")
    outputs = {"main": job.output(data)} | ({"noise": job.output(data, noise)} if noise else {})
    work = partial(_work, function=partial(whitened, settings=settings), noise=bool(noise))
    return job.stream(work, trace_blocks(data.axes), {"data": blocks_of(data)}, outputs)


@program(
    synopsis="< traces.rsf > out.rsf [mode=transform] [inv=n] [fwidth=] [finc=] [noise=noise.rsf]",
    example="sfborga < line.rsf freqs=10,40 kind=envelope > tuning.rsf\n"
    "sfborga < shot.rsf mode=separate noise=roll.rsf | sfborga mode=whiten flo=8 fhi=70 > out.rsf",
)
def main(
    job: Job,
    *,
    mode: Annotated[str, Help("what to do", choices=[*_USES])] = "transform",
    inv: Annotated[bool, Help("sum the slices on axis 2")] = False,
    fwidth: Annotated[
        float | None, Help("the windows' 1/e half-width", "Hz", unset="finc, else to suit")
    ] = None,
    finc: Annotated[float | None, Help("the windows' spacing", "Hz", unset="fwidth")] = None,
    flo: Annotated[
        float | None, Help("the lowest slice, or where whitening starts", "Hz", unset="0; to suit")
    ] = None,
    fhi: Annotated[
        float | None,
        Help("the highest slice, or where whitening ends", "Hz", unset="Nyquist; to suit"),
    ] = None,
    freqs: Annotated[str | None, Help("make only these slices, as in 10,40", "Hz")] = None,
    kind: Annotated[str, Help("of slices", choices=KINDS)] = "real",
    mute: Annotated[bool, Help("keep the slices zero in mutes; n shows their tails")] = True,
    method: Annotated[str, Help("denoise, separate: how", choices=METHODS)] = "envelope",
    noise: Annotated[
        str | None, Help("an application's input minus its output", file="output")
    ] = None,
    threshold: Annotated[
        float | None,
        Help(
            "denoise: the largest error kept, over the median error (paper: amplitude); "
            "separate: an anomalous amplitude, over the usual one",
            unset="3 (paper 0.25); 3.3 (paper 1)",
        ),
    ] = None,
    offset: Annotated[
        str | None,
        Help("denoise: offsets of one gather, or of all", file="input", unset="evenly spaced"),
    ] = None,
    radius: Annotated[int, Help("denoise: each side of a fitted line", "traces", least=2)] = 4,
    perc: Annotated[
        float | None, Help("separate: the usual amplitude", "percentile", unset="30 (paper 95)")
    ] = None,
    tsmooth: Annotated[
        float | None, Help("whiten: radius of the envelopes' smoothing", "s", unset="2 / fwidth")
    ] = None,
    stab: Annotated[float, Help("whiten: no slice gains over 1 / stab on the strongest")] = 1e-4,
    trend: Annotated[bool, Help("whiten: keep the amplitude trend; n levels each trace")] = True,
) -> None:
    """Borga transform, and noise attenuation, separation and whitening on its frequency slices.

    mode=transform filters each trace by Gaussian windows that add up to one, and puts frequency
    on axis 2. The default width is 5 Hz, or more on records under 2 s, within 1/100 to 1/25 of
    Nyquist. inv=y sums the slices. The other modes return the input's shape.

    mode=denoise is for NMO-corrected gathers. In each slice and at each time it fits amplitude
    against offset by local lines, and corrects the worst sample until the errors are small.
    mode=separate splits off anomalously high amplitudes, such as ground roll. Both choose their
    width from each gather's spectrum, and method=paper runs them as published.

    mode=whiten levels the spectrum from flo to fhi at every time, and holds down slices that are
    only white noise. The default band is 5 to 75 Hz at 4 ms, and 5 to 100 Hz at 2 ms.

    NaN and infinite samples are bridged. Dead traces and mutes stay zero.
    """
    given = dict(locals())
    if inv and mode != "transform":
        raise TsingyError(f"mode={mode} has no inverse; drop inv=y or mode=")
    if noise and mode == "transform":
        raise TsingyError("noise= belongs to mode=denoise, separate or whiten; give one of them")
    used = {*(("fwidth", "finc") if inv else _USES[mode]), "mode", "inv", "noise"}
    used |= {"offset"} if mode == "denoise" else set()
    for key in main.parameters:
        if key.name not in used and given.get(key.name, key.default) != key.default:
            job.warn(f"{key.name}= has no effect with {'inv=y' if inv else f'mode={mode}'}")
    data = job.input(allow_complex=inv)
    dt = data.header.time_axis(required=True).d
    options = {key: given[key] for key in _USES[mode]}
    if mode == "transform":
        counts = _inverse(job, data, dt) if inv else _forward(job, data, dt, options)
    elif mode == "whiten":
        counts = _whiten(job, data, Whitening.of(data.axes[0].n, dt=dt, **options), noise)
    elif mode == "denoise":
        counts = _compare(job, data, Denoising(dt, **options), offset, noise)
    else:
        counts = _compare(job, data, Separation(dt, **options), None, noise)
    if counts["missing"]:
        job.warn(missing_message(counts["missing"]))
