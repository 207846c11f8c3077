"""Training and picking as plain functions of arrays."""

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._checks import check_choice
from tsingy.dsp._samples import real_samples
from tsingy.gabor._bank import Bank
from tsingy.picking._applying import PATHS, pick_section, project_section
from tsingy.picking._model import Model, check_sampling
from tsingy.picking._recipe import EXAMPLES, Recipe
from tsingy.picking._training import learn

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class Picks(NamedTuple):
    """Horizons, as two arrays of shape (..., horizons, traces) that are NaN on dead traces.

    Attributes
    ----------
    times
        In the unit of `dt`.
    confidence
        From 0 to 1. It ranks picks for checking, and is not a calibrated probability.
    """

    times: Array
    confidence: Array


def _panels(values: Any, what: str) -> list[Array]:
    """The 2-D arrays in an array, or in a list of them, whose widths may differ."""
    if isinstance(values, list | tuple) and values and np.ndim(values[0]) >= 2:
        return [panel for each in values for panel in _panels(each, what)]
    array = np.asanyarray(values)
    if array.ndim < 2 or not array.size:
        raise TsingyError(
            f"the {what} have shape {array.shape}; give at least two axes, none empty"
        )
    return list(array.reshape(-1, *array.shape[-2:]))


def _in_samples(sections: list[Array], picks: list[Array], t0: float, dt: float) -> list[Array]:
    if len(picks) != len(sections):
        raise TsingyError(f"there are {len(sections)} sections but picks for {len(picks)}")
    result, samples = [], sections[0].shape[1]
    for number, (section, times) in enumerate(zip(sections, picks, strict=True)):
        if section.shape[1] != samples or times.shape != (len(picks[0]), len(section)):
            raise TsingyError(
                f"section {number} has shape {section.shape} and its picks {times.shape}; give "
                f"(traces, {samples}) and ({len(picks[0])}, traces)"
            )
        places = (real_samples(times).astype(float) - t0) / dt
        for time in times[(places < -0.501) | (places > samples - 0.499)][:1]:
            raise TsingyError(
                f"section {number} has a pick at {time:g}, outside the time range of {t0:g} to "
                f"{t0 + dt * (samples - 1):g}; correct it, or give NaN"
            )
        result.append(places.clip(0, samples - 1).astype("f4"))
    return result


def train(
    sections: "ArrayLike | Sequence[ArrayLike]",
    picks: "ArrayLike | Sequence[ArrayLike]",
    *,
    dt: float,
    t0: float = 0.0,
    names: Sequence[str] | None = None,
    features: str = "gabor",
    classifier: str = "mlp",
    context: bool = True,
    time: bool = True,
    lda: bool = False,
    dims: int | None = None,
    shrinkage: float = 0.1,
    examples: int = EXAMPLES,
    seed: int = 0,
    window: int = 32,
    template: int = 16,
    scales: int = 4,
    directions: int = 6,
    sigma: float = math.pi,
    progress: Callable[[float], object] | None = None,
) -> Model:
    """Learn horizons from interpreted sections.

    Parameters
    ----------
    sections
        Of shape (..., traces, samples), or a list of sections, whose widths may differ.
    picks
        Their times, as (..., horizons, traces) or such a list. NaN is no pick; most may be.
    dt, t0
        The sampling interval and the first sample's time, in the unit of the picks. The programs
        use seconds.
    names
        The horizons' names; by default their numbers from 1.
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
    progress
        Called with each further share of the work that is done; the shares add up to 1.
    """
    bank = Bank(window, template, scales, directions, sigma)
    recipe = Recipe(features, classifier, context, time, lda, dims, shrinkage, examples, seed, bank)
    if not (0 < dt < math.inf and math.isfinite(t0)):
        raise TsingyError(f"dt={dt}, t0={t0}; give a positive interval and a finite origin")
    panels = _panels(sections, "sections")
    places = _in_samples(panels, _panels(picks, "picks"), t0, dt)
    titles = [str(name) for name in (range(1, len(places[0]) + 1) if names is None else names)]
    if len(set(titles)) != len(titles) or len(titles) != len(places[0]):
        raise TsingyError(f"names={titles}; give {len(places[0])} that differ, one a horizon")
    return learn(
        map(real_samples, panels),
        places,
        titles,
        (panels[0].shape[1], float(t0), float(dt)),
        recipe,
        lambda work, tasks: (work(**task) for task in tasks),
        progress or (lambda share: None),
    )


def _each_section(
    work: Callable[[Array], Array], sections: "ArrayLike", model: Model, t0: float, dt: float
) -> Array:
    array = np.asanyarray(sections)
    panels = _panels(array, "sections")
    check_sampling(model, array.shape[-1], t0, dt)
    results = np.array([work(real_samples(panel)) for panel in panels])
    return results.reshape(*array.shape[:-2], *results.shape[1:])


def pick(
    sections: "ArrayLike",
    model: Model,
    *,
    dt: float,
    t0: float = 0.0,
    path: str = "continuous",
    subsample: bool = False,
) -> Picks:
    """Pick a model's horizons.

    Parameters
    ----------
    sections
        Of shape (..., traces, samples). Each is picked by itself.
    dt, t0
        Their time axis, which must be the model's.
    path
        ``"continuous"`` follows the local slope, and keeps the horizons in order. ``"trace"`` takes
        the likeliest sample of each trace, as Xiong et al. do.
    subsample
        Let picks lie between samples.
    """
    check_choice("path", path, PATHS)
    both = _each_section(lambda s: pick_section(s, model, path, subsample), sections, model, t0, dt)
    return Picks(t0 + dt * both[..., 0, :, :], both[..., 1, :, :])


def project(sections: "ArrayLike", model: Model, *, dt: float, t0: float = 0.0) -> Array:
    """The features of every sample, along the directions that best tell a model's horizons apart.

    The arguments are those of `pick`. Every model has a projection, whether or not it picks by it.

    Returns
    -------
    numpy.ndarray
        Of shape (..., traces, components, samples), in standard deviations of the training
        examples. Mutes and dead traces are zero.
    """
    return _each_section(lambda section: project_section(section, model), sections, model, t0, dt)
