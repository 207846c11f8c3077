import numpy as np
import pytest

import tsingy
from tsingy.book import _digests

TREE = {
    "user/Mone.py": "def main():\n    from tsingy.one import method",
    "user/Mtwo.py": "import tsingy\ntsingy.two.method()",
    "lib/__init__.py": "",
    "lib/one/__init__.py": "from ._method import method",
    "lib/one/_method.py": "import numpy, tsingy.shared",
    "lib/two.py": "from tsingy import shared",
    "lib/shared.py": "",
    "lib/unused.py": "",
}


@pytest.mark.parametrize(
    ("edited", "expected"),
    [
        ("user/Mone.py", ["one"]),
        ("lib/one/_method.py", ["one"]),
        ("lib/two.py", ["two"]),
        ("lib/shared.py", ["one", "two"]),
        ("lib/unused.py", []),
    ],
)
def test_an_edit_reaches_the_programs_that_import_it(tmp_path, monkeypatch, edited, expected):
    for name, text in TREE.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    folders = {"tsingy": tmp_path / "lib", "tsingy._user": tmp_path / "user"}
    monkeypatch.setattr(_digests, "package_folder", folders.get)
    monkeypatch.setattr(_digests, "_scan", _digests._scan.__wrapped__)
    digest = _digests.code_digest.__wrapped__
    before = {name: digest(f"tsingy._user.M{name}") for name in ("one", "two")}
    (tmp_path / edited).write_text(TREE[edited] + "\nchanged = True")
    assert [name for name in before if digest(f"tsingy._user.M{name}") != before[name]] == expected


@pytest.mark.parametrize("packed", [False, True])
def test_samples_and_axes_count_but_names_do_not(tmp_path, packed):
    def digest(name, value, step):
        tsingy.write(name, np.full(3, value), [tsingy.Axis(3, 0, step)], packed=packed)
        return _digests.data_digest(tmp_path / name)

    first = digest("a.rsf", 1, 1)
    assert digest("b.rsf", 1, 1) == first
    assert digest("a.rsf", 2, 1) != first
    assert digest("a.rsf", 1, 2) != first
