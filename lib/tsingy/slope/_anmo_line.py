"""Automatic NMO of a stream of gathers, by any method."""

import itertools
import math
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from tsingy._errors import TsingyError
from tsingy._notices import notice
from tsingy._types import Array
from tsingy.dsp._checks import check_choice, check_positive
from tsingy.dsp._samples import as_array, real_samples, recorded
from tsingy.moveout._gather import Gather
from tsingy.moveout._line import Each, Result, analysed, scan_image
from tsingy.moveout._settings import Settings
from tsingy.slope._flatten import VELOCITIES, Flattener

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

METHODS = ("scan", "event", "point", "paper")
_OF_SCANS = ("vnmo", "eta", "confidence", "scan")
_TRIALS = 200  # velocities in the picture of a scan
_MARGIN = 1.5  # the factor by which they reach beyond the first gather's picks


class _Five(NamedTuple):
    flat: Array
    slope: Array
    vel: Array
    vstack: Array
    vint: Array


class Moveout(_Five):
    """The results of `anmo`: a tuple of the first five, and the others by name alone.

    Velocities are in units of offset per second. What was not asked for is empty.

    Attributes
    ----------
    flat, slope, vel
        The flat gathers, the slopes of their events before NMO, and each sample's NMO velocity.
    vstack, vint
        One trace a gather: the velocity of the hyperbolas that stack best, and Dix's from it.
    stack
        One trace a gather: the sum of `flat` over the fold that is live at each time.
    vnmo, eta
        One trace a gather: the velocity at short offsets, and the anellipticity at long ones.
    confidence
        One trace a gather, from 0 to 1. It is a half where the velocity's standard error is 1%.
    scan, trials
        Shape (..., trials, samples): the evidence, from 0 to 1, for each velocity of `trials`.
    """

    stack = vnmo = eta = confidence = scan = trials = np.empty(0)


OUTPUTS = (*Moveout._fields, "stack", *_OF_SCANS)


def moveout_of(arrays: dict[str, Array]) -> Moveout:
    """The `arrays` by name."""
    empty = np.empty(0, arrays["flat"].dtype)
    result = Moveout(*(arrays.get(name, empty) for name in Moveout._fields))
    vars(result).update({name: arrays[name] for name in arrays.keys() - Moveout._fields})
    return result


def _in_turn(
    function: Callable[..., Any], items: Iterable[Any], /, **options: Any
) -> Iterator[Any]:
    return (function(item, **options) for item in items)


def anmo_line(
    gathers: Iterable[Sequence[Any]],
    *,
    dt: float,
    t0: float = 0.0,
    method: str | None = None,
    inverse: bool = False,
    outputs: Collection[str] = (),
    length: int | None = None,
    each: Each = _in_turn,
    **options: Any,
) -> Iterator[Moveout]:
    """`anmo`, with its keywords, for a line that need not fit in memory: one result a gather.

    Parameters
    ----------
    gathers
        Each is (traces, full offsets), which may be followed by its `dip` and its `guide`.
    inverse
        Do as `inverse_anmo` instead.
    length
        The gathers in a line, if several lines follow one another. They share no evidence.
    each
        ``each(function, items, **options)`` does the work and yields it in order, as `Job.each`.

    Examples
    --------
    >>> import numpy as np
    >>> from tsingy.synthetic import hyperbolic_gathers
    >>> line = ((gather, 10 * np.arange(201)) for gather in hyperbolic_gathers(2))
    >>> [found.stack.shape for found in anmo_line(line, dt=0.004, outputs=["stack"])]
    [(751,), (751,)]
    """
    if not (0 < dt < math.inf and math.isfinite(t0)):
        raise TsingyError(f"dt={dt}, t0={t0}; give a positive interval and a finite first time")
    for name in outputs:
        check_choice("outputs", name, OUTPUTS)
    items: Iterator[tuple[Gather, Array | None]] = (_checked(*item) for item in gathers)
    names = {"flat", *outputs}
    if (first := next(items, None)) is None:
        return
    (gather, dip), items = first, itertools.chain([first], items)
    method = method or ("scan" if dip is None else "event")
    check_choice("method", method, METHODS)
    options = {key: value for key, value in options.items() if value is not None}
    if method == "scan" and not inverse:
        if dip is not None:
            raise TsingyError("method=scan finds its own slopes; leave out dip= or method=")
        settings = _settings(gather.traces.shape[1], t0 / dt, dt, **options)
        results = _by_scans((gather for gather, _ in items), settings, names, length, each)
    else:
        ours = ("rect3", "events", "vmin", "vmax", "tolerance")
        unused = [*names.intersection(_OF_SCANS), *(key for key in ours if key in options)]
        if unused := sorted(unused) + ["guide"] * (gather.guide is not None):
            raise TsingyError(
                f"{unused[0]}= needs method=scan, without dip=; leave one of them out"
            )
        method = "event" if method == "scan" else method
        flattener = Flattener(dt, t0 / dt, inverse=inverse, method=method, **options)
        results = each(_by_slopes, items, flattener=flattener, names=names)
    for arrays, _, measured in results:
        notice(_no_moveout, gathers=not measured, guided=gather.guide is not None)
        yield moveout_of({name: arrays[name] for name in arrays.keys() & {*names, "trials"}})


