"""sfgabor"""

import math
from collections.abc import Iterator
from functools import partial
from typing import Annotated, Any

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._missing import missing_message
from tsingy.dsp._samples import real_samples
from tsingy.gabor._bank import Bank
from tsingy.gabor._functions import POOLED, analyse, check_choice
from tsingy.io._axis import Axis
from tsingy.io._header import MAX_AXES, Value
from tsingy.io._reader import Reader
from tsingy.picking._applying import project_section
from tsingy.picking._model import Model
from tsingy.program._gabor import Directions, Scales, Sigma, Template, Window, model_for
from tsingy.program._job import Job, blocks_of
from tsingy.program._loop import Block, Shape, Work, panel_blocks
from tsingy.program._parameters import Help
from tsingy.program._program import program

_BLOCK_VALUES = 1 << 21  # of the output
_LABELS = {
    "responses": "Gabor response",
    "spectrogram": "Amplitude",
    **{name: f"Gabor {name}" for name in POOLED},
    "freq": "Frequency",
    "lda": "Discriminant",
}


def _analyse(data: Array, **options: Any) -> Block:
    samples = real_samples(data)
    return Block({"main": analyse(samples, **options)}, {"missing": int(np.isnan(samples).sum())})


def _project(data: Array, *, model: Model, chosen: slice) -> Block:
    samples = real_samples(data)
    values = np.array([project_section(section, model)[:, chosen] for section in samples])
    return Block({"main": values}, {"missing": int(np.isnan(samples).sum())})


def _blocks(data: Reader, growth: int) -> Iterator[Shape]:
    """Blocks of traces whose output is of a modest size."""
    samples = data.axes[0].n
    traces, step = data.size // samples, max(1, _BLOCK_VALUES // (samples * max(growth, 64)))
    return ((1, min(step, traces - first), samples) for first in range(0, traces, step))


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
    scale: Annotated[int | None, Help("one scale, from 0, the finest", unset="all")] = None,
    direction: Annotated[int | None, Help("one direction, from 0, along time", unset="all")] = None,
    window: Window = 32,
    template: Template = 16,
    scales: Scales = 4,
    directions: Directions = 6,
    sigma: Sigma = math.pi,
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
    per_unit = data.header.axis(1).unit in ("m", "km", "ft")
    hertz = f"1/{data.header.axis(1).unit}" if per_unit else "Hz"
    work: Work
    if model:
        trained = model_for(job, model, data)
        count = len(trained._arrays["projection"])
        if component is not None and component >= count:
            raise TsingyError(f"component={component}, but the model's are 0 to {count - 1}")
        added = [Axis(count, label="Component")] * (component is None)
        chosen = slice(None) if component is None else slice(component, component + 1)
        work, shapes = partial(_project, model=trained, chosen=chosen), panel_blocks(data.axes)
    else:
        bank = Bank(window, template, scales, directions, sigma)
        check_choice(bank, scale, direction)
        dt = data.header.time_axis(required=attr == "freq" or attr not in POOLED).d
        added = [Axis(bank.frequencies, 0, 1 / (window * dt), "Frequency", hertz)]
        added *= attr not in POOLED
        if attr == "responses":
            added += [Axis(directions, 0, 180 / directions, "Direction", "deg")] * (
                direction is None
            )
            added += [Axis(scales, label="Scale")] * (scale is None)
        work = partial(_analyse, name=attr, bank=bank, scale=scale, direction=direction, dt=dt)
        shapes = _blocks(data, math.prod(axis.n for axis in added))
    axes = [data.axes[0], *added, *data.axes[1:]]
    if len(axes) > MAX_AXES:
        raise TsingyError(f"the output would have {len(axes)} axes, over {MAX_AXES}; merge some")
    units = {"freq": hertz, "direction": "deg", "scale": "", "lda": ""}
    keys: dict[str, Value] = {"label": _LABELS[attr], "cyclic": "y" if attr == "direction" else "n"}
    keys["unit"] = units.get(attr, data.header.get("unit"))
    output = job.output(data, axes=axes, keys=keys)
    counts = job.stream(work, shapes, {"data": blocks_of(data)}, {"main": output})
    if counts["missing"]:
        job.warn(missing_message(counts["missing"]))
