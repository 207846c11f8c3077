import os
from pathlib import Path

import pytest

from tsingy import TsingyError
from tsingy.io._pending import PendingFile, write_whole


@pytest.mark.parametrize(("ending", "kept"), [("commit", "new"), ("discard", "old")])
def test_the_old_file_stays_until_the_commit(ending, kept):
    Path("x").write_text("old")
    pending = PendingFile("x")
    pending.write(b"new")
    assert Path("x").read_text() == "old"
    getattr(pending, ending)()
    assert (os.listdir(), Path("x").read_text()) == (["x"], kept)


def test_a_link_is_written_through():
    os.symlink("target", "link")
    write_whole("link", b"new")
    assert os.path.islink("link")
    assert Path("target").read_bytes() == b"new"


def test_a_folder_is_refused():
    with pytest.raises(TsingyError, match="give a file's name"):
        write_whole(".", b"new")
