"""The choices that a model is trained with."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from tsingy._errors import TsingyError
from tsingy.dsp._checks import check_choice
from tsingy.gabor._bank import Bank

FEATURES = ("amplitude", "spectrogram", "gabor")
CLASSIFIERS = ("mlp", "svm", "rf", "xgboost", "drsn")
DEFAULTS: dict[str, dict[str, Any]] = {  # of each method
    "steered": {"classifier": "mlp", "context": True, "time": True, "lda": False},
    "paper": {"classifier": "svm", "context": False, "time": False, "lda": True},
}
DEFAULTS["steered"]["examples"], DEFAULTS["paper"]["examples"] = 100_000, 12_000
_MOST_EXAMPLES = 2_000_000


@dataclass(frozen=True)
class Recipe:
    """The options of `tsingy.picking.train`, checked."""

    features: str
    classifier: str
    context: bool
    time: bool
    lda: bool
    dims: int | None
    shrinkage: float
    examples: int
    seed: int
    bank: Bank
    method: str = "steered"

    @property
    def paper(self) -> bool:
        """Whether this is the method as published."""
        return self.method == "paper"

    def __post_init__(self) -> None:
        check_choice("method", self.method, [*DEFAULTS])
        check_choice("features", self.features, FEATURES)
        check_choice("classifier", self.classifier, CLASSIFIERS)
        if self.paper and (self.context or self.time or self.classifier == "mlp"):
            raise TsingyError(
                "context, time and classifier=mlp are not in the paper; "
                "leave them out, or leave out method=paper"
            )
        for name, value, least, most in [
            ("dims", 1 if self.dims is None else self.dims, 1, 10_000),
            ("examples", self.examples, 500, _MOST_EXAMPLES),
            ("seed", self.seed, 0, 2**31 - 1),
        ]:
            if not (isinstance(value, int | np.integer) and least <= value <= most):
                raise TsingyError(f"{name}={value}; give a whole number from {least} to {most}")
        if not 0 <= self.shrinkage <= 1:
            raise TsingyError(f"shrinkage={self.shrinkage}; give a number from 0 to 1")
