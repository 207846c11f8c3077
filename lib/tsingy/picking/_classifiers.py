"""The classifiers, behind one interface."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib.util import find_spec

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.picking import _drsn, _drsn_torch, _perceptron, _svm, _trees
from tsingy.picking._recipe import Recipe


@dataclass(frozen=True)
class Classifier:
    """How to train one, and how to run it.

    ``fit(examples, part, seed)`` gives the arrays of one of `parts`, which are independent; None is
    one for each horizon. With several `rounds`, it also takes ``turn`` and ``state``.
    ``logits(parts, inputs, bands)`` turns (inputs, traces, samples) into log-odds (horizons,
    traces, samples), which need be right only within each horizon's band.
    """

    fit: Callable[..., dict[str, Array]]
    logits: Callable[[list[Mapping[str, Array]], Array, Array], Array]
    parts: int | None = None
    rounds: int = 1
    module: str = "numpy"
    extra: str = ""


BY_NAME = {
    "mlp": Classifier(_perceptron.fit, _perceptron.logits, parts=3),
    "svm": Classifier(_svm.fit, _svm.logits, module="sklearn", extra="ml"),
    "rf": Classifier(_trees.fit_forest, _trees.forest_logits, module="sklearn", extra="ml"),
    "xgboost": Classifier(_trees.fit_booster, _trees.booster_logits, module="xgboost", extra="ml"),
    "drsn": Classifier(_drsn_torch.fit, _drsn.logits, 1, _drsn_torch.ROUNDS, "torch", "deep"),
}
_PAPERS = BY_NAME | {"svm": Classifier(_svm.fit_exact, _svm.exact_logits, 1, 1, "sklearn", "ml")}


def classifier_of(recipe: Recipe) -> Classifier:
    """The one that `recipe` names."""
    return (_PAPERS if recipe.paper else BY_NAME)[recipe.classifier]


def installed(recipe: Recipe) -> Classifier:
    """`classifier_of`, if the library that trains it is there."""
    classifier, name = classifier_of(recipe), recipe.classifier
    if find_spec(classifier.module) is None:
        raise TsingyError(
            f"classifier={name} needs {classifier.module}; "
            f"in Tsingy's checkout, run: pip install '.[{classifier.extra}]'"
        )
    return classifier
