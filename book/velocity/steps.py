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


def _usual_and_worst(values, form, worst=max):
    return f"{np.median(values):{form}}", f"{worst(values):{form}}"


def on_models():
    rows = [("data", "velocity error", "at worst", "stack's likeness", "at worst", "eta error")]
    for name, (model, offsets, decibels) in MODELS.items():
        scores = []
        for earth in (Earth(seed, **model) for seed in SEEDS):
            found = anmo(earth.gather(offsets, decibels), offsets, dt=DT)
            error = earth.velocity_error(found.vnmo if earth.eta else found.vstack)
            eta = np.sqrt(np.mean((found.eta[SCORED] - earth.eta) ** 2))
            scores.append((error, earth.likeness(found.stack), eta))
        errors, stacks, etas = np.transpose(scores)
        # Events that reverse cancel in any stack.
        likeness = ("", "") if "reversal" in model else _usual_and_worst(stacks, ".3f", min)
        rows.append((name, *_usual_and_worst(errors, ".2%"), *likeness, f"{etas.max():.3f}"))
    return [*rows, _along_a_line()]


def _along_a_line():
    earths = [Earth(scale=scale) for scale in np.linspace(1, 1.1, 50)]
    gathers = [earth.gather(spread(), 10, seed) for seed, earth in enumerate(earths)]
    found = anmo(gathers, spread(), dt=DT, outputs=["vstack"]).vstack
    errors = [earth.velocity_error(one) for earth, one in zip(earths, found, strict=True)]
    return "A 10% change over 50 gathers", *_usual_and_worst(errors, ".2%"), "", "", ""


def on_the_papers_gather():
    moveouts, errors = [], []
    for seed in SEEDS:
        gather = paper.with_noise(paper.cmp_gather().data, 0, seed)
        found = anmo(gather, paper.DX * np.arange(201), dt=DT, mute=False)
        velocities = np.interp(paper.TIMES, DT * np.arange(751), found.vstack)
        moveouts.append(paper.residual_moveout(found.flat))
        errors.append(np.abs(velocities / paper.VELOCITIES - 1).max())
    return [
        ("data", "residual moveout, samples", "velocity error"),
        ("The worst of ten noises", f"{max(moveouts):.2f}", f"{max(errors):.2%}"),
    ]


def _continuity(stacks):
    return np.diag(np.corrcoef(stacks), 1).mean()


def _field_scores(velocity, flat):
    sums, folds = flat.sum(axis=-2), np.count_nonzero(flat, axis=-2)
    semblance = f"{np.sum(sums**2) / np.sum(folds * np.sum(flat**2, axis=-2)):.3f}"
    if flat.ndim == 2:
        return semblance, "", ""
    steps = np.diff(np.log(velocity.reshape(len(sums), -1)), axis=0)
    return semblance, f"{np.sqrt(np.mean(steps**2)):.2%}", f"{_continuity(_stack(flat)):.3f}"


def on_field(*results, names):
    """For each name, `results` hold our velocity and flat gathers, and then the chain's."""
    labels = [f"{name}: {who}" for name in names for who in ("`sfanmo`", "the chain")]
    pairs = zip(labels, results[::2], results[1::2], strict=True)
    return [
        ("data", "semblance", "velocity change", "stacks' correlation"),
        *((label, *_field_scores(velocity.data, flat.data)) for label, velocity, flat in pairs),
    ]


def beside_the_chain(*results):
    rows = [("method", "velocity error", "stack's likeness")]
    for who, v, stack in zip(("`sfanmo`", "The chain"), results[::2], results[1::2], strict=True):
        error, likeness = MULTIPLES.velocity_error, MULTIPLES.likeness
        rows.append((who, f"{error(v.data.ravel()):.1%}", f"{likeness(stack.data.ravel()):.2f}"))
    return rows
