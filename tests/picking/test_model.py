import hashlib
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from surveys import accuracy, model
from tsingy import TsingyError
from tsingy.picking import Model


def resealed(contents, old, new):
    assert old in contents
    body = contents[:-32].replace(old, new, 1)
    return body + hashlib.sha256(body).digest()


def test_a_model_comes_back_unchanged():
    again = Model.from_bytes(model().to_bytes())
    assert (again.names, again.samples, again.t0, again.dt) == (("1", "2", "3"), 160, 0.6, 0.004)
    assert again.to_bytes() == model().to_bytes()


def test_a_file_of_version_1_still_picks():
    """Never write this file again: it stands for the models that users keep."""
    assert (
        accuracy(Model.from_bytes(Path(__file__).with_name("version1.model").read_bytes())) > 0.95
    )


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda good: b"", "not a Tsingy model"),
        (lambda good: pickle.dumps({"a": 1}), "not a Tsingy model"),
        (lambda good: good[:5000], "damaged or cut short"),
        (lambda good: good[:9000] + bytes([good[9000] ^ 1]) + good[9001:], "damaged"),
        (lambda good: good.replace(b"MODEL 1", b"MODEL 3"), "version 3, newer"),
        (lambda good: resealed(good, b'"samples": 160', b'"samples": 16'), "damaged"),
        (lambda good: resealed(good, b'"gabor"', b'"amplitude"'), "damaged"),
        (lambda good: resealed(good, b'"mlp"', b'"rf"'), "damaged"),
        (lambda good: resealed(good, b'"f"', b'"O"'), "damaged"),
        (lambda good: resealed(good, b'"bands"', b"0.5"), "damaged"),
        (lambda good: resealed(good, b'"projection"', b'"other"'), "damaged"),
        (lambda good: resealed(good, b'"dt": 0.004', b'"dt": NaN'), "damaged"),
        (lambda good: resealed(good, b'["1", "2"', b'["1", "1"'), "damaged"),
    ],
)
def test_a_bad_file_is_refused(spoil, cause):
    with pytest.raises(TsingyError, match=cause):
        Model.from_bytes(spoil(model().to_bytes()))


@pytest.mark.parametrize(
    ("name", "spoil"),
    [
        ("bands", lambda a: a.astype("f4")),
        ("order", lambda a: a.astype("f4")),
        ("projection", lambda a: a[:, 1:]),
        ("scale", lambda a: a * 1e-40),
        ("datums", lambda a: a + 500),
        ("spacings", lambda a: a - 9),
        ("columns", lambda a: a * np.array([[1], [900]], "i4")),
        ("0/layer1", lambda a: a * 1e30),
        ("waves", lambda a: a[..., 1:]),
    ],
)
def test_a_sealed_file_with_impossible_tables_is_refused(name, spoil):
    arrays = model()._arrays
    with pytest.raises(TsingyError, match="tables disagree"):
        Model.from_bytes(replace(model(), _arrays=arrays | {name: spoil(arrays[name])}).to_bytes())


def test_saving_and_loading():
    model().save("m")
    assert Model.load(Path("m")).to_bytes() == Path("m").read_bytes() == model().to_bytes()
    Path("folder").mkdir()
    with pytest.raises(TsingyError, match="cannot write folder"):
        model().save("folder")
    with pytest.raises(TsingyError, match="cannot read model=none"):
        Model.load("none")
    assert not list(Path().glob("*.partial"))
