"""Learning horizons from interpreted sections: what a caller gives, checked."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._checks import check_choice
from tsingy.dsp._method import method
from tsingy.dsp._samples import real_samples
from tsingy.dsp._threads import thread_count
from tsingy.gabor._bank import Bank
from tsingy.picking._learning import Mapper, learn, on_threads
from tsingy.picking._model import Model
from tsingy.picking._recipe import DEFAULTS, Recipe
from tsingy.picking._section import panels


def _in_samples(times: Array, number: int, samples: int, t0: float, dt: float) -> Array:
    places = (real_samples(times).astype(float) - t0) / dt
    for time in times[(places < -0.501) | (places > samples - 0.499)][:1]:
        raise TsingyError(
            f"section {number} has a pick at {time:g}, outside the time range of {t0:g} to "
            f"{t0 + dt * (samples - 1):g}; correct it, or give NaN"
        )
    return np.asarray(places.clip(0, samples - 1), "f4")


def _checked(sections: Iterable[Array], picks: list[Array], samples: int) -> Iterator[Array]:
    """Each section in turn, if it fits its picks."""
    count = 0
    for count, section in enumerate(sections, 1):
        for own in picks[count - 1 : count]:
            if section.shape != (own.shape[1], samples):
                raise TsingyError(
                    f"section {count - 1} has shape {section.shape} and its picks {own.shape}; "
                    f"give (traces, {samples}) and (horizons, traces)"
                )
            yield real_samples(section)
    if count != len(picks):
        raise TsingyError(f"there are {count} sections but picks for {len(picks)}")


@method
def train(
    sections: ArrayLike | Iterable[ArrayLike],
    picks: ArrayLike | Sequence[ArrayLike],
    *,
    dt: float,
    t0: float = 0.0,
    names: Sequence[str] | None = None,
    method: str = "steered",
    features: str = "gabor",
    classifier: str | None = None,
    context: bool | None = None,
    time: bool | None = None,
    lda: bool | None = None,
    dims: int | None = None,
    shrinkage: float = 0.1,
    examples: int | None = None,
    seed: int = 0,
    window: int = 32,
    template: int = 16,
    scales: int = 4,
    directions: int = 6,
    sigma: float = math.pi,
    mask: ArrayLike | None = None,
    nthreads: int = 1,
    mapper: Mapper | None = None,
    progress: Callable[[float], object] | None = None,
) -> Model:
    """Learn horizons from interpreted sections.

    Parameters
    ----------
    sections
        Of shape (..., traces, samples), or a list or iterator of sections of any widths.
    picks
        Their times, as (..., horizons, traces) or such a list. NaN is no pick; most may be.
    dt, t0
        The sampling interval and the first sample's time, in the unit of the picks. The programs
        use seconds.
    names
        The horizons' names; by default their numbers from 1.
    method
        ``"steered"``, ours, defaults to ``classifier="mlp"``, `context`, `time` and 100000
        `examples`. ``"paper"`` is Xiong et al.'s: every Gabor response at every frequency, and by
        default `lda`, an exact ``"svm"`` and 12000 `examples`. It has no context, time or "mlp".
    features
        ``"amplitude"``; ``"spectrogram"``, which adds to it; or ``"gabor"``, which adds to both.
    classifier
        ``"mlp"``; ``"svm"``, ``"rf"`` or ``"xgboost"`` (extra ``ml``); or ``"drsn"`` (``deep``).
    context
        Add features from neighbouring traces, averaged along the local slope.
    time
        Use a sample's time as a feature, and search for a horizon near its training times only.
    lda
        Give the classifier the features' projection (see `project`) in their place.
    dims
        The projection's dimensions. LDA gives one a horizon, the default; any more are principal
        components.
    shrinkage
        How far LDA's within-class scatter is drawn toward a sphere, from 0 to 1.
    examples
        About how many samples to learn from, at most. Time and memory follow it, not the survey.
    seed
        The same seed and data give the same model.
    window, template, scales, directions, sigma
        As for `tsingy.gabor.responses`.
    mask, nthreads
        As for `pick`.
    mapper
        Stands in for the threads: a function like `map`, such as a program's ``job.each``.
    progress
        Called with each further share of the work that is done; the shares add up to 1.

    Examples
    --------
    >>> from tsingy.synthetic import faulted_survey
    >>> data, true = faulted_survey([0, 1], traces=40, samples=160, horizons=2, period=10)
    >>> train(data, true, dt=1, names=["top", "base"], examples=500).names
    ('top', 'base')
    """
    check_choice("method", method, [*DEFAULTS])
    given: dict[str, Any] = {"classifier": classifier, "context": context, "time": time}
    given |= {"lda": lda, "examples": examples, "features": features, "shrinkage": shrinkage}
    options = DEFAULTS[method] | {key: value for key, value in given.items() if value is not None}
    bank = Bank(window, template, scales, directions, sigma)
    recipe = Recipe(method=method, dims=dims, seed=seed, bank=bank, **options)
    if not (0 < dt < math.inf and math.isfinite(t0)):
        raise TsingyError(f"dt={dt}, t0={t0}; give a positive interval and a finite origin")
    if mask is not None:
        if not hasattr(sections, "shape"):
            raise TsingyError("a mask needs the sections as one array; put NaN at missing samples")
        sections = real_samples(np.asanyarray(sections), mask)
    stream = panels(sections, "sections")
    head, times = list(itertools.islice(stream, 1)), list(panels(picks, "picks"))
    if not head or len({len(each) for each in times}) != 1:
        raise TsingyError("give at least one section, and the same horizons for each")
    axis = head[0].shape[1], float(t0), float(dt)
    places = [_in_samples(each, number, *axis) for number, each in enumerate(times)]
    titles = [str(name) for name in (range(1, len(places[0]) + 1) if names is None else names)]
    if len(set(titles)) != len(titles) or len(titles) != len(places[0]):
        raise TsingyError(f"names={titles}; give {len(places[0])} that differ, one a horizon")
    checked = _checked(itertools.chain(head, stream), places, axis[0])
    mapper = mapper or partial(on_threads, thread_count(nthreads))
    return learn(checked, places, titles, axis, recipe, mapper, progress or (lambda share: None))
