"""Training and scoring many recipes. A trial is named classifier/variant."""

import json
import time
from importlib import import_module

import numpy as np

from tsingy import Axis, picking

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
        found = picking.pick(unseen.data, model, **sampling, path="continuous", fill=True)
        return found.times[..., ::step]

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


def picked_by(sections, picks, *, sets):
    """For a model of each of some `sets` of sections: the others' picks, confidence and truth."""
    sampling, results = {"dt": sections.axes[-1].d, "t0": sections.axes[-1].o}, []
    for seen in sets:
        model = picking.train(sections.data[seen], picks.data[seen], **sampling)
        unseen, truth = (np.delete(each.data, seen, axis=0) for each in (sections, picks))
        results.append((*picking.pick(unseen, model, **sampling), truth))
    joined = map(np.concatenate, zip(*results, strict=True))
    return tuple((each, (Axis(len(each), label="Section"), *picks.axes[1:])) for each in joined)


def load(*files):
    """The trials in some files."""
    return {name: result for file in files for name, result in json.loads(file.read_text()).items()}
