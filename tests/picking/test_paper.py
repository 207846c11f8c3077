import json

import numpy as np
import pytest

from surveys import SAMPLING, TRAINING, UNSEEN, accuracy, model, trained
from tsingy import TsingyError, gabor, picking
from tsingy.picking import _svm
from tsingy.picking._examples import Examples
from tsingy.picking._features import channels, everywhere, layout
from tsingy.picking._section import Section

svm = pytest.importorskip("sklearn.svm", reason="needs the extra ml: pip install '.[ml]'")


def paper(**options):
    return model(**{"method": "paper", "examples": 2000} | options)


def test_a_classifier_sees_all_408_responses_of_one_trace_as_they_are():
    section, recipe = UNSEEN[0][0], paper()._recipe
    features = everywhere(channels(Section(section), slice(7, 8), recipe), layout(recipe))[:-1, 0]
    trace = section[7] / np.abs(section).max()
    expected = [trace[66:115], gabor.spectrogram(trace)[:, 90], gabor.responses(trace)[..., 90]]
    assert features.shape == (49 + 17 + 408, 160)
    np.testing.assert_allclose(features[:, 90], np.concatenate(expected, axis=None), atol=1e-6)


def test_the_stored_machines_have_the_margins_of_scikit_learns():
    rng = np.random.default_rng(0)
    rows, queries = rng.standard_normal((2, 300, 4), "f4")
    gaps = np.column_stack([rows[:, 0] * rows[:, 1], rows[:, 2] + 1])
    gaps[::3, 1] = np.nan
    stored = _svm.fit_exact(Examples(rows, gaps, np.isfinite(gaps), paper=True), 0, 0)
    found = _svm.exact_logits([stored], queries.T, gaps[:2])
    for logits, gap in zip(found, gaps.T, strict=True):
        known = np.isfinite(gap)
        machine = svm.SVC(C=3, gamma=1 / 8).fit(rows[known], np.abs(gap[known]) <= 0.5)
        assert np.corrcoef(logits, machine.decision_function(queries))[0, 1] > 0.99999
    assert len(stored["vectors"]) < len(rows)


@pytest.mark.parametrize("options", [{}, {"lda": False}, {"classifier": "rf"}])
def test_it_learns_and_travels_as_version_2(options):
    contents = paper(**options).to_bytes()
    assert contents.startswith(b"TSINGY-MODEL 2\n")
    assert accuracy(picking.Model.from_bytes(contents)) > 0.8


def test_our_models_are_still_version_1():
    first, facts = model().to_bytes().split(b"\n")[:2]
    assert first == b"TSINGY-MODEL 1"
    assert "method" not in json.loads(facts)["recipe"]


def test_each_trace_is_picked_by_itself():
    order = np.random.default_rng(0).permutation(80)
    whole, shuffled = (
        picking.pick(each, paper(), **SAMPLING).times for each in (UNSEEN[0], UNSEEN[0][:, order])
    )
    np.testing.assert_array_equal(shuffled, whole[..., order])


def test_sparse_picks_are_enough():
    picks = np.full_like(TRAINING[1], np.nan)
    for horizon in range(3):  # never two on one trace
        picks[:, horizon, horizon::4] = TRAINING[1][:, horizon, horizon::4]
    assert accuracy(trained(picks=picks, method="paper", examples=2000)) > 0.7


@pytest.mark.parametrize("option", [{"context": True}, {"time": True}, {"classifier": "mlp"}])
def test_nothing_of_ours_gets_into_its_training(option):
    with pytest.raises(TsingyError, match="not in the paper"):
        trained(method="paper", **option)


def test_nothing_of_ours_gets_into_its_picking_unsaid():
    with pytest.raises(TsingyError, match="trace by trace"):
        picking.pick(UNSEEN[0], paper(), **SAMPLING, method="paper", path="continuous")
    with pytest.warns(UserWarning, match="not trained with method=paper"):
        found = picking.pick(UNSEEN[0], model(), **SAMPLING, method="paper")
    np.testing.assert_array_equal(found, picking.pick(UNSEEN[0], model(), **SAMPLING, path="trace"))
