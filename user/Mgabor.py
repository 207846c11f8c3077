"""sfgabor"""

import math
from typing import Annotated, Any, Literal

from tsingy import Axis, TsingyError, gabor, picking
from tsingy.program import Help, Job, program

_LABELS = {
    "responses": "Gabor response",
    "spectrogram": "Amplitude",
    **{name: f"Gabor {name}" for name in ("mean", "rms", "max", "freq", "scale", "direction")},
    "freq": "Frequency",
    "lda": "Discriminant",
}


@program(
    synopsis="< traces.rsf > gabor.rsf [attr=responses] [scale=] [direction=] [model=]",
    example="sfgabor < line.rsf attr=mean scale=2 template=32 > texture.rsf",
)
def main(
    job: Job,
    *,
    attr: Annotated[
        str | None, Help("what to write", choices=[*_LABELS], unset="responses; lda with model=")
    ] = None,
    method: Annotated[
        Literal["paper"], Help("the spectrogram and the responses are always Xiong et al.'s")
    ] = "paper",
    scale: Annotated[int | None, Help("one scale, from 0, the finest", unset="all")] = None,
    direction: Annotated[int | None, Help("one direction, from 0, along time", unset="all")] = None,
    window: Annotated[
        int, Help("length of the Hamming window", "samples", least=2, most=1024)
    ] = 32,
    template: Annotated[
        int, Help("side of the wavelets, such as 8, 16 or 32", "samples", least=1, most=1024)
    ] = 16,
    scales: Annotated[int, Help("number of scales, half an octave apart", least=1, most=16)] = 4,
    directions: Annotated[int, Help("number of directions over 180 degrees", least=1, most=64)] = 6,
    sigma: Annotated[
        float, Help("radius of a wavelet's Gaussian", "radians", least=0.1, most=100)
    ] = math.pi,
    model: Annotated[str | None, Help("from sfgabortrain, for attr=lda", file="input")] = None,
    component: Annotated[
        int | None, Help("one component of attr=lda, from 0, the best", least=0, unset="all")
    ] = None,
) -> None:
    """Spectrogram of each trace, and its 2-D Gabor wavelet responses.

    attr=spectrogram has the axes time, frequency, then the input's others. attr=responses is the
    modulus of that picture convolved with each wavelet, with the axes time, frequency, direction,
    scale, then the others: 408 times the input by default. scale= and direction= each take one, and
    drop its axis.

    attr=mean, rms and max pool the responses to the input's own shape. So do freq, scale and
    direction, which are the responses' centroids along those axes.

    attr=lda is the projection that best tells a trained model's horizons apart, with the axes time,
    component, then the others. The model brings its own feature settings.

    NaN and infinite samples are bridged. Dead traces and mutes stay zero.
    """
    attr = attr or ("lda" if model else "responses")
    if (attr == "lda") != bool(model) or (component is not None and not model):
        raise TsingyError("attr=lda needs model=, and model= and component= need attr=lda")
    data = job.input()
    time = data.header.time_axis(required=attr in ("responses", "spectrogram", "freq"))
    hertz = data.header.frequency_unit()
    added = [Axis(window // 2 + 1, 0, 1 / (window * time.d), "Frequency", hertz)]
    options: dict[str, Any] = {"window": window, "template": template, "sigma": sigma}
    options |= {"scales": scales, "directions": directions, "scale": scale, "direction": direction}
    function: Any
    if model:
        job.protect(model)
        trained = picking.Model.load(model)
        function, added = picking.project, [Axis(trained.components, label="Component")]
        options = {
            "model": trained,
            "dt": time.d,
            "t0": time.o,
            "component": component,
            "by": "panels",
        }
        added *= component is None
    elif attr == "spectrogram":
        function, options = gabor.spectrogram, {"window": window}
    elif attr == "responses":
        function = gabor.responses
        added += [Axis(directions, 0, 180 / directions, "Direction", "deg")] * (direction is None)
        added += [Axis(scales, label="Scale")] * (scale is None)
    else:
        function, added, options = gabor.attribute, [], options | {"name": attr, "dt": time.d}
    axes = [data.axes[0], *added, *data.axes[1:]]
    if len(axes) > 9:
        raise TsingyError(f"the output would have {len(axes)} axes, over 9; merge some")
    units = {"freq": hertz, "direction": "deg", "scale": "", "lda": ""}
    keys = {"label": _LABELS[attr], "cyclic": "y" if attr == "direction" else "n"}
    keys["unit"] = units.get(attr, data.header.get("unit"))
    job.map(function, data, job.output(data, axes=axes, keys=keys), **options)
