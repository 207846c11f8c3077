"""The choices that a model is trained with."""

from dataclasses import dataclass, field

import numpy as np

from tsingy._errors import TsingyError
from tsingy.dsp._checks import check_choice
from tsingy.gabor._bank import Bank

FEATURES = ("amplitude", "spectrogram", "gabor")
CLASSIFIERS = ("mlp", "svm", "rf", "xgboost", "drsn")
EXAMPLES = 100_000
MOST_EXAMPLES = 2_000_000


@dataclass(frozen=True)
class Recipe:
    """The options of `tsingy.picking.train`, checked."""

    features: str = "gabor"
    classifier: str = "mlp"
    context: bool = True
    time: bool = True
    lda: bool = False
    dims: int | None = None
    shrinkage: float = 0.1
    examples: int = EXAMPLES
    seed: int = 0
    bank: Bank = field(default_factory=Bank)

    def __post_init__(self) -> None:
        check_choice("features", self.features, FEATURES)
        check_choice("classifier", self.classifier, CLASSIFIERS)
        for name, value, least, most in [
            ("dims", 1 if self.dims is None else self.dims, 1, 10_000),
            ("examples", self.examples, 500, MOST_EXAMPLES),
            ("seed", self.seed, 0, 2**31 - 1),
        ]:
            if not (isinstance(value, int | np.integer) and least <= value <= most):
                raise TsingyError(f"{name}={value}; give a whole number from {least} to {most}")
        if not 0 <= self.shrinkage <= 1:
            raise TsingyError(f"shrinkage={self.shrinkage}; give a number from 0 to 1")
