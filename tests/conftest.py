import os

import pytest

for _name in ("TSINGY_DATA", "RSFROOT"):  # tests leave the folder that these are relative to
    if os.environ.get(_name):
        os.environ[_name] = os.path.abspath(os.environ[_name])


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    """Every test works in an empty folder, with no data path of the user's."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DATAPATH", "./")
