"""Picking and projecting: what a caller gives, checked, and the sections as tasks."""

import itertools
import math
from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tsingy._errors import TsingyError
from tsingy._notices import notice
from tsingy._types import Array
from tsingy.dsp._checks import check_choice
from tsingy.dsp._method import method
from tsingy.dsp._samples import Unread, real_samples
from tsingy.dsp._threads import in_parallel, thread_count
from tsingy.picking._applying import followed, projected, trace_by_trace
from tsingy.picking._continuous import Found
from tsingy.picking._learning import Mapper, on_threads
from tsingy.picking._model import Model
from tsingy.picking._paths import ordered
from tsingy.picking._recipe import DEFAULTS
from tsingy.picking._section import panels

_MOST_DRIFT = 0.05  # samples, between the data's time axis and the model's
_Section = Array | Unread
_Task = tuple[_Section, Array, _Section | None]  # a section, its seeds, and the one it is tied to


class Picks(NamedTuple):
    """Horizons, as two arrays of shape (..., horizons, traces) that are NaN on dead traces.

    Attributes
    ----------
    times
        In the unit of `dt`, and like any coordinate in double precision. NaN where a horizon is
        absent.
    confidence
        The chance that a continuous pick is within 2 samples of the horizon; 0 where it is absent.
        Trace by trace, it only ranks the picks.
    """

    times: Array
    confidence: Array


def _check_sampling(samples: int, model: Model, t0: float, dt: float) -> None:
    drift = abs(t0 - model.t0) + samples * abs(dt - model.dt)
    if samples != model.samples or not drift <= _MOST_DRIFT * model.dt:
        raise TsingyError(
            f"the data are sampled with n1={samples} o1={t0:g} d1={dt:g}, but the model with "
            f"n1={model.samples} o1={model.t0:g} d1={model.dt:g}; resample or window the data to "
            "match, or train again"
        )


def _seed_samples(seeds: Array, model: Model, t0: float, dt: float) -> Array:
    """`seeds` in samples, as (sections, horizons, traces), if they lie in the data and in order."""
    names, order = model.names, model._arrays["order"]
    if seeds.ndim < 2 or seeds.shape[-2] != len(names) or not seeds.size:
        raise TsingyError(
            f"the seeds have shape {seeds.shape}; give (..., {len(names)} horizons, traces)"
        )
    seeds = seeds.reshape(-1, *seeds.shape[-2:]).astype(float)
    places, where = (seeds - t0) / dt, "on trace {} of section {}, counting from 0".format
    for line, k, x in np.argwhere((places < -0.501) | (places > model.samples - 0.499))[:1]:
        raise TsingyError(
            f"the seed of horizon {names[k]} at {seeds[line, k, x]:g}, {where(x, line)}, is "
            f"outside the time range of {t0:g} to {t0 + dt * (model.samples - 1):g}; correct it"
        )
    downward = seeds[:, order]
    for line, k, x in np.argwhere(downward < np.fmax.accumulate(downward, axis=1))[:1]:
        upper = np.nanargmax(downward[line, :k, x])
        raise TsingyError(
            f"the seeds of horizons {names[order[upper]]} at {downward[line, upper, x]:g} and "
            f"{names[order[k]]} at {downward[line, k, x]:g} cross {where(x, line)}; correct one"
        )
    return np.asarray(places.clip(0, model.samples - 1))


def _checked(sections: ArrayLike) -> Iterable[_Section]:
    """The sections in one item of an iterator. One that is unread is left for its worker."""
    if isinstance(sections, Unread):
        return [sections]
    return map(real_samples, panels(sections, "sections"))


def _tasks(
    sections: Iterable[_Section], seeds: Array | None, model: Model, lines: int
) -> Iterator[_Task]:
    """Each section's task. It is tied to the next, unless it ends a cube of so many `lines`."""
    count = 0
    for count, (one, after) in enumerate(itertools.pairwise(itertools.chain(sections, [None])), 1):
        assert one is not None
        if after is not None and after.shape != one.shape:
            raise TsingyError(f"the sections have shapes {one.shape} and {after.shape}; give one")
        if seeds is not None and (count > len(seeds) or seeds.shape[-1] != one.shape[0]):
            raise TsingyError(
                f"the seeds are for {len(seeds)} sections of {seeds.shape[-1]} traces, which "
                f"leaves out section {count - 1} of {one.shape[0]}; give them in the picks' shape"
            )
        shape = len(model.names), one.shape[0]
        own = np.full(shape, np.nan) if seeds is None else seeds[count - 1]
        yield one, own, after if not lines or count % lines else None
    if not count or (seeds is not None and count != len(seeds)):
        raise TsingyError(f"there are {count} sections; give one or more, and seeds for as many")


def _work(task: _Task, model: Model, path: str) -> tuple[Array, ...]:
    """What is `Found` on a section, then the steps to the next and the trust in them."""
    section, seeds, after = task
    samples = real_samples(section)
    found = trace_by_trace(samples, model) if path == "trace" else followed(samples, seeds, model)
    if after is None:
        return *found, *np.zeros((2, *seeds.shape), "f4")
    from tsingy.picking._cube import steps_to

    return *found, *steps_to(samples, real_samples(after), found.times)


