"""The tables that the manual quotes. A true pick that we leave as NaN counts as wrong."""

import itertools

import numpy as np
from tables import CLASSIFIERS, STAGES
from trials import load

from tsingy import picking

DT = 0.004  # of both surveys
HEADS = ["within 2 samples", "left unpicked", "RMSE, samples"]


def _cells(times, truth):
    errors = np.abs(times - truth)[np.isfinite(truth)] / DT
    shares = np.mean(errors < 2.5), np.isnan(errors).mean()
    return [*(f"{share:.1%}" for share in shares), f"{np.sqrt(np.nanmean(errors**2)):.1f}"]


def by_horizon(found, truth):
    rows = [
        [f"{name:g}", *_cells(found.data[..., k, :], truth.data[..., k, :])]
        for k, name in enumerate(truth.axes[-2].values)
    ]
    return [["horizon", *HEADS], *rows, ["all", *_cells(found.data, truth.data)]]


def by_section(found, truth, *, names):
    rows = zip(names, found.data, truth.data, strict=True)
    return [["section", *HEADS], *([n.replace("_", " "), *_cells(*pair)] for n, *pair in rows)]


def calibration(found, truth, confidence):
    known = np.isfinite(found.data + truth.data)
    right, rated = np.abs(found.data - truth.data)[known] < 2.5 * DT, confidence.data[known]
    rows = [["confidence", "share of the picks", "mean confidence", "within 2 samples"]]
    for low, high in itertools.pairwise([0, 0.5, 0.7, 0.85, 0.95, 1]):
        these = (rated > low) & (rated <= high)
        cells = f"{these.mean():.0%}", f"{rated[these].mean():.2f}", f"{right[these].mean():.0%}"
        rows.append([f"{low:g} to {high:g}", *cells])
    return rows


def in_a_cube(cube, truth):
    """A model of one inline and two crosslines, scored on the traces that they leave."""
    given, sampling = np.full(truth.data.shape, np.nan), {"dt": DT, "t0": cube.axes[-1].o}
    given[20], given[..., [25, 75]] = truth.data[20], truth.data[..., [25, 75]]
    model = picking.train(cube.data, given, **sampling, examples=10_000)
    rest, rows = np.where(np.isnan(given), truth.data, np.nan), []
    for dim in (2, 3):
        times = picking.pick(cube.data, model, **sampling, dim=dim, subsample=True).times
        mistie = np.nanmean(np.abs(np.diff(times - rest, axis=0))) / DT
        rows.append([f"dim={dim}", *_cells(times, rest), f"{mistie:.2f}"])
    return [["picking", *HEADS, "mean mistie, samples"], *rows]


def by_features(file):
    """The trials' shares within 2 samples, for each of the paper's features and classifiers."""
    shares = {name: f"{each['accuracy'][-1][2]:.0f}%" for name, each in load(file).items()}
    tried = [name for name in CLASSIFIERS if f"{name}/amplitude" in shares]
    return [["features", *(CLASSIFIERS[name] for name in tried)]] + [
        [title, *(shares[f"{name}/{stage}"] for name in tried)]
        for stage, title in STAGES.items()
        if f"{tried[0]}/{stage}" in shares
    ]


def by_variant(file):
    """The trials that `by_features` leaves out."""
    return [["trial", HEADS[0], HEADS[2]]] + [
        [name.replace("/", ", "), f"{each['accuracy'][-1][2]:.0f}%", f"{each['rmse'][-1]:.1f}"]
        for name, each in load(file).items()
        if name.split("/")[1] not in STAGES
    ]
