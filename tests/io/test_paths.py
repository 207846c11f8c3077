import os
from pathlib import Path

import tsingy
from support import in_process
from tsingy.io._paths import configured_datapath


def test_the_order_of_data_paths(sfscale, small_cube, monkeypatch):
    def binaries(*words):
        assert in_process(sfscale, *words, stdin="in.rsf") == (0, [])
        assert (tsingy.read("out.rsf")[0] == small_cube).all()
        return [path.unlink() or path.name for path in Path().glob("*out.rsf@")]

    os.mkdir("home")
    monkeypatch.setenv("HOME", os.path.abspath("home"))
    monkeypatch.delenv("DATAPATH")
    assert binaries() == ["out.rsf@"]
    Path("home/.datapath").write_text("datapath=home_")
    assert binaries() == ["home_out.rsf@"]
    monkeypatch.setenv("DATAPATH", "env_")
    assert binaries() == ["env_out.rsf@"]
    Path(".datapath").write_text("datapath=here_\n")
    assert binaries() == ["here_out.rsf@"]
    assert binaries("datapath=word_") == ["word_out.rsf@"]


def test_a_line_for_this_host_wins():
    lines = ["datapath=/all/", f"{os.uname()[1]} datapath=/mine/", "another datapath=/theirs/"]
    Path(".datapath").write_text("\r\n".join(lines))
    assert configured_datapath() == "/mine/"
    Path(".datapath").write_text("\n".join(lines[::2]))
    assert configured_datapath() == "/all/"


def test_headers_in_two_folders_never_share_a_binary():
    for value, folder in enumerate("abab"):
        os.makedirs(folder, exist_ok=True)
        tsingy.write(f"{folder}/x.rsf", [value])
    assert len(list(Path().glob("*@"))) == 2
    os.chdir("a")
    assert (tsingy.read("x.rsf")[0], tsingy.read("../b/x.rsf")[0]) == ([2], [3])
