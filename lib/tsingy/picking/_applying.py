"""A model at work on one section. Features exist for a few traces at a time."""

from collections.abc import Iterator

import numpy as np

from tsingy._notices import notice
from tsingy._types import Array
from tsingy.dsp._mutes import mutes
from tsingy.picking._continuous import Found, continuous
from tsingy.picking._evidence import log_chances
from tsingy.picking._features import channels, everywhere, reduced
from tsingy.picking._memory import recalled
from tsingy.picking._model import Model, logits
from tsingy.picking._paths import TOLERANCE, Chain, around
from tsingy.picking._section import Section, live_traces

_BATCH_SAMPLES = 1 << 12  # whose features stay in the cache


def _batches(section: Section, model: Model, traces: Array) -> Iterator[tuple[Array, Array]]:
    step = max(1, _BATCH_SAMPLES // model.samples)
    for batch in np.split(traces, range(step, traces.size, step)):
        yield batch, channels(section, batch, model._recipe)


def _nothing(model: Model, traces: int) -> Found:
    """What dead traces give."""
    shape = len(model.names), traces
    return Found(
        np.full(shape, np.nan), np.full(shape, np.nan), np.zeros(shape, bool), np.zeros(shape)
    )


def trace_by_trace(samples: Array, model: Model) -> Found:
    """The paper's picks: the likeliest sample of each trace."""
    found, bands = _nothing(model, len(samples)), model._arrays["bands"]
    if not live_traces(samples).any():
        return found
    section, lags = Section(samples), np.arange(-TOLERANCE, TOLERANCE + 1)
    for batch, planes in _batches(section, model, np.arange(section.live.size)):
        for horizon, values in enumerate(logits(model, planes, bands)):
            first, stop = bands[horizon]
            best, chances = (
                values[:, first:stop].argmax(1),
                np.exp(log_chances(values[:, first:stop])),
            )
            near = around(np.pad(chances, [(0, 0), (TOLERANCE, TOLERANCE)]), best + TOLERANCE)
            shift = (near @ lags / near.sum(axis=1)).clip(-0.49, 0.49)
            found.times[horizon, section.live[batch]] = first + best + shift
            found.confidence[horizon, section.live[batch]] = chances.max(axis=1)
    return found


def _on_dead_traces(seeds: int) -> str | None:
    return f"ignored {seeds} seeds on dead traces" if seeds else None


def _tied(traces: int) -> str | None:
    return f"{traces} traces were picked for training, and keep those picks" if traces else None


def followed(samples: Array, seeds: Array, model: Model) -> Found:
    """Continuous picks through `seeds` (horizons, traces), which are NaN or times in samples."""
    found, live, arrays = _nothing(model, len(samples)), live_traces(samples), model._arrays
    notice(_on_dead_traces, seeds=int(np.isfinite(seeds[:, ~live]).sum()))
    if not live.any():
        return found
    section = Section(samples)
    chain, ties = Chain(section), recalled(samples[live], arrays)
    notice(_tied, verbose=True, traces=int(np.isfinite(ties).any(axis=0).sum()))
    batches = _batches(section, model, chain.anchors)
    odds = np.hstack([logits(model, planes, arrays["bands"]) for _, planes in batches])
    known = np.where(np.isnan(seeds[:, live]), ties, seeds[:, live])
    for whole, part in zip(found, continuous(odds, section, chain, known, arrays), strict=True):
        whole[:, live] = part
    return found


def projected(samples: Array, model: Model) -> Array:
    """The features in the model's discriminants: (traces, components, samples)."""
    arrays = model._arrays
    result = np.zeros((len(samples), model.components, model.samples), samples.dtype)
    if live_traces(samples).any():
        section = Section(samples)
        for traces, planes in _batches(section, model, np.arange(section.live.size)):
            values = reduced(everywhere(planes, arrays["columns"]), arrays, lda=True, time=False)
            result[section.live[traces]] = values.transpose(1, 0, 2)
        result *= ~mutes(samples)[:, None]
    return result
