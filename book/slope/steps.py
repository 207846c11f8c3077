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


def of_methods(clean, mild, *flats):
    def errors(data, **options):
        return [f"{_error(data.data, name, **options):.4f}" for name in METHODS]

    return [
        ("measure", *(f"`{name}`" for name in METHODS)),
        ("Slope error, clean", *errors(clean)),
        ("The same, 20 traces or more from the sides", *errors(clean, traces=slice(20, -20))),
        ("On all traces, with our filling (`plain=n`)", *errors(clean, plain=False)),
        ("Slope error at 10 dB", *errors(mild)),
        ("The same, with our filling", *errors(mild, plain=False)),
        ("Residual moveout at 10 dB", *(f"{models.residual_moveout(f.data):.2f}" for f in flats)),
    ]


def flatness(*flats, names):
    moveouts = (f"{models.residual_moveout(flat.data):.2f}" for flat in flats)
    return [("gather", "residual moveout"), *zip(names, moveouts, strict=True)]


def against_sfdip(*slopes):
    cases = [(f"Gather, {name}", models.cmp_gather()) for name in ("clean", "0 dB", "-5 dB")]
    cases.append(("Tight folds, 0 dB", models.folds()))
    return [("data", "`sfslopehc`", "`sfdip order=2`")] + [
        (name, *(f"{model.error(one.data):.4f}" for one in pair))
        for (name, model), *pair in zip(cases, slopes[::2], slopes[1::2], strict=True)
    ]


def spiked():
    """The gather at 0 dB, with Cauchy spikes on 3% of its samples."""
    return with_spikes(np.random.default_rng(0), gather(decibels=0)[0]), AXES
