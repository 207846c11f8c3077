"""A trained picker, and its file.

The file is the line ``TSINGY-MODEL <version>``, one line of JSON, the bytes of the arrays that the
JSON lists, and the SHA-256 of all that. Every version ever written must stay readable.
Version 2 adds the recipe's method; a model that needs none is written as version 1. The
arrays of `_memory` are optional in both.
"""

import contextlib
import hashlib
import json
import math
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.gabor._bank import Bank
from tsingy.picking._classifiers import classifier_of
from tsingy.picking._features import channel_count, everywhere, reduced
from tsingy.picking._memory import sound
from tsingy.picking._recipe import Recipe

_VERSION = 2
_MAGIC = b"TSINGY-MODEL "
_TYPES = {"f": "<f4", "i": "<i4"}
_WHOLE = ("bands", "columns", "order", "prints", "spacings")  # the other tables are floats
_LARGEST = 1e12  # far above any weight or variance, and its cube is still a single-precision number
_LONGEST_LAG = 1024  # samples; each trace is padded by as many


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

    @property
    def components(self) -> int:
        """How many `project` gives."""
        return len(self._arrays["projection"])

    def match(self, picks: Array, names: Sequence[str]) -> Array:
        """`picks` (..., horizons, traces) of the horizons `names`, laid out as this model's.

        They go by name where the names are the model's, and by order where they are only numbered.
        """
        if set(names) <= set(self.names):
            result = np.full((*picks.shape[:-2], len(self.names), picks.shape[-1]), np.nan)
            result[..., [self.names.index(name) for name in names], :] = picks
            return result
        if len(names) != len(self.names) or not any(map(str.isdecimal, [*names, *self.names])):
            raise TsingyError(
                f"the file of picks has the horizons {', '.join(names)}, but the model "
                f"{', '.join(self.names)}; give the same ones"
            )
        return picks

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model's file. An older file there stays until the new one is whole."""
        hidden = Path(f"{os.path.realpath(path)}.{os.urandom(4).hex()}.partial")
        try:
            hidden.write_bytes(self.to_bytes())
            hidden.replace(os.path.realpath(path))
        except OSError as error:
            with contextlib.suppress(OSError):
                hidden.unlink()
            raise TsingyError(f"cannot write {path}: {error.strerror}; write elsewhere") from error

    @staticmethod
    def load(path: str | os.PathLike[str]) -> "Model":
        """The model in a file. Of any other file, however large, only the start is read."""
        try:
            with open(path, "rb") as file:
                start = file.read(len(_MAGIC))
                return Model.from_bytes(start + file.read() if start == _MAGIC else start)
        except OSError as error:
            raise TsingyError(
                f"cannot read model={path}: {error.strerror}; check the name"
            ) from error
        except TsingyError as error:
            raise TsingyError(f"model={path}: {error}") from error

    def to_bytes(self) -> bytes:
        """The contents of a model file, as ``sfgabortrain`` writes it."""
        arrays = {k: np.asarray(v, _TYPES[v.dtype.kind]) for k, v in sorted(self._arrays.items())}
        facts = {"names": self.names, "samples": self.samples, "t0": self.t0, "dt": self.dt}
        facts["recipe"] = recipe = asdict(self._recipe)
        version = 2 if self._recipe.paper else 1
        if version == 1:
            del recipe["method"]
        facts["arrays"] = [(name, array.dtype.kind, array.shape) for name, array in arrays.items()]
        line = json.dumps(facts, default=np.generic.item).encode()
        heading = b"%s%d\n%s\n" % (_MAGIC, version, line)
        body = b"".join([heading, *(array.tobytes() for array in arrays.values())])
        return body + hashlib.sha256(body).digest()

    @staticmethod
    def from_bytes(contents: bytes) -> "Model":
        """The model in a file's `contents`. A damaged one, or one too new, is refused."""
        first = re.match(_MAGIC + rb"(\d{1,9})\r?\n", contents)
        if not first:
            raise TsingyError("not a Tsingy model; give a file that sfgabortrain wrote")
        if int(first[1]) > _VERSION:
            raise TsingyError(
                f"the model is of version {int(first[1])}, newer than the {_VERSION} that this "
                "Tsingy reads; upgrade Tsingy"
            )
        if hashlib.sha256(contents[:-32]).digest() != contents[-32:]:
            raise TsingyError("the model is damaged or cut short; copy it again, or train again")
        try:
            with np.errstate(all="raise", under="ignore"):
                model = _parse(contents[first.end() : -32])
                _try_out(model)
        except (ValueError, TypeError, LookupError, ArithmeticError, RecursionError) as error:
            cause = " ".join(str(error).split())[:200]
            raise TsingyError(f"the model is damaged ({cause}); train it again") from error
        return model


def _parse(body: bytes) -> Model:
    line, _, data = body.partition(b"\n")
    facts, arrays, start = json.loads(line), {}, 0
    for name, kind, shape in facts["arrays"]:
        values = np.frombuffer(data, _TYPES[kind], math.prod(shape), start)
        arrays[str(name)] = values.reshape(shape).astype(values.dtype.newbyteorder("="))
        start += values.nbytes
    recipe = Recipe(**facts["recipe"] | {"bank": Bank(**facts["recipe"]["bank"])})
    axis = int(facts["samples"]), float(facts["t0"]), float(facts["dt"])
    return Model(tuple(map(str, facts["names"])), *axis, recipe, arrays)


def _tables_agree(model: Model) -> bool:
    """Whether the arrays have the kinds, shapes and ranges that training gives them."""
    arrays, horizons, samples = model._arrays, len(model.names), model.samples
    features, (first, stop) = arrays["columns"].shape[1], arrays["bands"].T
    shapes = dict.fromkeys(["order", "datums", "spacings"], (horizons,))
    shapes |= {"bands": (horizons, 2), "columns": (2, features), "mean": (features + 1,)}
    shapes |= {"scale": (features + 1,), "projection": (max(model.components, 1), features)}
    return bool(
        all(arrays[name].shape == shape for name, shape in shapes.items())
        and all((a.dtype.kind == "i") == (k in _WHOLE) for k, a in arrays.items() if "/" not in k)
        and all(np.all(np.abs(a) < _LARGEST) for a in arrays.values() if a.dtype.kind == "f")
        and len(set(model.names)) == horizons
        and 0 < model.dt < math.inf
        and math.isfinite(model.t0)
        and sorted(arrays["order"]) == list(range(horizons))
        and np.all((first >= 0) & (first < stop) & (stop <= samples))
        and np.all((arrays["datums"] >= -1) & (arrays["datums"] <= samples - 1))
        and np.isin(arrays["spacings"], (0, 1)).all()
        and np.all(np.abs(arrays["columns"][1].astype(float)) <= _LONGEST_LAG)
        and np.all(arrays["scale"] > 1 / _LARGEST)
        and sound(arrays, samples)
    )


def _try_out(model: Model) -> None:
    """Fail unless the arrays fit each other, and the classifier runs on loud features."""
    if not _tables_agree(model):
        raise ValueError("its tables disagree")
    planes = np.zeros((channel_count(model._recipe), 1, 2), "f4") + np.array([-100, 100], "f4")
    horizons = len(model.names)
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
    return classifier_of(model._recipe).logits([parts[k] for k in sorted(parts)], values, bands)
