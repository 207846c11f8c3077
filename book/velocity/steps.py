"""The chapter's gathers and measurements."""

import numpy as np

from tsingy import Axis
from tsingy.slope import anmo
from tsingy.synthetic import _slopes as paper
from tsingy.synthetic._layered import DT, SAMPLES, SCORED, Earth, spread

MULTIPLES, SEEDS = Earth(0, multiples=0.5), range(10)
MODELS = {
    "60 traces, 10 dB": ({}, spread(), 10),
    "240 traces, -8 dB": ({}, spread(240), -8),
    "Multiples of coefficient 0.5": ({"multiples": 0.5}, spread(), 10),
    "Eta 0.15, to 4.9 km": ({"eta": 0.15}, spread(60, 4900), 10),
    "Interval velocity 35% lower for 0.7 s": ({"inversion": 0.35}, spread(), 10),
    "Every third event reverses polarity": ({"reversal": True}, spread(), 10),
    "8 traces": ({}, spread(8), 10),
}


def gained(gathers, offsets):
    return (gathers.data * gathers.axes[-1].values, gathers.axes), (offsets.data, offsets.axes)


def one(dataset, *, number, rank):
    return dataset.data.reshape(-1, *dataset.data.shape[-rank:])[number], _axes(dataset, rank)


def _axes(dataset, rank):
    """The last axes that are longer than 1."""
    return [axis for axis in dataset.axes if axis.n > 1][-rank:]


def under_multiples():
    x, time = spread(), Axis(SAMPLES, 0, DT, "Time", "s")
    axis = Axis(x.size, x[0], x[1] - x[0], "Offset", "m")
    return (MULTIPLES.gather(x), (axis, time)), (x, [Axis(x.size)]), (MULTIPLES.velocity(), [time])


def _stack(flat):
    return flat.sum(axis=-2) / np.count_nonzero(flat, axis=-2).clip(1)


def stacked(flat):
    return _stack(flat.data), (*flat.axes[:-2], flat.axes[-1])


def on_models():
    rows = []
    for name, (model, offsets, decibels) in MODELS.items():
        scores = []
        for earth in (Earth(seed, **model) for seed in SEEDS):
            found = anmo(earth.gather(offsets, decibels), offsets, dt=DT)
            error = earth.velocity_error(found.vnmo if earth.eta else found.vstack)
            eta = np.sqrt(np.mean((found.eta[SCORED] - earth.eta) ** 2))
            scores.append((error, earth.likeness(found.stack), eta))
        errors, stacks, etas = np.transpose(scores)
        text = f"velocity {np.median(errors):.2%}, {errors.max():.2%}"
        if "reversal" not in model:  # whose reversing events cancel in any stack
            text += f"; stack {np.median(stacks):.3f}, {stacks.min():.3f}"
        rows.append((f"{name}: median, worst", "", f"{text}; eta {etas.max():.3f} at worst"))
    return [*rows, _along_a_line(), _on_the_papers_gather()]


def _along_a_line():
    earths = [Earth(scale=scale) for scale in np.linspace(1, 1.1, 50)]
    gathers = [earth.gather(spread(), 10, seed) for seed, earth in enumerate(earths)]
    found = anmo(gathers, spread(), dt=DT, outputs=["vstack"]).vstack
    errors = [earth.velocity_error(one) for earth, one in zip(earths, found, strict=True)]
    text = f"velocity {np.median(errors):.2%}, {max(errors):.2%}"
    return "10% over 50 gathers: median, worst", "", text


def _on_the_papers_gather():
    moveouts, errors = [], []
    for seed in SEEDS:
        gather = paper.with_noise(paper.cmp_gather().data, 0, seed)
        found = anmo(gather, paper.DX * np.arange(201), dt=DT, mute=False)
        velocities = np.interp(paper.TIMES, DT * np.arange(751), found.vstack)
        moveouts.append(paper.residual_moveout(found.flat))
        errors.append(np.abs(velocities / paper.VELOCITIES - 1).max())
    text = f"residual moveout {max(moveouts):.2f} samples; velocity {max(errors):.2%}"
    return "Liu et al.'s gather at 0 dB, mute=n: worst", "", text


def _continuity(stacks):
    return np.diag(np.corrcoef(stacks), 1).mean()


def on_field(*results, name):
    rows = []
    for who, velocity, flat in zip(("sfanmo", "sfpick"), results[::2], results[1::2], strict=False):
        sums, folds = flat.data.sum(axis=-2), np.count_nonzero(flat.data, axis=-2)
        text = f"semblance {np.sum(sums**2) / np.sum(folds * np.sum(flat.data**2, axis=-2)):.3f}"
        if flat.data.ndim > 2:
            steps = np.diff(np.log(velocity.data.reshape(len(sums), -1)), axis=0)
            text += f"; velocities change by {np.sqrt(np.mean(steps**2)):.2%}; neighbouring stacks"
            text += f" correlate at {_continuity(_stack(flat.data)):.3f}"
            text += f", and plain sums at {_continuity(sums):.3f}"
        rows.append((f"{name}, {who}", "", text))
    return rows


def beside_the_chain(*results):
    pairs = zip(("sfanmo", "sfpick"), results[::2], results[1::2], strict=True)
    return [
        (
            f"The gather under multiples, {who}",
            "",
            f"velocity {MULTIPLES.velocity_error(velocity.data.ravel()):.2%}; "
            f"stack {MULTIPLES.likeness(stack.data.ravel()):.3f}",
        )
        for who, velocity, stack in pairs
    ]
