"""sfrobhilbert"""

from functools import partial
from typing import Annotated, Any

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._samples import real_samples
from tsingy.hilbert._attributes import ATTRIBUTES, CYCLIC, Attribute
from tsingy.hilbert._functions import METHODS, analyse, missing_message
from tsingy.io._reader import Reader
from tsingy.io._writer import Writer
from tsingy.program._job import Job, blocks_of
from tsingy.program._loop import Block, trace_blocks
from tsingy.program._parameters import Help
from tsingy.program._program import program

_MEANINGS = {
    name: entry.meaning + (f", in {entry.unit.format('units')}" if entry.needs_interval else "")
    for name, entry in ATTRIBUTES.items()
}


def _work(
    data: Array, mask: Array | None = None, *, names: dict[str, str], **options: Any
) -> Block:
    samples = real_samples(data, mask)
    counts = {"missing": int(np.count_nonzero(np.isnan(samples)))}
    wanted = {*names.values(), *(() if options["method"] == "fft" else ("weight",))}
    results = analyse(samples, list(wanted), **options)
    if "weight" in results:
        distrusted = results["weight"] < 0.5
        counts["distrusted"] = int(np.count_nonzero(distrusted)) - counts["missing"]
        counts["kept"] = int(np.any(~distrusted & (samples != 0)))
    return Block({key: results[name] for key, name in names.items()}, counts)


def _output(job: Job, data: Reader, name: str, path: str | None) -> Writer:
    entry = ATTRIBUTES.get(name, Attribute("Weight", "", ""))
    own = data.header.get("unit")
    unit = entry.unit.format(own) if own or not entry.has_amplitude else ""
    keys = {"label": entry.label, "unit": unit, "cyclic": "y" if name in CYCLIC else "n"}
    return job.output(data, path, keys=keys, complex_samples=name == "analytic")


@program(
    synopsis="< traces.rsf > attribute.rsf [attr=envelope] [method=robust] [phase=phase.rsf ...]",
    example="sfrobhilbert < line.rsf freq=freq.rsf weight=weight.rsf > envelope.rsf",
)
def main(
    job: Job,
    *,
    attr: Annotated[
        str, Help("what goes to standard output; each is explained below", choices=[*ATTRIBUTES])
    ] = "envelope",
    method: Annotated[str, Help("how the signal is estimated", choices=METHODS)] = "robust",
    mask: Annotated[
        str | None, Help("zero at missing samples; one value a sample or a trace", file="input")
    ] = None,
    weight: Annotated[
        str | None, Help("each sample's weight, from 0 (distrusted) to 1", file="output")
    ] = None,
    rect1: Annotated[int, Help("radius of the weighted averages", "samples", least=1)] = 10,
    angle: Annotated[float, Help("what attr=rotate adds to the phase", "degrees")] = 90.0,
    mute: Annotated[bool, Help("keep mutes at zero; n shows the transform's tails there")] = True,
    **further: Annotated[str, Help("also write {}", file="output", each=_MEANINGS)],
) -> None:
    """Hilbert transform and complex-trace attributes that outliers do not spoil.

    method=robust learns the spectrum from neighbouring traces, gives each sample Steiner's weight
    by how well the others predict it, and transforms the signal that results. It needs no tuning,
    and leaves clean data alone. method=fft is the exact conventional transform, with no
    wrap-around. The transform of cos is +sin.

    NaN, infinite and masked samples are bridged. Dead traces and mutes stay zero. Name a file
    after an attribute, as in phase=phase.rsf, to get it from the same inversion.
    """
    for name, path in further.items():
        if not path.strip("+-.0123456789") or path in ("y", "n"):
            raise TsingyError(
                f"{name}={path} is no file's name; choose with attr=, turn with angle="
            )
    data = job.input()
    inputs = {"data": blocks_of(data)}
    if mask:
        inputs["mask"] = job.matching("mask", mask, data, per_trace=True)
    timed = any(ATTRIBUTES[name].needs_interval for name in (attr, *further))
    dt = data.header.time_axis(required=timed).d
    paths = further | ({"weight": weight} if weight else {})
    names = {"main": attr} | {name: name for name in paths}
    outputs = {key: _output(job, data, name, paths.get(key)) for key, name in names.items()}
    work = partial(_work, names=names, dt=dt, method=method, rect1=rect1, angle=angle, mute=mute)
    counts = job.stream(work, trace_blocks(data.axes), inputs, outputs)
    if counts["missing"]:
        job.warn(missing_message(counts["missing"]))
    if counts["distrusted"] and not counts["kept"]:
        job.warn("the input holds nothing but spikes, so the result is zero; method=fft keeps them")
    job.note(f"distrusted {counts['distrusted']} of {data.size} samples")
