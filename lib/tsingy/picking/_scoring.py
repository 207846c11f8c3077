"""The paper's measures of picks: RMSE (eq. 24) and accuracy at thresholds 1 to 5."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._samples import real_samples

_THRESHOLDS = np.arange(1, 6)


class Score(NamedTuple):
    """How picks compare with the truth. Each array has a row for each horizon, then one for all.

    Attributes
    ----------
    compared
        The number of places where both exist.
    missed
        The number of true picks with no pick to compare, as on dead traces.
    rmse
        In samples.
    accuracy
        The share of the compared picks that are right at thresholds 1 to 5, one column each.
        Threshold n allows an error that rounds to n - 1 samples.
    """

    compared: Array
    missed: Array
    rmse: Array
    accuracy: Array

    def table(self, names: Sequence[str]) -> str:
        """The score as lines of text, for horizons of these `names`."""
        width = max(map(len, [*names, "horizon"]))
        heading = "".join(f"{f'acc{threshold}':>7}" for threshold in _THRESHOLDS)
        lines = [
            "# RMSE in samples; accN is the percentage within N - 1 samples",
            f"{'horizon':<{width}}{'picks':>9}{'missed':>8}{'RMSE':>8}{heading}",
        ]
        for name, compared, missed, rmse, shares in zip([*names, "all"], *self, strict=True):
            cells = "".join(f"{100 * share:7.1f}" for share in shares)
            lines.append(f"{name:<{width}}{compared:9d}{missed:8d}{rmse:8.2f}{cells}")
        return "\n".join(lines) + "\n"


def score(picks: ArrayLike, truth: ArrayLike, *, dt: float) -> Score:
    """Compare `picks` with the `truth`.

    Parameters
    ----------
    picks, truth
        Times of one shape, (..., horizons, traces), with NaN where there is no pick.
    dt
        The sampling interval, in the unit of the times.

    Examples
    --------
    >>> score([[0.5, 0.6]], [[0.5, 0.612]], dt=0.004).accuracy[-1].tolist()
    [0.5, 0.5, 0.5, 1.0, 1.0]
    """
    found, true = real_samples(picks).astype(float), real_samples(truth).astype(float)
    if found.shape != true.shape or found.ndim < 2:
        raise TsingyError(
            f"the picks have shape {found.shape} and the truth {true.shape}; "
            "give both as (..., horizons, traces)"
        )
    if not 0 < dt < math.inf:
        raise TsingyError(f"dt={dt}; the sampling interval must be positive")
    errors = np.abs(found / dt - true / dt)
    known = np.isfinite(errors)
    terms = [known, np.isfinite(true) & ~known, np.where(known, errors, 0) ** 2]
    terms += [errors < threshold - 0.5 for threshold in _THRESHOLDS]
    sums = np.array([term.sum(axis=-1).reshape(-1, found.shape[-2]).sum(0) for term in terms])
    sums = np.column_stack([sums, sums.sum(axis=1)])
    means = sums[2:] / np.where(sums[0], sums[0], np.nan)
    return Score(sums[0].astype(int), sums[1].astype(int), np.sqrt(means[0]), means[1:].T)
