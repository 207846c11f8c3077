import numpy as np
import pytest

from surveys import accuracy, trained
from tsingy import TsingyError, picking
from tsingy.picking import _classifiers, _drsn, _drsn_torch, _perceptron, _trees

ROWS = np.random.default_rng(0).standard_normal((500, 6)).astype("f4").round(1)
TARGETS = (ROWS[:, 0] * ROWS[:, 1] + ROWS[:, 2] > 0).astype(float)
NEEDS = [("svm", "ml"), ("rf", "ml"), ("xgboost", "ml"), ("drsn", "deep")]


def needs(module, extra):
    return pytest.importorskip(module, reason=f"needs the extra {extra}: pip install '.[{extra}]'")


@pytest.mark.parametrize(("name", "extra"), NEEDS)
def test_each_learns_repeatably_and_survives_its_file(name, extra):
    needs(_classifiers.BY_NAME[name].module, extra)
    first, second = (trained(classifier=name, lda=True, examples=500).to_bytes() for _ in "12")
    assert first == second
    seeds = range(3 if name == "rf" else 1)  # so small a forest varies by 4 points with its seed
    files = [trained(classifier=name, seed=seed).to_bytes() for seed in seeds]
    assert np.median([accuracy(picking.Model.from_bytes(file)) for file in files]) > 0.88


@pytest.mark.parametrize(("name", "extra"), NEEDS)
def test_a_missing_extra_gives_its_command(name, extra, monkeypatch):
    monkeypatch.setattr(_classifiers, "find_spec", lambda module: None)
    with pytest.raises(TsingyError, match=rf"pip install '\.\[{extra}\]'"):
        trained(classifier=name)


def test_the_stored_forest_predicts_as_scikit_learns():
    forest = needs("sklearn.ensemble", "ml").RandomForestRegressor(5, random_state=0)
    table = _trees.from_forest(forest.fit(ROWS, TARGETS))
    queries = ROWS + np.float32(0.013)
    np.testing.assert_allclose(
        _trees.tree_sums(table, queries.T), forest.predict(queries), atol=1e-6
    )


def test_the_stored_booster_predicts_as_xgboosts():
    xgboost = needs("xgboost", "ml")
    options = {"objective": "binary:logistic", "base_score": 0.5, "nthread": 1}
    booster = xgboost.train(options, xgboost.DMatrix(ROWS, TARGETS), 8)
    expected = booster.inplace_predict(ROWS, predict_type="margin")
    found = _trees.tree_sums(_trees.from_booster(booster), ROWS.T)
    np.testing.assert_allclose(found, expected, atol=1e-5)


def test_the_kernel_descends_as_numpy_does():
    rng, nodes = np.random.default_rng(0), np.arange(31)  # a whole tree of four levels
    children = np.where(nodes[:, None] < 15, 2 * nodes[:, None] + [1, 2], nodes[:, None])
    features, values = rng.integers(0, 6, 31), rng.standard_normal(31, "f4")
    roots, at = np.array([0, 2], "i4"), np.repeat([[0], [2]], len(ROWS), axis=1)
    for _ in range(4):
        at = children[at, 1 * (ROWS[np.arange(len(ROWS)), features[at]] > values[at])]
    links = np.column_stack([children, features]).astype("i4")
    found = _trees.tree_sums({"links": links, "values": values, "roots": roots}, ROWS.T)
    np.testing.assert_array_equal(found, values[at].sum(axis=0))


@pytest.mark.parametrize("link", [[0, 9, 0], [-1, 0, 0], [0, 0, 6]])
def test_a_tree_that_points_outside_itself_is_never_run(link):
    table = {
        "links": np.array([link], "i4"),
        "values": np.zeros(1, "f4"),
        "roots": np.zeros(1, "i4"),
    }
    with pytest.raises(ValueError, match="malformed"):
        _trees.tree_sums(table, ROWS.T)


def test_the_shrinkage_network_runs_in_numpy_as_in_pytorch():
    torch = needs("torch", "deep")
    torch.manual_seed(0)
    network, inputs = _drsn_torch.build(5, 3), torch.randn(4, 5, 70)
    with torch.no_grad():
        _drsn_torch.forward(network, 3 * inputs + 1)  # moves the running statistics
        expected = _drsn_torch.forward(network.eval(), inputs).numpy()
    found = _drsn.logits([_drsn_torch.state_of(network)], inputs.numpy().transpose(1, 0, 2), None)
    np.testing.assert_allclose(found.transpose(1, 0, 2), expected, atol=1e-4)


def test_back_propagation_matches_finite_differences():
    rng = np.random.default_rng(1)
    layers, steps = ([rng.normal(size=shape) for shape in [(4, 7), (1, 5)]] for _ in "12")

    def loss(size):
        first, second = (layer + size * step for layer, step in zip(layers, steps, strict=True))
        sums = np.maximum(ROWS @ first[:, :-1].T + first[:, -1], 0) @ second[0, :-1] + second[0, -1]
        return np.sum(np.logaddexp(0, sums) - TARGETS * sums)

    slopes = _perceptron.gradients(layers, ROWS.T, TARGETS[None], np.ones((1, 500)))
    found = sum(np.sum(slope * step) for slope, step in zip(slopes, steps, strict=True))
    assert found == pytest.approx((loss(1e-7) - loss(-1e-7)) / 2e-7, rel=1e-5)