def _way(model: Model, method: str | None, path: str | None, *, ours: bool, subsample: bool) -> str:
    """The path. `ours` says that something is asked for that needs a continuous one."""
    check_choice("method", chosen := method or model._recipe.method, [*DEFAULTS])
    way = path or ("trace" if chosen == "paper" else "continuous")
    check_choice("path", way, ("continuous", "trace"))
    if method == "paper" and (way != "trace" or subsample or ours):
        raise TsingyError("the paper picks whole samples, trace by trace; leave out method=paper")
    if ours and way == "trace":
        raise TsingyError("seeds and dim=3 need a continuous path; give path=continuous")
    if method == "paper" and not model._recipe.paper:
        notice(_not_the_papers)
    return way


def _not_the_papers() -> str:
    return "the model was not trained with method=paper, so only the path is the paper's"


@method
def pick(
    sections: ArrayLike | Iterator[ArrayLike],
    model: Model,
    *,
    dt: float,
    t0: float = 0.0,
    method: str | None = None,
    path: str | None = None,
    subsample: bool = False,
    dim: int = 2,
    seeds: ArrayLike | None = None,
    fill: bool = False,
    mask: ArrayLike | None = None,
    nthreads: int = 1,
    mapper: Mapper | None = None,
) -> Picks:
    """Pick a model's horizons.

    Parameters
    ----------
    sections
        Of shape (..., traces, samples); or an iterator of sections, of which only a few are held.
    dt, t0
        Their time axis, which must be the model's.
    method
        ``"steered"`` or ``"paper"``, which sets the `path`; by default the model's own.
    path
        ``"continuous"`` follows the local slope, keeps the horizons in order, and passes through
        the training picks on any trace that had them. ``"trace"`` takes the likeliest sample of
        each trace, as Xiong et al. do.
    subsample
        Let picks lie between samples.
    dim
        2 picks each section by itself. 3 takes them as neighbouring lines of a cube, and ties them.
    seeds
        Times that the picks must pass through, in the picks' shape, and NaN elsewhere.
    fill
        Pick every live trace, even where a horizon seems absent.
    mask, nthreads
        Zero at missing samples, one value a sample or a trace; the threads, 0 for every core.
    mapper
        Stands in for the threads, as for `train`.

    Examples
    --------
    >>> import tsingy
    >>> from tsingy.synthetic import faulted_survey
    >>> data, true = faulted_survey([0, 1], traces=40, samples=160, horizons=2, period=10)
    >>> model = tsingy.picking.train(data[0], true[0], dt=1, examples=500)
    >>> times, confidence = pick(data[1], model, dt=1)
    """
    if dim not in (2, 3):
        raise TsingyError(f"dim={dim}; give 2 for sections, or 3 for a cube")
    way = _way(model, method, path, ours=dim == 3 or seeds is not None, subsample=subsample)
    shape: tuple[int, ...]
    stream: Iterator[_Section]
    if isinstance(sections, Iterator):
        if mask is not None:
            raise TsingyError("a mask needs the sections as one array; put NaN at missing samples")
        shape, stream = (-1,), itertools.chain.from_iterable(map(_checked, sections))
    else:
        data = real_samples(sections, mask)
        shape, stream = data.shape[:-2], panels(data, "sections")
    head = list(itertools.islice(stream, 1))
    _check_sampling(head[0].shape[1] if head else model.samples, model, t0, dt)
    given = None if seeds is None else _seed_samples(real_samples(seeds), model, t0, dt)
    lines = max((1, *shape)[-1], 0) if dim == 3 else 1
    tasks = _tasks(itertools.chain(head, stream), given, model, lines)
    mapper = mapper or partial(on_threads, thread_count(nthreads))
    results = mapper(partial(_work, model=model, path=way), tasks)
    *parts, steps, trust = map(np.array, zip(*results, strict=True))
    found = Found(*parts)
    if dim == 3:
        from tsingy.picking._cube import tied

        found = tied(found, steps, trust)
    times, gone = found.times if subsample else np.rint(found.times), found.absent & (not fill)
    times, dead = np.where(gone, np.nan, times), np.isnan(found.times)
    if way != "trace":
        pins = np.where(dead, np.nan, math.nan if given is None else given)
        times = ordered(times, pins if subsample else np.rint(pins), model._arrays, model.samples)
        times = np.where(np.isnan(pins), times, pins)
    precision = getattr(head[0], "dtype", np.float32)
    confidence = np.where(dead, np.nan, found.confidence * ~found.absent).astype(precision)
    shape = (*shape, *times.shape[1:])
    return Picks(t0 + dt * times.reshape(shape), confidence.reshape(shape))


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

    Examples
    --------
    >>> import tsingy
    >>> from tsingy.synthetic import faulted_survey
    >>> data, true = faulted_survey([0, 1], traces=40, samples=160, horizons=2, period=10)
    >>> model = tsingy.picking.train(data[0], true[0], dt=1, examples=500)
    >>> project(data[1], model, dt=1).shape
    (40, 2, 160)
    """
    if component is not None and component not in range(model.components):
        raise TsingyError(f"component={component}, but the model's are 0 to {model.components - 1}")
    data, kept = real_samples(sections, mask), slice(None) if component is None else int(component)
    _check_sampling(data.shape[-1], model, t0, dt)
    each = list(panels(data, "sections"))
    results = np.array(in_parallel(lambda one: projected(one, model)[:, kept], each, nthreads))
    return results.reshape(*data.shape[:-2], *results.shape[1:])
