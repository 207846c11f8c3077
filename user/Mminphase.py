"""sfminphase"""

from typing import Annotated

from tsingy import Axis, TsingyError
from tsingy.phase import factorise
from tsingy.program import Help, Input, Job, program

_KINDS = ("wavelet", "spectrum", "autocorr")
_SPECTRAL = ("frequency", "wavenumber")


def _time_axis(data: Input, kind: str, nt: int | None) -> Axis:
    axis, unit = data.axes[0], data.header.unit(1)
    if kind != "spectrum":
        if nt is not None:
            raise TsingyError("nt= belongs to kind=spectrum; other inputs keep their length")
        if kind == "autocorr" and unit.domain != "length":
            return Axis(axis.n, 0, axis.d, "Time", axis.unit or unit.symbol)
        return Axis(axis.n, 0, axis.d, axis.label, axis.unit)
    if axis.d <= 0 or abs(axis.o) > 1e-3 * axis.d:
        raise TsingyError(
            f"the spectrum has o1={axis.o:g} d1={axis.d:g}; it must rise from 0 Hz to Nyquist"
        )
    count = nt or max(1, 2 * (axis.n - 1))
    label = "Distance" if unit.domain == "wavenumber" else "Time"
    symbol = unit.reciprocal().symbol if unit.symbol and unit.domain in _SPECTRAL else "s"
    return Axis(count, 0, 1 / (count * axis.d), label, symbol)


@program(
    synopsis="< wavelets.rsf > minimum.rsf [kind=wavelet] [phase=phase.rsf]",
    example="sfminphase < ricker.rsf white=0.001 phase=phase.rsf > minimum.rsf",
)
def main(
    job: Job,
    *,
    kind: Annotated[
        str | None,
        Help(
            "what the input is", choices=_KINDS, unset="spectrum on a frequency axis, else wavelet"
        ),
    ] = None,
    method: Annotated[
        str, Help("ours, or the published one", choices=("refined", "paper"))
    ] = "refined",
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

    method=paper is Costain and Coruh's one transform, which errs where the spectrum has zeros.

    A wavelet whose spectrum falls very low, such as Ricker's, has a minimum phase that builds up
    slowly; white=0.001 makes it start sooner.
    """
    data = job.input()
    kind = kind or ("spectrum" if data.header.unit(1).domain in _SPECTRAL else "wavelet")
    time = _time_axis(data, kind, nt)
    keys = {"cyclic": "n"} | ({} if kind == "wavelet" else {"label": "Amplitude", "unit": ""})
    outputs = [job.output(data, axes=[time, *data.axes[1:]], keys=keys)]
    if phase:
        if kind == "spectrum":
            step, unit = data.axes[0].d, data.header.unit(1).symbol or "Hz"
        else:
            interval = data.header.time_axis(required=bool(data.header.get("d1"))).d
            step, unit = 1 / (time.n * interval), data.header.frequency_unit()
        axes = [Axis(time.n // 2 + 1, 0, step, "Frequency", unit), *data.axes[1:]]
        keys = {"label": "Phase", "unit": "rad", "cyclic": "n"}
        outputs.append(job.output(data, phase, axes=axes, keys=keys))
    job.map(factorise, data, outputs, kind=kind, n=nt, white=white, method=method)
