"""A model at work on one section. Features exist for a few traces at a time."""

from collections.abc import Iterator

import numpy as np

from tsingy._types import Array
from tsingy.dsp._mutes import mutes
from tsingy.picking._features import channels, everywhere
from tsingy.picking._model import Model, logits
from tsingy.picking._paths import continuous, trace_by_trace
from tsingy.picking._reduction import reduced
from tsingy.picking._section import Section, live_traces

PATHS = ("continuous", "trace")
_BATCH_SAMPLES = 1 << 12


def _batches(section: Section, model: Model) -> Iterator[tuple[slice, Array]]:
    step = max(1, _BATCH_SAMPLES // model.samples)
    for first in range(0, section.live.size, step):
        traces = slice(first, first + step)
        yield traces, channels(section, traces, model._recipe)


def band_logits(section: Section, model: Model) -> list[Array]:
    """Each horizon's log-odds at the times that are searched for it: (live traces, times)."""
    bands = model._arrays["bands"]
    result = [np.empty((section.live.size, stop - first), "f4") for first, stop in bands]
    for traces, planes in _batches(section, model):
        for kept, values, band in zip(result, logits(model, planes, bands), bands, strict=True):
            kept[traces] = values[:, band[0] : band[1]]
    return result


def pick_section(samples: Array, model: Model, path: str, subsample: bool) -> Array:
    """The picks, in samples, and their confidence: (2, horizons, traces), NaN on dead traces."""
    result = np.full((2, len(model.names), len(samples)), np.nan)
    if not live_traces(samples).any():
        return result
    section, arrays = Section(samples), model._arrays
    odds = band_logits(section, model)
    if path == "trace":
        paths = list(map(trace_by_trace, odds, arrays["bands"][:, 0]))
    else:
        paths = continuous(odds, section, arrays)
    times = np.array([each.fine if subsample else each.times for each in paths])
    if path != "trace":  # horizons that touch may have been refined past each other
        times[arrays["order"]] = np.maximum.accumulate(times[arrays["order"]])
    result[..., section.live] = times, [each.confidence for each in paths]
    return result


def project_section(samples: Array, model: Model) -> Array:
    """The features in the model's discriminants: (traces, components, samples)."""
    arrays = model._arrays
    result = np.zeros((len(samples), len(arrays["projection"]), model.samples), "f4")
    if live_traces(samples).any():
        section = Section(samples)
        for traces, planes in _batches(section, model):
            values = reduced(everywhere(planes, arrays["columns"]), arrays, lda=True, time=False)
            result[section.live[traces]] = values.transpose(1, 0, 2)
        result *= ~mutes(samples)[:, None]
    return result
