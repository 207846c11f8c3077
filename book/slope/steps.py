"""The chapter's gathers and measurements."""

import numpy as np

from tsingy import Axis
from tsingy.dsp._smooth import triangle
from tsingy.slope import local_slope
from tsingy.synthetic import _slopes as models
from tsingy.synthetic._traces import with_spikes

METHODS = ("fourier", "hilbert", "pwd", "hc", "tls")
AXES = Axis(201, 0, models.DX, "Offset", "m"), Axis(751, 0, models.DT, "Time", "s")


def gather(*, decibels=None):
    data = models.cmp_gather().data
    return (data if decibels is None else models.with_noise(data, decibels)), AXES


def folds():
    return models.with_noise(models.folds().data, 0), (
        AXES[0],
        Axis(300, 0, models.DT, "Time", "s"),
    )


def smoothed_five_times(slopes):
    values = slopes.data
    for _ in range(5):
        values = triangle(triangle(values, 10, 0), 10, 1)
    return values


def _error(data, method, *, plain=True, traces=slice(None)):
    slopes = local_slope(data, method=method, plain=plain and method != "tls")
    return models.Model(*(part[traces] for part in models.cmp_gather())).error(slopes[traces])


def errors_against_noise():
    model, levels = models.cmp_gather(), Axis(7, -10, 5, "Signal-to-noise ratio", "dB")
    noisy = [models.with_noise(model.data, level) for level in levels.values]
    errors = [[_error(data, name) for data in noisy] for name in METHODS]
    return np.array(errors), (Axis(len(METHODS)), levels)


def gained(shot):
    return shot.data * (shot.axes[-1].values + 0.1)


def first_shot(shots):
    return shots.data[0], shots.axes[1:]


def _row(template, values):
    return ", ".join(
        f"{name} {value:{template}}" for name, value in zip(METHODS, values, strict=True)
    )


def against_the_paper(clean, mild, clean_flat, velocity, default, *results):
    model, slopes, flats = models.cmp_gather(), results[:5], results[5:10]
    exact = [_error(clean.data, name) for name in METHODS]
    inside = [_error(clean.data, name, traces=slice(20, -20)) for name in METHODS]
    filled = [[_error(one.data, name, plain=False) for name in METHODS] for one in (clean, mild)]
    moveouts = [models.residual_moveout(flat.data) for flat in flats]
    found = np.interp(models.TIMES, velocity.axes[-1].values, velocity.data)
    return [
        ("Clean: RMS slope error, samples per trace", "all accurate", _row(".4f", exact)),
        ("Clean: the same, 20 traces or more from the sides", "", _row(".4f", inside)),
        ("Clean: all traces, with plain=n", "", _row(".4f", filled[0])),
        (
            "Clean: residual moveout in samples, by method=paper",
            "flat",
            f"{models.residual_moveout(clean_flat.data):.2f}",
        ),
        (
            "10 dB: RMS slope error",
            "hc best, then hilbert; fourier and pwd sensitive",
            _row(".3f", [model.error(slope.data) for slope in slopes]),
        ),
        ("10 dB: the same with plain=n", "", _row(".3f", filled[1])),
        ("10 dB: residual moveout in samples, by method=paper", "hc flat", _row(".2f", moveouts)),
        (
            "10 dB: the same for pwd smoothed five times",
            "less jitter, scratches remain",
            f"{models.residual_moveout(results[10].data):.2f}",
        ),
        (
            "0 dB: residual moveout of sfanmo method=event",
            "",
            f"{models.residual_moveout(default.data):.2f}",
        ),
        (
            "0 dB: its largest velocity error",
            "",
            f"{np.abs(found / models.VELOCITIES - 1).max():.2%}",
        ),
    ]


def against_sfdip(*slopes):
    cases = [(name, models.cmp_gather()) for name in ("Clean", "0 dB", "-5 dB")]
    cases.append(("Tight folds, 0 dB, radius 5", models.folds()))
    return [
        (
            f"{name}: RMS slope error",
            "",
            f"tls {model.error(ours.data):.4f}, sfdip {model.error(theirs.data):.4f}",
        )
        for (name, model), ours, theirs in zip(cases, slopes[::2], slopes[1::2], strict=True)
    ]


def semblances(raw, flat, *rivals, name):
    found = f"input {models.semblance(raw.data):.3f}, sfanmo {models.semblance(flat.data):.3f}"
    if rivals:
        found += f", best sfdip and sfpnmo {max(models.semblance(one.data) for one in rivals):.3f}"
    return [(f"{name}: semblance", "", found)]


def spiked():
    """The gather at 0 dB, with Cauchy spikes on 3% of its samples."""
    return with_spikes(np.random.default_rng(0), gather(decibels=0)[0]), AXES
