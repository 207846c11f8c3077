"""Life inside a real Madagascar, by way of a mirror that leaves the one in RSFROOT unchanged."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread
from numpy.testing import assert_allclose, assert_array_equal

import tsingy
from field_support import DATA, segy, side
from support import madagascar, succeeds
from tsingy._catalogue import ours as programs
from tsingy._madagascar._install import install
from tsingy._madagascar._root import environment, find_root, mirror

TOP = Path(__file__).parents[2]
GATHERS = "sfspike n1=128 n2=24 n3=5 nsp=2 k1=30,80 p2=0.5,-1 | sfricker1 | sfnoise seed=1 var=1e-5"


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    madagascar("sfin")
    real = find_root()
    table = (real.packages[0] / "prog.py").read_bytes()
    copy = mirror(real, tmp_path_factory.mktemp("madagascar"))
    list(install(copy))
    assert (real.packages[0] / "prog.py").read_bytes() == table
    return copy


@pytest.fixture
def run(root):
    """Runs a command as a user of Madagascar would, with a.rsf at hand; gives its output."""

    def run(command):
        setting = environment(root) | {"PATH": f"{root.bin}:/usr/bin:/bin", "OMP_NUM_THREADS": "2"}
        words = ["bash", "-o", "pipefail", "-c", command]
        done = subprocess.run(words, env=setting, capture_output=True, stdin=subprocess.DEVNULL)
        assert done.returncode == 0, done.stderr.decode()
        return done.stdout.decode(errors="replace")

    run(f"{GATHERS} > a.rsf")
    return run


def their_python(root):
    """The interpreter that Madagascar was built for, which need not have Tsingy."""
    return (root.bin / "sfdoc").read_text().splitlines()[0][2:]


def test_pipes_work_both_ways_and_their_tools_take_our_files(run):
    run("sfrobhilbert < a.rsf method=fft > plain.rsf")
    run("sfscale < a.rsf dscale=2 | sfrobhilbert method=fft | sfscale dscale=0.5 > piped.rsf")
    assert_array_equal(side("piped.rsf"), side("plain.rsf"))
    assert "15360 elements 61440 bytes" in run("sfin plain.rsf")
    assert len(run("sfgrey < plain.rsf")) > 15360
    run("sfmv plain.rsf moved.rsf")
    assert_array_equal(side("moved.rsf"), side("piped.rsf"))
    run("sfrm moved.rsf piped.rsf")
    assert sorted(path.name for path in Path().iterdir()) == ["a.rsf", "a.rsf@"]


def test_sfdoc_prints_our_manual(run):
    page = " ".join(re.sub(".\b", "", run("sfdoc sfslopehc")).split())
    (program,) = (program for program in programs() if program.name == "sfslopehc")
    for text in (program.purpose, program.details, *(p.help.text for p in program.parameters)):
        assert " ".join(text.split()) in page
    assert "rect1=10" in page
    assert "sfobspyread" in run("sfdoc -k SEG-2")


def test_a_users_own_flow(run, root):
    Path("SConstruct").write_text(
        "from rsf.proj import *\nFlow('e', 'a', 'robhilbert | borga mode=whiten')\nEnd()\n"
    )
    python = their_python(root)
    has_scons = subprocess.run(f"{python} -c 'import SCons'", shell=True).returncode == 0
    assert f"{root.bin}/sfborga" in run(f"{python if has_scons else sys.executable} -m SCons -Q")
    succeeds("sfrobhilbert < a.rsf | sfborga mode=whiten > plain.rsf")
    assert_array_equal(side("e.rsf"), side("plain.rsf"))


def test_sfomp_gives_the_plain_result(run):
    madagascar("sfomp")
    run("sfslopehc < a.rsf > plain.rsf; sfomp sfslopehc split=3 < a.rsf > split.rsf")
    assert_array_equal(side("split.rsf"), side("plain.rsf"))
    assert tsingy.read("split.rsf")[1] == tsingy.read("plain.rsf")[1]


@pytest.mark.parametrize(
    ("command", "split"),
    [("sfborga kind=envelope", "split=3 join=4"), ("sfrobhilbert attr=analytic", "split=3")],
)
def test_sfomp_joins_results_of_other_shapes_and_types(run, command, split):
    madagascar("sfomp")
    run("sfwindow n3=3 < a.rsf > b.rsf")  # so that one of the two jobs has a single gather
    run(f"{command} < b.rsf > plain.rsf; sfomp {command} {split} < b.rsf > split.rsf")
    assert_array_equal(side("split.rsf"), side("plain.rsf"))


def test_m8r(run, root):
    Path("theirs.py").write_text(
        "import m8r, numpy\n"
        "numpy.save('slope', m8r.Filter('slopehc')(rect1=5).apply(m8r.File('a.rsf'))[:])\n"
    )
    Path("ours.py").write_text(
        "import m8r, numpy, tsingy.hilbert\n"
        "files = [m8r.File('a.rsf')] * 2 + [m8r.File('packed.rsf'), m8r.Input('a.rsf')]\n"
        "numpy.save('envelopes', [tsingy.hilbert.attribute(f, method='fft') for f in files])\n"
    )
    run("sfdd form=xdr < a.rsf --out=stdout > packed.rsf; sfslopehc < a.rsf rect1=5 > slope.rsf")
    run(f"{their_python(root)} theirs.py && '{sys.executable}' ours.py")
    assert_array_equal(np.load("slope.npy"), side("slope.rsf"))
    truth = tsingy.hilbert.attribute(side("a.rsf"), method="fft")
    assert_array_equal(np.load("envelopes.npy"), [truth] * 4)


def test_trace_headers_pass_between_the_suites(run):
    segy(path="a.sgy", cdp=range(6), offset=-70000, delrt=-8, tscalar=1, xline=5)
    run("sfsegyread tape=a.sgy tfile=theirs.rsf > b.rsf; sfobspyread a.sgy tfile=ours.rsf > c.rsf")
    assert_array_equal(side("ours.rsf"), side("theirs.rsf"))
    run("sfheadermath < ours.rsf output=cdp+offset > sum.rsf; sfobspywrite < b.rsf file=b.sgy")
    assert side("sum.rsf").ravel().tolist() == list(range(-70000, -69994))
    assert Path("b.sgy").read_bytes()[3600:] == Path("a.sgy").read_bytes()[3600:]
    run("sfsegywrite < c.rsf tape=c.sgy tfile=ours.rsf; sfobspyread c.sgy > d.rsf")
    assert_allclose(side("d.rsf"), DATA)


@pytest.mark.parametrize("present", [True, False])
def test_the_chapter_is_built_when_madagascar_is_there(monkeypatch, present):
    if present:
        madagascar("sfin")
    else:
        monkeypatch.delenv("RSFROOT", raising=False)
    products = shutil.ignore_patterns("build", "Fig", ".*")
    shutil.copytree(TOP / "book/madagascar", "book/madagascar", ignore=products)
    shutil.copy(TOP / "SConstruct", ".")
    succeeds(f"'{sys.executable}' -m SCons -Q > log")
    assert Path("log").read_text().count("(3 in madagascar): it needs Madagascar") == (not present)
    figures = [imread(path) for path in Path("book/madagascar").glob("Fig/*.png")]
    assert [figure.std() > 0.05 for figure in figures] == [True] * 3 * present
