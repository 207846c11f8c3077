"""sfminphase"""

from functools import partial
from typing import Annotated

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.io._reader import Reader
from tsingy.phase._causal import finite_samples, transform_length
from tsingy.phase._functions import caveats
from tsingy.phase._minimum import KINDS, factorise
from tsingy.program._job import Job, blocks_of
from tsingy.program._loop import Block, trace_blocks
from tsingy.program._parameters import Help
from tsingy.program._program import program


def _work(data: Array, *, kind: str, count: int, white: float) -> Block:
    found = factorise(finite_samples(data), kind, count, white)
    counts = {"lifted": found.lifted, "rough": found.rough}
    return Block({"wavelet": found.wavelets, "phase": found.phases}, counts)


def _time_axis(data: Reader, kind: str, nt: int | None) -> Axis:
    axis = data.axes[0]
    if kind != "spectrum":
        if nt is not None:
            raise TsingyError("nt= belongs to kind=spectrum; other inputs keep their length")
        return Axis(axis.n, 0, axis.d, "Time" if kind == "autocorr" else axis.label, axis.unit)
    if axis.d <= 0 or abs(axis.o) > 1e-3 * axis.d:
        raise TsingyError(
            f"the spectrum has o1={axis.o:g} d1={axis.d:g}; it must rise from 0 Hz to Nyquist"
        )
    count = transform_length(axis.n, nt)
    return Axis(count, 0, 1 / (count * axis.d), "Time", "ms" if axis.unit == "kHz" else "s")


@program(
    synopsis="< wavelets.rsf > minimum.rsf [kind=wavelet] [phase=phase.rsf]",
    example="sfminphase < ricker.rsf white=0.001 phase=phase.rsf > minimum.rsf",
)
def main(
    job: Job,
    *,
    kind: Annotated[
        str | None,
        Help("what the input is", choices=KINDS, unset="spectrum if unit1=Hz, else wavelet"),
    ] = None,
    white: Annotated[
        float, Help("white noise to add, as a fraction of the mean power", least=0)
    ] = 0.0,
    nt: Annotated[
        int | None, Help("the samples behind a spectrum, if odd", least=1, unset="2 (n1 - 1)")
    ] = None,
    phase: Annotated[
        str | None, Help("the unwrapped phase spectrum, in radians", file="output")
    ] = None,
) -> None:
    """The minimum-phase wavelet, from a wavelet, an amplitude spectrum or an autocorrelation.

    Its phase is the Hilbert transform of the log amplitude. Spectral zeros need no care. A
    spectrum runs from 0 Hz to Nyquist, as from sfspectra. An autocorrelation starts at lag 0 or
    has both sides. The result starts at time 0, with a positive sample.

    A wavelet whose spectrum falls very low, such as Ricker's, has a minimum phase that builds up
    slowly; white=0.001 makes it start sooner.
    """
    data = job.input()
    kind = kind or ("spectrum" if data.axes[0].unit.lower() in ("hz", "khz") else "wavelet")
    time = _time_axis(data, kind, nt)
    keys = {"cyclic": "n"} | ({} if kind == "wavelet" else {"label": "Amplitude", "unit": ""})
    outputs = {"wavelet": job.output(data, axes=[time, *data.axes[1:]], keys=keys)}
    if phase:
        spectral = kind == "spectrum"
        step = (
            data.axes[0].d if spectral else 1 / (time.n * data.header.time_axis(required=False).d)
        )
        unit = (data.axes[0].unit if spectral else "") or "Hz"
        axes = [Axis(time.n // 2 + 1, 0, step, "Frequency", unit), *data.axes[1:]]
        keys = {"label": "Phase", "unit": "rad", "cyclic": "n"}
        outputs["phase"] = job.output(data, phase, axes=axes, keys=keys)
    work = partial(_work, kind=kind, count=time.n, white=white)
    counts = job.stream(work, trace_blocks(data.axes), {"data": blocks_of(data)}, outputs)
    for message in caveats(counts["lifted"], counts["rough"]):
        job.warn(message)
