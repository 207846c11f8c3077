"""sfrobhilbert"""

from functools import partial
from typing import Annotated, Any

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._missing import missing_count, missing_message
from tsingy.dsp._samples import real_samples
from tsingy.hilbert._attributes import ATTRIBUTES, CYCLIC, Attribute
from tsingy.hilbert._functions import METHODS, analyse, spectra_of
from tsingy.hilbert._settings import ENERGY, settings_of
from tsingy.io._axis import Axis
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
    data: Array,
    mask: Array | None = None,
    *,
    names: dict[str, str],
    t0: float | None,
    **options: Any,
) -> Block:
    samples = real_samples(data, mask)
    counts = missing_count(samples)
    wanted = {*names.values(), *(() if options["method"] == "fft" else ("weight",))}
    results = analyse(samples, list(wanted), **options)
    if "weight" in results:
        distrusted = results["weight"] < 0.5
        counts["distrusted"] = int(np.count_nonzero(distrusted)) - counts["missing"]
        counts["kept"] = int(np.any(~distrusted & (samples != 0)))
    arrays = {key: results[name] for key, name in names.items()}
    if t0 is not None:
        arrays["spectrum"] = spectra_of(arrays["spectrum"], options["dt"], t0)
    return Block(arrays, counts)


def _output(job: Job, data: Reader, name: str, path: str | None) -> Writer:
    entry = ATTRIBUTES.get(name, Attribute("Weight", "", ""))
    own = data.header.get("unit")
    unit = entry.unit.format(own) if own or not entry.has_amplitude else ""
    keys = {"label": entry.label, "unit": unit, "cyclic": "y" if name in CYCLIC else "n"}
    return job.output(data, path, keys=keys, complex_samples=name == "analytic")


def _spectrum_output(job: Job, data: Reader, path: str, time: Axis) -> Writer:
    frequency = Axis(time.n // 2 + 1, 0, 1 / (time.n * time.d), "Frequency", "Hz")
    own = data.header.get("unit")
    keys = {"label": "Spectrum", "unit": f"{own}*s" if own else "", "cyclic": "n"}
    return job.output(data, path, axes=[frequency, *data.axes[1:]], keys=keys, complex_samples=True)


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
    spectrum: Annotated[
        str | None, Help("the signal's complex spectrum, from 0 Hz to Nyquist", file="output")
    ] = None,
    rect1: Annotated[int, Help("radius of the weighted averages", "samples", least=1)] = 10,
    angle: Annotated[float, Help("what attr=rotate adds to the phase", "degrees")] = 90.0,
    mute: Annotated[bool, Help("keep mutes at zero; n shows the transform's tails there")] = True,
    fmax: Annotated[
        float | None, Help("hermite: the top of the band", "Hz", unset="from the data")
    ] = None,
    nbasis: Annotated[
        int | None, Help("hermite: the functions in a window", unset="from the band")
    ] = None,
    scale: Annotated[
        float | None, Help("hermite: their time scale, sqrt(a)", "s", unset="from the band")
    ] = None,
    window: Annotated[
        float | None, Help("hermite: the longest window", "s", unset="from the band")
    ] = None,
    energy: Annotated[
        float, Help("hermite: what the wavelet threshold keeps; windows meet in gaps", "percent")
    ] = ENERGY,
    **further: Annotated[str, Help("also write {}", file="output", each=_MEANINGS)],
) -> None:
    """Hilbert transform and complex-trace attributes that outliers do not spoil.

    method=robust learns the spectrum from neighbouring traces, gives each sample Steiner's weight
    by how well the others predict it, and transforms the signal that results. It needs no tuning,
    and leaves clean data alone. method=hermite is Marashly and Dobroka's: it inverts each window
    for its spectrum, as a series of Hermite functions, and inverts back for the quadrature trace.
    method=fft is the exact conventional transform, with no wrap-around. The transform of cos is
    +sin.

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
    time = data.header.time_axis(required=timed or any((spectrum, fmax, scale, window)))
    settings = settings_of(
        method, time.d, fmax=fmax, nbasis=nbasis, scale=scale, window=window, energy=energy
    )
    paths = further | ({"weight": weight} if weight else {})
    names = {"main": attr} | {name: name for name in paths}
    outputs = {key: _output(job, data, name, paths.get(key)) for key, name in names.items()}
    if spectrum:
        names["spectrum"] = "signal"
        outputs["spectrum"] = _spectrum_output(job, data, spectrum, time)
    work = partial(
        _work, names=names, t0=time.o if spectrum else None, dt=time.d, method=method,
        rect1=rect1, angle=angle, mute=mute, settings=settings,
    )  # fmt: skip
    counts = job.stream(work, trace_blocks(data.axes), inputs, outputs)
    if counts["missing"]:
        job.warn(missing_message(counts["missing"]))
    if counts["distrusted"] and not counts["kept"]:
        job.warn("the input holds nothing but spikes, so the result is zero; method=fft keeps them")
    job.note(f"distrusted {counts['distrusted']} of {data.size} samples")
