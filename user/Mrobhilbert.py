"""sfrobhilbert"""

from typing import Annotated

from tsingy import Axis, TsingyError
from tsingy.hilbert import ATTRIBUTES, METHODS, attributes
from tsingy.program import Help, Input, Job, Output, program

_MEANINGS = {
    name: entry.meaning + (f", in {entry.unit.format('units')}" if entry.needs_interval else "")
    for name, entry in ATTRIBUTES.items()
}


def _output(job: Job, data: Input, name: str, path: str | None) -> Output:
    own, axes = data.header.get("unit"), data.axes
    label, unit, cyclic = "Weight", "", False
    if name == "spectrum":
        time = data.header.time_axis(required=True)
        step, hertz = 1 / (time.n * time.d), data.header.frequency_unit()
        axes = (Axis(time.n // 2 + 1, 0, step, "Frequency", hertz), *axes[1:])
        label, unit = "Spectrum", own and own + data.header.derived_unit("*s")
    elif entry := ATTRIBUTES.get(name):
        label, cyclic = entry.label, entry.cyclic
        if own or not entry.has_amplitude:
            unit = data.header.derived_unit(entry.unit).format(own)
    keys = {"label": label, "unit": unit, "cyclic": "y" if cyclic else "n"}
    is_complex = name in ("analytic", "spectrum")
    return job.output(data, path, axes=axes, keys=keys, complex_samples=is_complex)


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
    lateral: Annotated[
        bool, Help("robust: let neighbours judge a trace; n mends spikes only")
    ] = True,
    declip: Annotated[bool, Help("robust: restore clipped peaks")] = False,
    rect1: Annotated[int, Help("radius of the weighted averages", "samples", least=1)] = 10,
    angle: Annotated[float, Help("what attr=rotate adds to the phase", "degrees")] = 90.0,
    mute: Annotated[bool, Help("keep mutes at zero; n shows the transform's tails there")] = True,
    fmax: Annotated[
        float | None, Help("paper, hermite: the top of the band", "Hz", unset="from the data")
    ] = None,
    nbasis: Annotated[
        int | None, Help("paper, hermite: the functions in a window", unset="from the band")
    ] = None,
    scale: Annotated[
        float | None, Help("paper, hermite: their time scale, sqrt(a)", "s", unset="from the band")
    ] = None,
    window: Annotated[
        float | None, Help("paper, hermite: the longest window", "s", unset="from the band")
    ] = None,
    energy: Annotated[
        float, Help("paper, hermite: what the threshold that finds the gaps keeps", "percent")
    ] = 95.0,
    **further: Annotated[str, Help("also write {}", file="output", each=_MEANINGS)],
) -> None:
    """Hilbert transform and complex-trace attributes that outliers do not spoil.

    method=robust first mends spikes: it learns the spectrum from neighbouring traces, and gives
    each sample Steiner's weight by how well the others predict it. It then mends bursts, swell, hum
    and noisy traces, by predicting each trace from its neighbours along the local slopes. It needs
    no tuning, and leaves clean data alone. The transform of cos is +sin.

    method=paper is Marashly and Dobroka's, as published: it inverts each window for its spectrum,
    as a series of Hermite functions, and inverts back for the quadrature trace. method=hermite runs
    a despiker of ours first, and inverts only where that finds outliers. method=fft is the exact
    conventional transform, with no wrap-around.

    NaN, infinite and masked samples are bridged. Dead traces and mutes stay zero. Name a file
    after an attribute, as in phase=phase.rsf, to get it from the same inversion.
    """
    for name, path in further.items():
        if not path.strip("+-.0123456789") or path in ("y", "n"):
            raise TsingyError(
                f"{name}={path} is no file's name; choose with attr=, turn with angle="
            )
    data = job.input()
    flags = job.side("mask", mask, data, per_trace=True)
    timed = any(ATTRIBUTES[name].needs_interval for name in (attr, *further))
    time = data.header.time_axis(required=timed or any((spectrum, fmax, scale, window)))
    paths = further | {"weight": weight, "spectrum": spectrum}
    names = {"main": attr} | {name: name for name, path in paths.items() if path}
    outputs = {key: _output(job, data, name, paths.get(key)) for key, name in names.items()}
    job.map(
        attributes, data, outputs, by="neighbours", names=names, dt=time.d, t0=time.o,
        method=method, mask=flags, rect1=rect1, angle=angle, mute=mute,
        lateral=lateral, declip=declip,
        fmax=fmax, nbasis=nbasis, scale=scale, window=window, energy=energy,
    )  # fmt: skip
