"""Local slopes of panels and volumes, by any method."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._checks import check_choice
from tsingy.dsp._method import method
from tsingy.dsp._samples import recorded
from tsingy.dsp._stagger import GRIDS, between_traces
from tsingy.dsp._tiles import Tiling, fading_tiles, tiled
from tsingy.slope import _paper
from tsingy.slope._holes import completed_tensor, filling_division, prepared
from tsingy.slope._pwd import pwd_slopes
from tsingy.slope._riesz import Radii
from tsingy.slope._tls import tls_slopes

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

METHODS = ("tls", "hc", "hilbert", "fourier", "pwd")  # "paper" is a plain "hc"
_WHOLE_SAMPLES, _WHOLE_SIDE = 1 << 21, 1 << 14  # a volume beyond either goes in tiles
# Slopes between traces are added up, trace after trace, so what smoothing took from a fold adds up
# too. Four steps give back nearly all that the noise allows.
_RESTORATIONS = {"trace": 1, "between": 4}
_PANEL_TILE = 1, 768, 2048
_VOLUME_TILE = 1 << 22  # samples


@dataclass(frozen=True)
class _Estimator:
    rect1: int = 10
    rect2: int = 10
    rect3: int | None = None
    method: str = "tls"
    dim: int = 2
    order: int = 2
    niter: int = 5
    plain: bool = False
    grid: str = "trace"
    along: str | None = None
    correlation: bool = False

    def __post_init__(self) -> None:
        check_choice("method", self.method, (*METHODS, "paper"))
        check_choice("grid", self.grid, GRIDS)
        check_choice("along", self.along or "traces", ("traces", "lines")[: max(1, self.dim - 1)])
        if not all(value >= 1 and value % 1 == 0 for value in (*self.radii, self.niter)):
            raise TsingyError("rect1, rect2, rect3 and niter must be whole numbers from 1 up")
        if self.dim not in (2, 3) or self.order not in (1, 2):
            raise TsingyError(f"dim={self.dim}, order={self.order}; dim is 2 or 3, order 1 or 2")
        if self.plain and self.method == "tls":
            raise TsingyError("plain is for the paper's methods, and tls is none; choose a method")

    @property
    def radii(self) -> tuple[int, int, int]:
        rect3 = self.rect2 if self.rect3 is None else self.rect3
        return 1 if self.dim == 2 else rect3, self.rect2, self.rect1

    def __call__(self, samples: Array) -> list[Array]:
        """On one tile, for each direction: the slope and, if it is wanted, the correlation."""
        volume, live = prepared(samples, plain=self.plain or self.method == "paper")
        (lines, traces, time), found = map(min, self.radii, samples.shape), []
        if self.along != "lines":
            found.append(self._along_traces(volume, live, (lines, traces, time)))
        if self.dim == 3 and self.along != "traces":
            turned = self._along_traces(
                volume.swapaxes(0, 1), live.swapaxes(0, 1), (traces, lines, time)
            )
            found.append([field.swapaxes(0, 1) for field in turned])
        del volume, live  # to make room for the stack
        return found[0] if len(found) == 1 else list(map(np.stack, zip(*found, strict=True)))

    def _along_traces(self, volume: Array, live: Array, radii: Radii) -> list[Array]:
        slopes, *others = self._on_traces(volume, live, radii)
        return [between_traces(slopes, 1) if self.grid == "between" else slopes, *others]

    def _on_traces(self, volume: Array, live: Array, radii: Radii) -> list[Array]:
        name, plain = ("hc", True) if self.method == "paper" else (self.method, self.plain)
        divide, riesz = _paper.divide if plain else filling_division, name != "fourier"
        if name == "pwd":
            slopes = pwd_slopes(volume, live, radii, divide, self.order, self.niter)
        elif not plain:  # the linear methods use these only to predict holes and sides
            slopes = tls_slopes(volume, live, radii, restorations=_RESTORATIONS[self.grid])
        if name in ("tls", "pwd") and not self.correlation:
            return [slopes]
        if plain:
            tensor = _paper.tensor(volume, live, riesz=riesz)
        else:
            tensor = completed_tensor(volume, live, slopes, riesz=riesz)
        if name == "hc":
            slopes = _paper.corrected_slopes(tensor, radii, divide)
        elif name in ("hilbert", "fourier"):
            slopes = _paper.least_squares_slopes(tensor, radii, divide)
        return [slopes, live * _paper.correlation(tensor, radii)] if self.correlation else [slopes]


def _tiling(shape: tuple[int, ...], nthreads: int = 1, mask: None = None, **options: Any) -> Tiling:
    estimator = _Estimator(**options)
    if math.prod(shape) <= _WHOLE_SAMPLES and max(shape) <= _WHOLE_SIDE:
        return Tiling()
    margins = [2 * radius + 4 for radius in estimator.radii]
    if estimator.dim == 3:
        return fading_tiles(shape, margins, _VOLUME_TILE)
    return Tiling(_PANEL_TILE, margins, fade=True)


def _fields(samples: Array, estimator: _Estimator, nthreads: int) -> list[Array]:
    """The results of `estimator` on every tile, in each direction."""
    dim = estimator.dim
    inner = (1, 1, *samples.shape)[-dim:]
    for axis, (length, least) in enumerate(zip(inner[::-1], (4, 2, 2), strict=False), 1):
        if length < least:
            raise TsingyError(f"axis {axis} has length {length}; dim={dim} needs {least} or more")
    volumes, shape = samples.reshape(-1, *(1, *inner)[-3:]), samples.shape
    fields = tiled(estimator, [volumes], _tiling(volumes.shape[1:], **vars(estimator)), nthreads)
    if dim == 3 and not estimator.along:
        shape = (*shape[:-3], 2, *inner)
    return [field.reshape(shape).astype(samples.dtype, copy=False) for field in fields]


@method(tiling=_tiling)
def local_slope(
    panels: "ArrayLike",
    *,
    rect1: int = 10,
    rect2: int = 10,
    rect3: int | None = None,
    method: str = "tls",
    dim: int = 2,
    mask: "ArrayLike | None" = None,
    order: int = 2,
    niter: int = 5,
    plain: bool = False,
    grid: str = "trace",
    along: str | None = None,
    nthreads: int = 1,
) -> Array:
    """The slope p of the plane wave that fits du/dx + p du/dt = 0 around each sample.

    Parameters
    ----------
    panels
        Shape (..., traces, samples), or (..., lines, traces, samples) for ``dim=3``.
    rect1, rect2, rect3
        Triangle radii along time, traces and lines. `rect3` is `rect2` unless given.
    method
        ``"tls"``; ``"paper"``, the method of Liu et al. (2024) as published; or one of the four
        that they compare, ``"hc"``, ``"hilbert"``, ``"fourier"`` and ``"pwd"``.
    dim
        3 also smooths across lines, and gives the slopes along traces and along lines.
    mask
        Zero at missing samples; one value a sample or one a trace. NaN is missing too.
    order, niter
        For ``"pwd"``: a filter of 2 order + 1 points, and the number of Gauss-Newton steps.
    plain
        Run those four as published, without our filling of holes, sides and quiet zones.
    grid
        ``"trace"`` gives the slope at each trace. ``"between"`` gives the delay from each trace to
        the next, as Madagascar's plane-wave programs take it.
    along
        With ``dim=3``, ``"traces"`` or ``"lines"`` gives that slope alone, in the input's shape.

    Returns
    -------
    Samples per trace, positive where time grows with trace. It has the input's shape, with an axis
    of length 2 before the lines for ``dim=3``.

    Examples
    --------
    >>> import numpy as np
    >>> panel = np.sin(0.5 * (np.arange(96) - 0.5 * np.arange(32)[:, None]))  # a slope of 0.5
    >>> print(local_slope(panel)[16, 48].round(2))
    0.5
    """
    estimator = _Estimator(rect1, rect2, rect3, method, dim, order, niter, plain, grid, along)
    return _fields(recorded(panels, mask), estimator, nthreads)[0]


@method(tiling=_tiling)
def correlation(
    panels: "ArrayLike",
    *,
    rect1: int = 10,
    rect2: int = 10,
    rect3: int | None = None,
    dim: int = 2,
    mask: "ArrayLike | None" = None,
    nthreads: int = 1,
) -> Array:
    """C = abs(sum Hx Ht) / sqrt(sum Hx^2 sum Ht^2) for the Riesz pair H: Liu et al.'s eq. 7.

    It runs from 0 for noise, and for flat events, to 1 for a clean dipping plane wave. The
    arguments and the result's shape are those of `local_slope`.

    Examples
    --------
    >>> import numpy as np
    >>> panel = np.sin(0.5 * (np.arange(96) - 0.5 * np.arange(32)[:, None]))  # a slope of 0.5
    >>> print(correlation(panel)[16, 48].round(1))
    1.0
    """
    estimator = _Estimator(rect1, rect2, rect3, dim=dim, correlation=True)
    return _fields(recorded(panels, mask), estimator, nthreads)[1]


@method(tiling=_tiling)
def slope_and_correlation(
    panels: "ArrayLike", *, mask: "ArrayLike | None" = None, nthreads: int = 1, **options: Any
) -> tuple[Array, ...]:
    """`local_slope` and `correlation` from one pass, with the keywords of `local_slope`.

    Examples
    --------
    >>> import numpy as np
    >>> panel = np.sin(0.5 * (np.arange(96) - 0.5 * np.arange(32)[:, None]))  # a slope of 0.5
    >>> slope, likeness = slope_and_correlation(panel)
    >>> print(slope[16, 48].round(2), likeness[16, 48].round(1))
    0.5 1.0
    """
    return tuple(_fields(recorded(panels, mask), _Estimator(**options, correlation=True), nthreads))
