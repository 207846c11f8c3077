"""The commands and the Python that the docs show, run on small files of the names they use."""

import importlib
import os
import re
import shlex
import shutil
import sys
from pathlib import Path

import numpy as np
import obspy
import pytest
import segyio

import tsingy
from support import SCRIPTS, in_process, madagascar, succeeds
from tsingy import Axis
from tsingy.synthetic._gathers import hyperbolic_gathers
from tsingy.synthetic._slopes import layers
from tsingy.synthetic._traces import ricker

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
# Flows run in tests/book and tests/madagascar, as does m8r, and docs/extending.md in the tests that
# import `outsider`. The SLURM recipe is marked untried.
ELSEWHERE = re.compile(r"tsingy\.book|rsf\.proj|m8r|dask_jobqueue|@program|sfdoc")


def examples(page):
    """The shell commands and the Python blocks of `page`, as commands."""
    if page.parent.name == "tutorial" or page.name == "README.md":  # test_tutorial.py follows them
        return []
    text = page.read_text().split("## Example\n")[-1]
    prose = re.sub(r"```.*?```", "", text, flags=re.DOTALL)
    lines = re.findall(r"^    (sf\w+ .*)", re.sub(r"(\|) *\n {4,}", r"\1 ", prose), re.MULTILINE)
    blocks = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    commands = lines + [shlex.join([sys.executable, "-c", block]) for block in blocks]
    return [command for command in commands if not ELSEWHERE.search(command)]


def write_cube(sections):
    """As SEG-Y, with line numbers from 0 and a place for each trace."""
    segyio.tools.from_array3D("cube.sgy", np.float32(sections), dt=4000)
    with segyio.open("cube.sgy", "r+") as file:
        for header, (line, trace) in zip(file.header, np.ndindex(3, 60), strict=True):
            header.update(
                {189: line, 193: trace, 181: 500_000 + 25 * trace, 185: 600_000 + 25 * line}
            )


def write_survey():
    """Three sections with two horizons, picked as text."""
    traces, time = np.arange(60), Axis(200, 0, 0.004, "Time", "s")
    delays = [6 * np.sin(traces / 20 + line) for line in range(3)]
    sections = [layers(delay, delay, samples=200).data for delay in delays]
    for name in ("interpreted", "survey", "cube", "stack"):
        tsingy.write(f"{name}.rsf", sections, [Axis(3), Axis(60), time])
    for name, sample in [("top", 60), ("base", 130)]:
        rows = [(line, x, 4 * (sample + delays[line][x])) for line in range(3) for x in traces]
        for ending in ("txt", "dat"):
            np.savetxt(f"{name}.{ending}", rows, "%g")
    write_cube(sections)
    Path("seeds.txt").write_text("1 30 240 top\n1 30 520 base\n")
    tsingy.write("horizons.rsf", [[0.004 * (at + delay) for at in (60, 130)] for delay in delays])
    tsingy.write("picks.rsf", np.full(24, 0.5), [Axis(24, 0, 50, "Offset", "m")])
    tsingy.write("confidence.rsf", np.linspace(0, 1, 360).reshape(3, 2, 60))
    succeeds("sfgabortrain < cube.rsf picks=top.txt,base.txt model=survey.model examples=2000")


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("docs")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        patch.setenv("DATAPATH", "./")
        gathers = hyperbolic_gathers(2, traces=24, samples=300, dx=50, spikes=0.01)
        time = Axis(300, 0, 0.004, "Time", "s")
        axes = Axis(2, 1, 1, "CDP"), Axis(24, 0, 50, "Offset", "m"), time
        for name in ("cmps", "gathers"):
            tsingy.write(f"{name}.rsf", gathers, axes, keys={"half": "n"})
        in_ms = *axes[:2], Axis(300, 0, 4, "Time", "ms")
        tsingy.write("cmps-in-ms.rsf", gathers, in_ms, keys={"half": "n"})
        for name in ("in", "out", "diff", "line", "phase", "shot", "cmp"):
            tsingy.write(f"{name}.rsf", gathers[0], axes[1:])
        for name in ("raw", "whitened", "ricker"):
            tsingy.write(f"{name}.rsf", ricker(time.values - 0.1, 25), [time])
        Path("day").mkdir()
        obspy.read()[0].write("quake.rsf", format="RSF")
        obspy.read().write("day/one.mseed")
        succeeds("sfobspywrite file=line.sgy < cmps.rsf && cp line.sgy cmps.sgy")
        write_survey()
    return folder


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda p: p.stem)
def test_the_examples_run(page, files, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "2")  # with 1, sfomp runs only the first of its jobs
    shutil.copytree(files, ".", dirs_exist_ok=True)
    for command in examples(page):
        for program in re.findall(r"(?:^|\| )(sf\w+)", command):
            if not (SCRIPTS / program).exists():
                madagascar(program)
        if re.search("xarray|scheduler=", command):
            pytest.importorskip("distributed", reason="needs the cluster extra")
        # The default would take far longer to learn these small sections than they need.
        command = command.replace("sfgabortrain ", "sfgabortrain examples=2000 ")
        succeeds(
            command.replace(
                "picking.train(sections, picks,", "picking.train(sections, picks, examples=2000,"
            )
        )


def test_the_example_program_works():
    source = re.search(r"```python\n(.*?)```", (ROOT / "docs/extending.md").read_text(), re.DOTALL)
    scope = {}
    exec(compile(source[1], "Mbalance.py", "exec"), scope)
    tsingy.write("in.rsf", np.full((2, 99), -7))
    assert in_process(scope["main"], stdin="in.rsf") == (0, [])
    np.testing.assert_allclose(tsingy.read("out.rsf")[0], -1, rtol=1e-6)


def test_the_api_page_lists_exactly_the_public_names():
    rows = re.findall(r"^\| `(tsingy.*?)` \| (.*?) \|", (ROOT / "docs/python.md").read_text(), re.M)
    listed = {module: set(re.findall(r"`(\w+)`", names)) for module, names in rows}
    folders = [path.parent.name for path in ROOT.glob("lib/tsingy/[a-z]*/__init__.py")]
    modules = ["tsingy", *(f"tsingy.{name}" for name in folders)]
    modules = [name for name in modules if hasattr(importlib.import_module(name), "__all__")]
    assert listed == {name: set(importlib.import_module(name).__all__) for name in modules}


@pytest.mark.parametrize(
    "page",
    [*PAGES, *sorted(ROOT.glob("book/*/README.md"))],
    ids=lambda page: str(page.relative_to(ROOT)),
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text())
    assert not [target for target in targets if not os.path.exists(page.parent / target)]
