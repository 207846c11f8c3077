"""Training and scoring many recipes. A trial is named classifier/variant."""

import json
import time

import numpy as np

from tsingy import picking

# The paper's features see one trace, and no time.
PAPER = {"context": False, "time": False}
VARIANTS = {
    "amplitude": PAPER | {"features": "amplitude"},
    "spectrogram": PAPER | {"features": "spectrogram"},
    "gabor": PAPER,
    "template 8": PAPER | {"template": 8},
    "template 32": PAPER | {"template": 32},
    "lda": PAPER | {"lda": True},
    **{f"lda {dims}": PAPER | {"lda": True, "dims": dims} for dims in (3, 20, 60)},
    "context amplitude": {"features": "amplitude"},
    "context spectrogram": {"features": "spectrogram"},
    "context lda": {"lda": True},
    "context": {},
}


def _summary(times, truth, dt):
    result = picking.score(times, truth, dt=dt)
    return {"rmse": result.rmse.tolist(), "accuracy": (100 * result.accuracy).tolist()}


def trials(sections, picks, unseen, truth, *, names, examples, also_continuous=()):
    """Each trial's CPU time, its scores, and its picks on the first unseen section, as JSON.

    The paper's variants pick trace by trace, and those with context continuously.
    """
    axis, results = sections.axes[-1], {}
    sampling = {"dt": axis.d, "t0": axis.o}
    for name in names:
        classifier, variant = name.split("/")
        options = VARIANTS[variant] | {"classifier": classifier, "examples": examples}
        start = time.process_time()
        model = picking.train(sections.data, picks.data, **sampling, **options)
        path = "continuous" if "context" in variant else "trace"
        times = picking.pick(unseen.data, model, **sampling, path=path).times
        results[name] = _summary(times, truth.data, axis.d)
        results[name]["seconds"] = time.process_time() - start
        results[name]["picks"] = times.reshape(-1, *times.shape[-2:])[0].tolist()
        if name in also_continuous:
            times = picking.pick(unseen.data, model, **sampling).times
            results[f"{name} continuous"] = _summary(times, truth.data, axis.d)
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
