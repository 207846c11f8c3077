"""A model at work on sections. Features exist for a few traces at a time."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tsingy._errors import TsingyError
from tsingy._notices import notice
from tsingy._types import Array
from tsingy.dsp._checks import check_choice
from tsingy.dsp._method import method
from tsingy.dsp._mutes import mutes
from tsingy.dsp._samples import real_samples
from tsingy.dsp._threads import in_parallel
from tsingy.picking._features import channels, everywhere, reduced
from tsingy.picking._model import Model, logits
from tsingy.picking._paths import continuous, trace_by_trace
from tsingy.picking._recipe import DEFAULTS
from tsingy.picking._section import Section, live_traces, panels

_BATCH_SAMPLES = 1 << 12  # whose features stay in the cache
_MOST_DRIFT = 0.05  # samples, between the data's time axis and the model's


class Picks(NamedTuple):
    """Horizons, as two arrays of shape (..., horizons, traces) that are NaN on dead traces.

    Attributes
    ----------
    times
        In the unit of `dt`, and like any coordinate in double precision.
    confidence
        From 0 to 1. It ranks picks for checking, and is not a calibrated probability.
    """

    times: Array
    confidence: Array


def _batches(section: Section, model: Model) -> Iterator[tuple[slice, Array]]:
    step = max(1, _BATCH_SAMPLES // model.samples)
    for first in range(0, section.live.size, step):
        traces = slice(first, first + step)
        yield traces, channels(section, traces, model._recipe)


def _pick(samples: Array, model: Model, path: str, subsample: bool) -> Array:
    """The picks, in samples, and their confidence: (2, horizons, traces), NaN on dead traces."""
    result = np.full((2, len(model.names), len(samples)), np.nan)
    if not live_traces(samples).any():
        return result
    section, arrays = Section(samples), model._arrays
    bands = arrays["bands"]  # the times that are searched for each horizon
    odds = [np.empty((section.live.size, stop - first), "f4") for first, stop in bands]
    for traces, planes in _batches(section, model):
        for kept, values, band in zip(odds, logits(model, planes, bands), bands, strict=True):
            kept[traces] = values[:, band[0] : band[1]]
    if path == "trace":
        paths = list(map(trace_by_trace, odds, bands[:, 0]))
    else:
        paths = continuous(odds, section, arrays)
    times = np.array([each.fine if subsample else each.times for each in paths])
    if path != "trace":  # horizons that touch may have been refined past each other
        times[arrays["order"]] = np.maximum.accumulate(times[arrays["order"]])
    result[..., section.live] = times, [each.confidence for each in paths]
    return result


def _project(samples: Array, model: Model) -> Array:
    """The features in the model's discriminants: (traces, components, samples)."""
    arrays = model._arrays
    result = np.zeros((len(samples), model.components, model.samples), samples.dtype)
    if live_traces(samples).any():
        section = Section(samples)
        for traces, planes in _batches(section, model):
            values = reduced(everywhere(planes, arrays["columns"]), arrays, lda=True, time=False)
            result[section.live[traces]] = values.transpose(1, 0, 2)
        result *= ~mutes(samples)[:, None]
    return result


def _each_section(
    work: Callable[[Array], Array], data: Array, model: Model, t0: float, dt: float, nthreads: int
) -> Array:
    each, samples = list(panels(data, "sections")), data.shape[-1]
    drift = abs(t0 - model.t0) + samples * abs(dt - model.dt)
    if samples != model.samples or not drift <= _MOST_DRIFT * model.dt:
        raise TsingyError(
            f"the data are sampled with n1={samples} o1={t0:g} d1={dt:g}, but the model with "
            f"n1={model.samples} o1={model.t0:g} d1={model.dt:g}; resample or window the data to "
            "match, or train again"
        )
    results = np.array(in_parallel(work, each, nthreads))
    return results.reshape(*data.shape[:-2], *results.shape[1:])


def _not_the_papers() -> str:
    return "the model was not trained with method=paper, so only the path is the paper's"


@method
def pick(
    sections: ArrayLike,
    model: Model,
    *,
    dt: float,
    t0: float = 0.0,
    method: str | None = None,
    path: str | None = None,
    subsample: bool = False,
    mask: ArrayLike | None = None,
    nthreads: int = 1,
) -> Picks:
    """Pick a model's horizons.

    Parameters
    ----------
    sections
        Of shape (..., traces, samples). Each is picked by itself.
    dt, t0
        Their time axis, which must be the model's.
    method
        ``"steered"`` or ``"paper"``, which sets the `path`; by default the model's own.
    path
        ``"continuous"`` follows the local slope, and keeps the horizons in order. ``"trace"`` takes
        the likeliest sample of each trace, as Xiong et al. do.
    subsample
        Let picks lie between samples.
    mask, nthreads
        Zero at missing samples, one value a sample or a trace; the threads, 0 for every core.
    """
    check_choice("method", chosen := method or model._recipe.method, [*DEFAULTS])
    way = path or ("trace" if chosen == "paper" else "continuous")
    check_choice("path", way, ("continuous", "trace"))
    if method == "paper" and (way != "trace" or subsample):
        raise TsingyError("the paper picks whole samples, trace by trace; leave out method=paper")
    if method == "paper" and not model._recipe.paper:
        notice(_not_the_papers)
    data = real_samples(sections, mask)
    both = _each_section(lambda s: _pick(s, model, way, subsample), data, model, t0, dt, nthreads)
    return Picks(t0 + dt * both[..., 0, :, :], both[..., 1, :, :].astype(data.dtype))


@method
def project(
    sections: ArrayLike,
    model: Model,
    *,
    dt: float,
    t0: float = 0.0,
    component: int | None = None,
    mask: ArrayLike | None = None,
    nthreads: int = 1,
) -> Array:
    """The features of every sample, along the directions that best tell a model's horizons apart.

    The arguments are those of `pick`. Every model has a projection, whether or not it picks by it.
    `component` takes one alone, counted from 0, the best, and drops its axis.

    Returns
    -------
    numpy.ndarray
        Of shape (..., traces, components, samples), in standard deviations of the training
        examples. Mutes and dead traces are zero.
    """
    if component is not None and component not in range(model.components):
        raise TsingyError(f"component={component}, but the model's are 0 to {model.components - 1}")
    data, kept = real_samples(sections, mask), slice(None) if component is None else int(component)
    return _each_section(lambda s: _project(s, model)[:, kept], data, model, t0, dt, nthreads)
