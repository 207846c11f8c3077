"""What a user can set of the Hermite inversion, checked and put in samples."""

import math
from typing import NamedTuple

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._checks import check_positive

ENERGY = 95.0
_SHORTEST, _LONGEST = 16, 1024  # samples in a window
_MOST_FUNCTIONS = 4096
_WIDEST = 64  # samples in the scale


class Settings(NamedTuple):
    """None leaves a choice to the data."""

    band: float | None = None  # as a fraction of Nyquist
    size: int | None = None  # M
    scale: float | None = None  # a, in samples squared
    window: int | None = None
    energy: float = ENERGY

    @property
    def is_manual(self) -> bool:
        """Whether the user has shaped the basis, so that the result is the fit and no more."""
        return (self.band, self.size, self.scale) != (None, None, None)

    @property
    def span(self) -> float:
        """The longest window that functions of the set scale can cover."""
        if self.scale is None:
            return math.inf
        return 2 * math.sqrt(2 * (self.size or _MOST_FUNCTIONS // 2) * self.scale) / 1.2

    def longest(self, suited: Array) -> Array:
        """Each trace's longest window, given the one that is `suited` to its band."""
        if self.window is not None:
            return np.full_like(suited, self.window)
        return np.asarray(np.minimum(suited, np.floor(self.span)))


def settings_of(method: str, dt: float | None, energy: float, **given: float | None) -> Settings:
    """The settings for the parameters `given`, which are in seconds, hertz and percent."""
    fmax, nbasis, scale, window = (given[name] for name in ("fmax", "nbasis", "scale", "window"))
    for name, value in (given | {"energy": None if energy == ENERGY else energy}).items():
        if value is None:
            continue
        if method not in ("hermite", "paper"):
            raise TsingyError(
                f"{name}= belongs to method=hermite or paper; add one, or drop {name}="
            )
        check_positive(**{name: value})
        if dt is None and name in ("fmax", "scale", "window"):
            raise TsingyError(f"{name} needs the sampling interval; give dt in seconds")
    dt = dt or 1.0
    if energy > 100:
        raise TsingyError(f"energy={energy:g} is a percentage; give at most 100")
    if nbasis is not None and not (nbasis % 1 == 0 and nbasis <= _MOST_FUNCTIONS):
        raise TsingyError(f"nbasis={nbasis:g}; give a whole number up to {_MOST_FUNCTIONS}")
    if fmax is not None and fmax * dt > 0.5 * (1 + 1e-6):
        raise TsingyError(f"fmax={fmax:g} is above Nyquist; give at most {0.5 / dt:g} Hz")
    if window is not None and not _SHORTEST <= round(window / dt) <= _LONGEST:
        raise TsingyError(
            f"window={window:g} is out of range; give {_SHORTEST * dt:g} to {_LONGEST * dt:g} s"
        )
    if scale is not None and not 0.5 <= scale / dt <= _WIDEST:
        raise TsingyError(f"scale={scale:g} is out of range; give {dt / 2:g} to {_WIDEST * dt:g} s")
    settings = Settings(
        band=None if fmax is None else 2 * fmax * dt,
        size=None if nbasis is None else int(nbasis),
        scale=None if scale is None else (scale / dt) ** 2,
        window=None if window is None else round(window / dt),
        energy=energy,
    )
    if settings.span < (settings.window or _SHORTEST):
        raise TsingyError(
            f"functions of scale={scale:g} span only {settings.span * dt:.3g} s, less than a "
            "window; raise nbasis= or scale=, or shorten window="
        )
    return settings
