"""Training and scoring many recipes. A trial is named classifier/variant."""

import json
import time
from importlib import import_module

import numpy as np

from tsingy import picking

LIBRARIES = {"svm": "sklearn.svm", "rf": "sklearn.ensemble", "xgboost": "xgboost"}
LIBRARIES |= {"drsn": "torch", "mlp": "scipy.linalg"}
PAPER = {"method": "paper", "lda": False}
VARIANTS = {
    "amplitude": PAPER | {"features": "amplitude"},
    "spectrogram": PAPER | {"features": "spectrogram"},
    "gabor": PAPER,
    "template 8": PAPER | {"template": 8},
    "template 32": PAPER | {"template": 32},
    **{f"lda {dims}": {"method": "paper", "dims": dims} for dims in (3, 20, 60, 200)},
    "lda": {"method": "paper"},
    "steered amplitude": {"features": "amplitude"},
    "steered spectrogram": {"features": "spectrogram"},
    "steered lda": {"lda": True},
    "steered": {},
}


def _summary(times, truth, dt):
    result = picking.score(times, truth, dt=dt)
    return {"rmse": result.rmse.tolist(), "accuracy": (100 * result.accuracy).tolist()}


def trials(sections, picks, unseen, truth, *, names, examples, step=1, also_continuous=()):
    """Each trial's CPU time, its scores, and its picks on the first unseen section, as JSON.

    Every `step`-th unseen trace is scored. The paper's method picks each trace by itself, so it
    needs no others; a continuous path is found on whole sections.
    """
    axis, results = sections.axes[-1], {}
    sampling, true = {"dt": axis.d, "t0": axis.o}, truth.data[..., ::step]

    def continuous(model):
        return picking.pick(unseen.data, model, **sampling, path="continuous").times[..., ::step]

    for name in names:
        classifier, variant = name.split("/")
        options = VARIANTS[variant] | {"classifier": classifier, "examples": examples}
        import_module(LIBRARIES[classifier])  # before the clock starts
        start = time.process_time()
        model = picking.train(sections.data, picks.data, **sampling, **options)
        if "steered" in variant:
            times = continuous(model)
        else:
            times = picking.pick(unseen.data[..., ::step, :], model, **sampling, path="trace").times
        results[name] = _summary(times, true, axis.d)
        results[name]["seconds"] = time.process_time() - start
        results[name]["picks"] = times.reshape(-1, *times.shape[-2:])[0].tolist()
        if name in also_continuous:
            results[f"{name} continuous"] = _summary(continuous(model), true, axis.d)
    return json.dumps(results)


def each_left_out(sections, picks, *, features):
    """The picks of every section by a model of all the others."""
    sampling, found = {"dt": sections.axes[-1].d, "t0": sections.axes[-1].o}, []
    for line, section in enumerate(sections.data):
        others = (np.delete(each.data, line, axis=0) for each in (sections, picks))
        model = picking.train(*others, **sampling, features=features)
        found.append(picking.pick(section, model, **sampling).times)
    return np.array(found)


def load(*files):
    """The trials in some files."""
    return {name: result for file in files for name, result in json.loads(file.read_text()).items()}
