import hashlib
import pickle
from pathlib import Path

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
    ],
)
def test_a_bad_file_is_refused(spoil, cause):
    with pytest.raises(TsingyError, match=cause):
        Model.from_bytes(spoil(model().to_bytes()))


def test_saving_and_loading():
    model().save("m")
    assert Model.load(Path("m")).to_bytes() == Path("m").read_bytes() == model().to_bytes()
    Path("folder").mkdir()
    with pytest.raises(TsingyError, match="cannot write folder"):
        model().save("folder")
    with pytest.raises(TsingyError, match="cannot read model=none"):
        Model.load("none")
    assert not list(Path().glob("*.partial"))