def _checked(
    traces: "ArrayLike", offsets: "ArrayLike", dip: "ArrayLike | None" = None,
    guide: "ArrayLike | None" = None,
) -> tuple[Gather, Array | None]:  # fmt: skip
    samples, x = recorded(traces), as_array(offsets).astype(float)
    slopes, function = (None if side is None else real_samples(side) for side in (dip, guide))
    if samples.ndim != 2 or len(samples) < 2:
        raise TsingyError(f"the data have shape {samples.shape}; a gather needs at least 2 traces")
    if x.shape != samples.shape[:1]:
        raise TsingyError(f"{x.shape} offsets for {samples.shape} data; give one a trace")
    if slopes is not None and slopes.shape != samples.shape:
        raise TsingyError(f"dip has shape {slopes.shape} but the data {samples.shape}; match them")
    if function is not None and not (function.shape == samples.shape[1:] and function.min() > 0):
        raise TsingyError(
            "the guide must be a positive velocity at each sample of a trace; mend it"
        )
    return Gather(samples, x, function), slopes


def _settings(
    samples: int, origin: float, dt: float, events: str = "primaries", **options: Any
) -> Settings:
    check_choice("events", events, ("primaries", "strongest"))
    settings = Settings(samples, origin, dt, primaries=events == "primaries", **options)
    radii = settings.rect1, settings.rect2, settings.rect3
    if not all(radius >= 1 and radius % 1 == 0 for radius in radii):
        raise TsingyError("rect1, rect2 and rect3 must be whole numbers from 1 up")
    check_positive(vmin=settings.vmin, vmax=settings.vmax)
    if (settings.vmin or 0) >= (settings.vmax or math.inf):
        raise TsingyError(f"vmin={settings.vmin:g}, vmax={settings.vmax:g}; make vmin the smaller")
    if not 0 < settings.tolerance < 1:
        raise TsingyError(f"tolerance={settings.tolerance:g}; give a share between 0 and 1")
    if np.count_nonzero(settings.times >= 0) < 4:
        raise TsingyError("the traces have fewer than 4 samples after time zero; check o1=")
    return settings


def _by_scans(
    gathers: Iterator[Gather], settings: Settings, names: set[str], length: int | None, each: Each
) -> Iterator[Result]:
    """The results of each line. The first velocities that are found set those of all the scans."""
    trials = np.empty(0)
    for first in gathers:
        line = itertools.islice(itertools.chain([first], gathers), length)
        for result in analysed(line, settings, names, each):
            if "scan" in names:
                if not trials.size and (picks := result.arrays["vstack"]).any():
                    low, high = picks.min() / _MARGIN, picks.max() * _MARGIN
                    trials = np.linspace(settings.vmin or low, settings.vmax or high, _TRIALS)
                image = np.zeros((_TRIALS, settings.samples), np.float32)
                if trials.size and result.scan:
                    image = scan_image(result.scan, trials, settings)
                result.arrays.update(scan=image, trials=trials)
            yield result


def _by_slopes(item: tuple[Gather, Array | None], flattener: Flattener, names: set[str]) -> Result:
    (traces, offsets, _), dip = item
    found = flattener(traces, offsets, dip, names.difference({"stack"}))
    if "stack" in names:
        found["stack"] = found["flat"].sum(axis=0) / np.count_nonzero(found["flat"], axis=0).clip(1)
    return Result(found, measured=all(found[name].any() for name in names.intersection(VELOCITIES)))


def _no_moveout(gathers: int, guided: int) -> str | None:
    fate = "they follow the guide" if guided else "their velocities are 0"
    return f"{gathers} gathers show no moveout, so {fate}" if gathers else None
