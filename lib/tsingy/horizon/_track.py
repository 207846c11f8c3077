"""Horizons from seeds, section by section or through a cube."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tsingy._errors import TsingyError
from tsingy._notices import notice
from tsingy._types import Array
from tsingy.dsp._checks import check_positive
from tsingy.dsp._method import method
from tsingy.dsp._samples import real_samples
from tsingy.dsp._threads import in_parallel
from tsingy.horizon._cube import Cube, Cubes, Lines
from tsingy.horizon._growth import grown
from tsingy.horizon._path import Section
from tsingy.horizon._polish import polished
from tsingy.horizon._seeds import Labels, check_seeds, keep_order, strays
from tsingy.horizon._waveform import dominant_period

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_STEADY = 0.7  # the median likeness to the seeds above which a section's horizon is taken as grown


class Horizons(NamedTuple):
    """Tracked horizons. Both arrays have shape (..., horizons, traces).

    Attributes
    ----------
    times
        NaN on dead traces, where a horizon leaves the data, and where it has no seed.
    confidence
        From 0 to 1, and 1 at seeds. Another seed helps most where it is lowest.
    """

    times: Array
    confidence: Array


def _unseeded(missing: int, wanted: int) -> str | None:
    return (
        f"{missing} of the {wanted} horizons in all sections have no seed there, and are NaN; "
        "dim=3 carries seeds from one section to the next"
        if missing
        else None
    )


def _surfaces(
    cube: Cube, maps: Sequence[Array], period: float, nthreads: int
) -> Iterator[tuple[Array, Array]]:
    """For each map of seeds, the horizon in samples and its confidence."""
    fronts, section = grown(cube, maps, period, nthreads), None
    chained = [
        cube.shape[0] == 1 < cube.shape[1] and np.median(f.likeness) < _STEADY for f in fronts
    ]
    surfaces = polished(cube, fronts, [not each for each in chained], nthreads)
    for front, seeds, surface, chain in zip(fronts, maps, surfaces, chained, strict=True):
        if chain:
            section = section or Section(cube.line(0), period)
            yield section.path(seeds[0], surface[0], front.scores[0])
        else:
            yield surface, front.confidence()


def _track(cube: Cube, seeds: Array, labels: Labels, nthreads: int) -> Horizons:
    """The horizons of one cube, which may be a single line, in samples."""
    check_seeds(cube, seeds, labels)
    seeded, last = np.isfinite(seeds), cube.shape[2] - 1
    present = np.flatnonzero(seeded.any(axis=(0, 2)))
    notice(_unseeded, missing=seeds.shape[1] - present.size, wanted=seeds.shape[1])
    if not present.size:
        return Horizons(np.full(seeds.shape, np.nan), np.zeros(seeds.shape, np.float32))
    period = dominant_period(cube.line(int(seeded.sum(axis=(1, 2)).argmax())))
    maps = [seeds[:, horizon].clip(0, last).astype(np.float32) for horizon in present]
    surfaces = list(_surfaces(cube, maps, period, nthreads))  # before the results take up memory
    times, confidence = np.full(seeds.shape, np.nan), np.zeros(seeds.shape, np.float32)
    for horizon, found in zip(present, surfaces, strict=True):
        times[:, horizon], confidence[:, horizon] = found
    times[seeded], confidence[seeded] = seeds[seeded], 1
    crossing = keep_order(times, confidence, seeds, period, labels)
    doubts = (strays(cube, seeds, horizon, period, labels) for horizon in present.tolist())
    if doubt := next(filter(None, doubts), crossing):
        notice(partial(str, doubt))
    absent = ~cube.live[:, None] | (np.abs(times - last / 2) > last / 2 + 0.501)
    times[absent], confidence[absent] = np.nan, 0
    return Horizons(times.clip(0, last), confidence)


@method
def track(
    data: "ArrayLike | Lines",
    seeds: "ArrayLike",
    *,
    dt: float,
    t0: float = 0.0,
    dim: int = 2,
    mask: "ArrayLike | None" = None,
    names: Sequence[str] | None = None,
    lines: "ArrayLike | None" = None,
    traces: "ArrayLike | None" = None,
    nthreads: int = 1,
) -> Horizons:
    """Horizons that pass through `seeds`, hold their phase, and never cross.

    A horizon grows from its seeds to the traces that look most like those already picked, and
    jumps where a fault makes that the better match. Least squares then fit one surface to the
    matches and the slopes between them (Wu and Fomel, 2018). A single section offers no way round
    a poor zone, so there a horizon whose waveform changes is the median of a Markov chain, which
    weighs every path along the slopes by its likeness to the seeds.

    Parameters
    ----------
    data
        Shape (..., traces, samples), or (..., lines, traces, samples) for ``dim=3``. A cube may
        stay on disk, as anything that has a ``shape`` and gives an array for a slice of lines.
    seeds
        Times of shape (..., horizons, traces), with NaN wherever there is no seed.
    dt, t0
        The sampling interval and the first sample's time, in the unit of `seeds`.
    dim
        2 tracks each section from its own seeds; 3 tracks through the cube.
    mask
        Zero at missing samples; one value a sample or one a trace. NaN is missing too.
    names, lines, traces
        What messages call each horizon, line and trace. Lines and traces count from 0 otherwise.

    Examples
    --------
    >>> import numpy as np
    >>> from tsingy.synthetic import faulted_cube
    >>> cube, true = faulted_cube((30, 48, 200), horizons=3)
    >>> seeds = np.full(true.shape, np.nan)
    >>> seeds[12, :, 25] = true[12, :, 25]
    >>> times, confidence = track(cube, seeds, dt=1, dim=3)
    >>> bool(np.mean(np.abs(times - true) < 1) > 0.95)
    True
    """
    check_positive(dt=dt)
    cubes, given = Cubes(data, mask, dim), real_samples(seeds)
    *slow, count, _ = cubes.shape
    if given.ndim != len(cubes.shape) or given.shape != (*slow, given.shape[-2], count):
        wanted = ", ".join(map(str, [*slow, "horizons", count]))
        raise TsingyError(f"the seeds have shape {given.shape}; give ({wanted}), NaN for no seed")
    samples = ((given.astype(float) - t0) / dt).reshape(len(cubes), -1, *given.shape[-2:])
    total, horizons = samples[..., 0, 0].size, given.shape[-2]
    names = [f"horizon {name}" for name in names or range(1, horizons + 1)]
    numbers = [
        np.arange(n) if own is None else np.ravel(own)
        for own, n in ((lines, total), (traces, count))
    ]
    if [len(names), *map(len, numbers)] != [horizons, total, count]:
        raise TsingyError(f"give {horizons} names=, {total} lines= and {count} traces=, or none")

    def one(k: int) -> Horizons:
        labels = Labels(names, numbers[0].reshape(len(cubes), -1)[k], numbers[1], t0, dt)
        return _track(cubes[k], samples[k], labels, nthreads if len(cubes) == 1 else 1)

    found = in_parallel(one, range(len(cubes)), nthreads)
    times, confidence = (np.reshape(part, given.shape) for part in zip(*found, strict=True))
    return Horizons((t0 + dt * times).astype(cubes.dtype), confidence.astype(cubes.dtype))
