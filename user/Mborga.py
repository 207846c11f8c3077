"""sfborga"""

from typing import Annotated, Any

import numpy as np

from tsingy import Axis, TsingyError, borga
from tsingy.program import Help, Input, Job, program

_USES = {
    "transform": ("fwidth", "finc", "flo", "fhi", "freqs", "kind", "mute"),
    "denoise": ("fwidth", "finc", "threshold", "radius"),
    "separate": ("fwidth", "finc", "threshold", "perc", "flo", "fhi", "vmax"),
    "whiten": ("fwidth", "finc", "flo", "fhi", "tsmooth", "stab", "trend"),
}


def _numbers(text: str) -> list[float]:
    try:
        return [float(word) for word in text.split(",")]
    except ValueError:
        raise TsingyError(f"freqs={text}: give frequencies in Hz, as in freqs=10,40") from None


def _forward(job: Job, data: Input, freqs: str | None, kind: str, **options: Any) -> None:
    if len(data.axes) == 9:
        raise TsingyError("the input has 9 axes, and none is left for frequency")
    time, chosen = data.axes[0], None if freqs is None else _numbers(freqs)
    band = {key: options[key] for key in ("dt", "fwidth", "finc", "flo", "fhi")}
    centres, fwidth, finc = borga.slicing(time.n, freqs=chosen, **band)
    step = float(centres[1] - centres[0]) if chosen and len(chosen) > 1 else finc
    axis = Axis(len(centres), float(centres[0]), step, "Frequency", data.header.frequency_unit())
    keys: dict[str, Any] = {"borga": kind, "fwidth": fwidth, "finc": finc, "freqs": ""}
    if not (step and np.allclose(axis.values, centres, atol=0)):
        job.warn(f"freqs={freqs} are not evenly spaced, so axis 2 only numbers them")
        axis, keys["freqs"] = Axis(len(centres), label="Slice"), freqs
    keys |= {"label": "Envelope", "cyclic": "n"} if kind == "envelope" else {}
    axes = [time, axis, *data.axes[1:]]
    output = job.output(data, axes=axes, keys=keys, complex_samples=kind == "complex")
    job.note(f"{axis.n} slices, with fwidth={fwidth:g} and finc={finc:g}")
    job.map(borga.transform, data, output, freqs=chosen, kind=kind, **options)


def _inverse(job: Job, data: Input, dt: float) -> None:
    header, axis = data.header, data.header.axis(2)
    if header.get("borga") == "envelope":
        raise TsingyError("envelopes have no phase to invert; make the slices with kind=real")
    listed, finc = header.get("freqs"), header.number("finc", 0) or None
    centres = np.resize(_numbers(listed), axis.n) if listed else axis.values
    axes = [data.axes[0], *(data.axes[2:] or [Axis(1)])]
    output = job.output(data, axes=axes, keys={"borga": "", "freqs": ""})
    job.map(borga.inverse, data, output, by="panels", frequencies=centres, dt=dt, finc=finc)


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
        float | None,
        Help(
            "the lowest slice, or where ground roll or whitening starts", "Hz", unset="0; to suit"
        ),
    ] = None,
    fhi: Annotated[
        float | None,
        Help("the highest slice, or where they end", "Hz", unset="Nyquist; to suit"),
    ] = None,
    freqs: Annotated[str | None, Help("make only these slices, as in 10,40", "Hz")] = None,
    kind: Annotated[str, Help("of slices", choices=("real", "complex", "envelope"))] = "real",
    mute: Annotated[bool, Help("keep the slices zero in mutes; n shows their tails")] = True,
    method: Annotated[
        str,
        Help(
            "slopes predicts along local slopes, envelope judges amplitudes, paper is as published",
            choices=("slopes", "envelope", "paper"),
        ),
    ] = "slopes",
    mask: Annotated[
        str | None, Help("zero at missing samples; one value a sample or a trace", file="input")
    ] = None,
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
        Help(
            "denoise, separate: offsets of one gather, or of all",
            file="input",
            unset="evenly spaced",
        ),
    ] = None,
    vmax: Annotated[
        float | None,
        Help("separate: the ground roll's highest velocity", "offset units/s", unset="to suit"),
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

    mode=denoise mends bursts, swell, hum and noisy traces, on sections and on gathers before or
    after NMO, by predicting each slice from the neighbouring traces along the local slope. Its
    method=envelope, which threshold= or radius= also selects, fits lines across flat gathers.

    mode=separate removes ground roll from shots, raw or gained. It finds the cone of waves that are
    slower than the reflections, and there keeps what the other traces predict along the
    reflections' slopes. Offsets come from offset=, or from an axis 2 that is labelled as offset;
    otherwise the source is found from the data. Its method=envelope, which threshold= or perc= also
    selects, splits off anomalously high amplitudes. Both modes choose their width from each
    gather's spectrum.

    mode=whiten levels the spectrum from flo to fhi at every time, and holds down slices that are
    only white noise. The default band is 5 to 75 Hz at 4 ms, and 5 to 100 Hz at 2 ms.

    method=paper runs any mode as Todorov and Margrave published it. Their transform wraps around,
    and their whitening levels each trace and raises its noise.

    NaN, infinite and masked samples are bridged. Dead traces and mutes stay zero.
    """
    given = dict(locals())
    if inv and mode != "transform":
        raise TsingyError(f"mode={mode} has no inverse; drop inv=y or mode=")
    if noise and mode == "transform":
        raise TsingyError("noise= belongs to mode=denoise, separate or whiten; give one of them")
    used = {"mode", "inv", "noise", "method"}
    used |= {"fwidth", "finc"} if inv else {*_USES[mode], "mask"}
    used |= {"offset"} if mode in ("denoise", "separate") else set()
    for key in main.parameters:
        if key.name not in used and given.get(key.name, key.default) != key.default:
            job.warn(f"{key.name}= has no effect with {'inv=y' if inv else f'mode={mode}'}")
    data = job.input(allow_complex=inv)
    time = data.header.time_axis(required=True)
    if inv:
        return _inverse(job, data, time.d)
    options = {key: given[key] for key in _USES[mode]}
    options |= {"dt": time.d, "mask": job.side("mask", mask, data, per_trace=True)}
    if mode == "transform":
        return _forward(job, data, method="paper" if method == "paper" else "padded", **options)
    if mode == "whiten":
        method = "envelope" if method == "slopes" else method
    else:
        options["offsets"] = job.offsets(offset, data)
    if mode == "separate":
        options["t0"], across = time.o, data.header.axis(2)
        if not offset and "offset" in across.label.lower() and across.n > 1 and across.d:
            options["offsets"] = across.values * (2 if data.header.half_offsets() else 1)
    output, removed = job.output(data), noise and job.output(data, noise)
    function, by = getattr(borga, mode), "traces" if mode == "whiten" else "gathers"
    return job.map(function, data, output, by=by, residual=removed, method=method, **options)
