"""A trained picker, and its file.

The file is the line ``TSINGY-MODEL <version>``, one line of JSON, the bytes of the arrays that the
JSON lists, and the SHA-256 of all that. Every version ever written must stay readable.
"""

import hashlib
import json
import math
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.gabor._bank import Bank
from tsingy.picking._classifiers import BY_NAME
from tsingy.picking._features import channel_count, everywhere
from tsingy.picking._recipe import Recipe
from tsingy.picking._reduction import reduced

VERSION = 1
MAGIC = b"TSINGY-MODEL "
_TYPES = {"f": "<f4", "i": "<i4"}


@dataclass(frozen=True, eq=False)
class Model:
    """What `train` learnt. It holds numbers and settings, and no code.

    Attributes
    ----------
    names
        The horizons' names.
    samples, t0, dt
        The time axis of the sections that it was trained on, and can pick.
    """

    names: tuple[str, ...]
    samples: int
    t0: float
    dt: float
    _recipe: Recipe = field(repr=False)
    _arrays: Mapping[str, Array] = field(repr=False)

    def to_bytes(self) -> bytes:
        """The contents of a model file, as ``sfgabortrain`` writes it."""
        arrays = {k: np.asarray(v, _TYPES[v.dtype.kind]) for k, v in sorted(self._arrays.items())}
        facts = {"names": self.names, "samples": self.samples, "t0": self.t0, "dt": self.dt}
        facts["recipe"] = asdict(self._recipe)
        facts["arrays"] = [(name, array.dtype.kind, array.shape) for name, array in arrays.items()]
        heading = b"%s%d\n%s\n" % (
            MAGIC,
            VERSION,
            json.dumps(facts, default=np.generic.item).encode(),
        )
        body = b"".join([heading, *(array.tobytes() for array in arrays.values())])
        return body + hashlib.sha256(body).digest()

    @staticmethod
    def from_bytes(contents: bytes) -> "Model":
        """The model in a file's `contents`. A damaged one, or one too new, is refused."""
        first = re.match(MAGIC + rb"(\d{1,9})\r?\n", contents)
        if not first:
            raise TsingyError("not a Tsingy model; give a file that sfgabortrain wrote")
        if int(first[1]) > VERSION:
            raise TsingyError(
                f"the model is of version {int(first[1])}, newer than the {VERSION} that this "
                "Tsingy reads; upgrade Tsingy"
            )
        if hashlib.sha256(contents[:-32]).digest() != contents[-32:]:
            raise TsingyError("the model is damaged or cut short; copy it again, or train again")
        try:
            model = _parse(contents[first.end() : -32])
            _try_out(model)
        except (ValueError, TypeError, LookupError, ArithmeticError, RecursionError) as error:
            raise TsingyError(f"the model is damaged ({error}); train it again") from error
        return model


def _parse(body: bytes) -> Model:
    line, _, data = body.partition(b"\n")
    facts, arrays, start = json.loads(line), {}, 0
    for name, kind, shape in facts["arrays"]:
        values = np.frombuffer(data, _TYPES[kind], math.prod(shape), start)
        arrays[name] = values.reshape(shape).astype(values.dtype.newbyteorder("="))
        start += values.nbytes
    recipe = Recipe(**facts["recipe"] | {"bank": Bank(**facts["recipe"]["bank"])})
    axis = int(facts["samples"]), float(facts["t0"]), float(facts["dt"])
    return Model(tuple(map(str, facts["names"])), *axis, recipe, arrays)


def _try_out(model: Model) -> None:
    """Fail unless the arrays fit each other."""
    arrays, horizons = model._arrays, len(model.names)
    first, stop = arrays["bands"].T
    if not (
        all(np.isfinite(array).all() for array in arrays.values())
        and sorted(arrays["order"]) == list(range(horizons))
        and arrays["datums"].shape == arrays["spacings"].shape == first.shape == (horizons,)
        and np.all((first >= 0) & (first < stop) & (stop <= model.samples))
        and np.abs(arrays["columns"]).max() < 1 << 16
    ):
        raise ValueError("its tables disagree")
    planes = np.zeros((channel_count(model._recipe), 1, 2), "f4")
    if logits(model, planes, np.array([[0, 2]] * horizons)).shape != (horizons, 1, 2):
        raise ValueError("its classifier has other horizons")


def inputs(planes: Array, arrays: Mapping[str, Array], recipe: Recipe) -> Array:
    """What the classifier takes at every sample of `planes`: (inputs, traces, samples)."""
    columns = arrays["columns"]
    values = reduced(everywhere(planes, columns), arrays, lda=recipe.lda, time=recipe.time)
    if recipe.classifier == "drsn" and not recipe.lda:  # its convolutions supply the lags
        return np.asarray(values[np.append(columns[1] == 0, True)[: len(values)]])
    return values


def logits(model: Model, planes: Array, bands: Array) -> Array:
    """The log-odds of each horizon at every sample of `planes`: (horizons, traces, samples)."""
    parts: dict[int, dict[str, Array]] = {}
    for name, array in model._arrays.items():
        number, slash, own = name.partition("/")
        if slash:
            parts.setdefault(int(number), {})[own] = array
    values = inputs(planes, model._arrays, model._recipe)
    return BY_NAME[model._recipe.classifier].logits(
        [parts[k] for k in sorted(parts)], values, bands
    )


def check_sampling(model: Model, samples: int, t0: float, dt: float) -> None:
    """Refuse data whose time axis is not the model's."""
    drift = abs(t0 - model.t0) + samples * abs(dt - model.dt)
    if samples != model.samples or not drift <= 0.05 * model.dt:
        raise TsingyError(
            f"the data are sampled with n1={samples} o1={t0:g} d1={dt:g}, but the model with "
            f"n1={model.samples} o1={model.t0:g} d1={model.dt:g}; resample or window the data to "
            "match, or train again"
        )
