"""Programs on a real Dask scheduler, with worker processes, all on loopback."""

import contextlib
import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import tsingy
from outsider import BALANCE, PYTHON, assert_holds, write_input
from support import environment, fails, in_process, shell, succeeds
from tsingy import _launch
from tsingy.synthetic import faulted_cube, faulted_survey, hyperbolic_gathers

distributed = pytest.importorskip("distributed", reason="needs the cluster extra")

# What a worker lacks, as code that runs before it starts.
NO_TSINGY = "import sys; sys.modules['tsingy'] = None"
NO_FILES = """
import os
real = os.open
os.open = lambda path, *rest, **more: real(str(path).replace('.rsf@', '.absent'), *rest, **more)
"""


class Cluster:
    def __init__(self, folder):
        self.file, self.processes = folder / "scheduler.json", []
        self._start("", "scheduler", "--port=0", "--dashboard-address=127.0.0.1:0")
        self.client = distributed.Client(
            scheduler_file=str(self.file), timeout=60, set_as_default=False
        )
        self.address = self.client.scheduler.address

    def _start(self, first, *words):
        code = f"{first}\nfrom dask.__main__ import main; main()"
        words = *words, "--host=127.0.0.1", "--no-dashboard", f"--scheduler-file={self.file}"
        command = [sys.executable, "-c", code, *words]
        env = os.environ | {"OPENBLAS_NUM_THREADS": "2"}  # which must change no result
        self.processes.append(
            subprocess.Popen(command, cwd=self.file.parent, stderr=subprocess.DEVNULL, env=env)
        )

    def add_workers(self, count, first=""):
        wanted = len(self.client.nthreads()) + count
        for _ in range(count):
            self._start(first, "worker", "--nthreads=1", "--no-nanny")
        self.client.wait_for_workers(wanted, timeout=60)

    def close(self):
        self.client.close()
        for process in self.processes:
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with contextlib.closing(Cluster(tmp_path_factory.mktemp("cluster"))) as running:
        running.add_workers(2)
        yield running


@pytest.fixture
def empty_cluster(tmp_path_factory):
    with contextlib.closing(Cluster(tmp_path_factory.mktemp("empty"))) as running:
        yield running


def write_gathers(count=12):
    data = hyperbolic_gathers(count, spikes=0.01)
    axes = [tsingy.Axis(count), tsingy.Axis(201, 0, 10), tsingy.Axis(751, 0, 0.004)]
    tsingy.write("in.rsf", data, axes)


def assert_same(*names):
    for name in names:
        found, expected = (tsingy.read(f"{run}-{name}.rsf")[0] for run in ("dask", "threads"))
        np.testing.assert_array_equal(found, expected)


def run_both(command, scheduler):
    """Run `command` on threads and on Dask, and return what both of them say."""
    threads, dask = (
        succeeds(command.format(run=run, on=f"scheduler={where}"))
        for run, where in [("threads", "threads"), ("dask", scheduler)]
    )
    assert dask == threads
    return dask


@pytest.mark.parametrize(
    "program",
    [
        "sfrobhilbert attr=analytic",
        "sfslopehc",
        "sfslopehc dim=3 rect2=3",
        "sfslopefilter",
        "sfslopefilter mode=fill",
        "sfslopetrack",
        "sfanmo",
        "sfborga fwidth=40",
        "sfborga mode=separate",
        "sfblockthresh",
        "sfgabor attr=mean",
    ],
)
def test_results_equal_the_threads(cluster, program):
    write_gathers(2)
    name, *words = program.split()
    main = _launch._load(name.removeprefix("sf")).main
    threads, (status, said) = (
        in_process(main, *words, f"scheduler={where}", stdin="in.rsf", stdout=f"{run}-out.rsf")
        for run, where in [("threads", "threads"), ("dask", cluster.address)]
    )
    assert threads == (status, said)
    assert status == 0
    assert bool(said) == (program == "sfslopefilter")  # it warns of the spikes that it takes
    assert_same("out")


def test_workers_read_and_write_the_files_themselves(cluster):
    write_gathers()
    tsingy.write("mask.rsf", np.ones((12, 201, 751)), packed=True)
    command = "sfrobhilbert {on} method=fft mask=mask.rsf phase={run}-phase.rsf < in.rsf"
    before = traffic(cluster)
    run_both(command + " > {run}-out.rsf", cluster.file)
    assert_same("out", "phase")
    assert traffic(cluster) - before < Path("in.rsf@").stat().st_size / 10


def write_cube(shape):
    """With missing samples around its middle trace, where tiles overlap."""
    cube = faulted_cube(shape)[0]
    cube[10:20, shape[1] // 2 - 15 : shape[1] // 2 + 15 : 7, 40:60] = np.nan
    tsingy.write("in.rsf", cube)


def test_workers_read_and_write_their_own_tiles(cluster):
    write_cube((70, 400, 152))
    command = "sfslopehc dim=3 rect1=4 rect2=3 coh={run}-coh.rsf {on} < in.rsf > {run}-out.rsf"
    before = traffic(cluster)
    assert "bridged 1000 missing" in run_both(command, cluster.address)
    assert_same("out", "coh")
    assert 0 < traffic(cluster) - before < Path("in.rsf@").stat().st_size / 10
    assert not list(Path().glob(".*"))


def test_the_pickers_workers_read_their_own_sections(cluster):
    sections, picks = faulted_survey(np.arange(3), traces=900, samples=400, horizons=2, period=8)
    tsingy.picking.train(sections[0], picks[0], dt=1, examples=1000).save("survey.model")
    tsingy.write("in.rsf", sections)
    before = traffic(cluster)
    run_both("sfgaborpick model=survey.model dim=3 {on} < in.rsf > {run}-out.rsf", cluster.address)
    assert_same("out")
    models = 3 * Path("survey.model").stat().st_size
    assert traffic(cluster) - before < 1.2 * models + Path("in.rsf@").stat().st_size / 10


def traffic(cluster):
    """The bytes of all the tasks that have passed through the scheduler since the first call."""

    def count(dask_scheduler):
        if not hasattr(dask_scheduler, "received"):
            dask_scheduler.received, update = 0, dask_scheduler.stream_handlers["update-graph"]

            async def counting(*, expr_ser, **more):
                dask_scheduler.received += sum(memoryview(part).nbytes for part in expr_ser.frames)
                await update(expr_ser=expr_ser, **more)

            dask_scheduler.stream_handlers["update-graph"] = counting
        return dask_scheduler.received

    return cluster.client.run_on_scheduler(count)


def test_pipes_work_at_both_ends(cluster):
    write_gathers()
    run_both(
        "sfrobhilbert method=fft < in.rsf | sfrobhilbert method=fft attr=hilbert {on} | cat"
        " > {run}-out.rsf",
        cluster.address,
    )
    assert_same("out")


def test_a_scripts_own_functions_reach_workers_that_cannot_import_it(cluster):
    signs, run = write_input(), f"scheduler={cluster.address} < in.rsf > out.rsf"
    Path("Mbalance.py").write_text(BALANCE)
    assert not succeeds(f"{PYTHON} Mbalance.py {run}")
    assert_holds("out.rsf", signs)
    Path("beside.py").write_text(BALANCE)
    Path("Mfar.py").write_text("import beside\nbeside.main()")
    assert "No module named 'beside'; give every worker" in fails(f"{PYTHON} Mfar.py {run}")
    Path("Mlog.py").write_text(
        "log = open('log', 'w')\n" + BALANCE.replace("    level =", "    log.flush()\n    level =")
    )
    assert "cannot be sent to Dask workers" in fails(f"{PYTHON} Mlog.py {run}")


def test_local_starts_a_cluster_and_leaves_nothing_behind():
    write_gathers(3)
    run_both("sfslopehc {on} < in.rsf > {run}-out.rsf", "local")
    assert_same("out")
    assert len(os.listdir()) == 6


@pytest.mark.parametrize("program", ["sfrobhilbert", "sfslopefilter dim=3"])
def test_a_killed_worker_changes_nothing(empty_cluster, program):
    empty_cluster.add_workers(2)
    write_cube((70, 150, 300)) if "dim=3" in program else write_gathers(32)
    succeeds(f"{program} < in.rsf > threads-out.rsf")
    command = f"{program} scheduler={empty_cluster.address} < in.rsf > dask-out.rsf"
    job = subprocess.Popen(command, shell=True, env=environment())
    while job.poll() is None and not any(p.stat().st_size for p in Path().glob(".*partial")):
        time.sleep(0.01)
    assert job.poll() is None
    empty_cluster.processes[-1].kill()
    assert job.wait(300) == 0
    assert_same("out")


@pytest.mark.parametrize(("lack", "cause"), [(NO_TSINGY, "no Tsingy"), (NO_FILES, "cannot open")])
def test_a_worker_that_lacks_something_is_named(empty_cluster, lack, cause):
    empty_cluster.add_workers(1, lack)
    write_gathers(1)
    assert cause in fails(f"sfslopehc scheduler={empty_cluster.address} < in.rsf > out.rsf")
    assert sorted(os.listdir()) == ["in.rsf", "in.rsf@", "out.rsf"]


def test_an_idle_scheduler_draws_a_warning_and_its_loss_an_error(empty_cluster):
    write_gathers(1)
    command = f"sfslopehc scheduler={empty_cluster.address} < in.rsf > out.rsf"
    with subprocess.Popen(command, shell=True, env=environment(), stderr=subprocess.PIPE) as job:
        assert b"has no workers" in job.stderr.readline()
        empty_cluster.processes[0].kill()
        (line,) = job.stderr.readlines()
    assert b"lost the scheduler" in line
    assert job.returncode == 1


def test_an_unreachable_scheduler_is_named():
    write_gathers(1)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{unused.getsockname()[1]}"
        assert "no Dask scheduler" in fails(f"sfslopehc scheduler={address} < in.rsf > out.rsf")
    assert "is unknown" in shell("sfslopehc scheduler=thread < in.rsf > out.rsf").stderr


def test_tls_without_settings_is_named():
    write_gathers(1)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tls://127.0.0.1:{unused.getsockname()[1]}"
        assert "needs TLS settings" in fails(f"sfslopehc scheduler={address} < in.rsf > out.rsf")


# Our side claims another version, and speaks as one would: in words that the cluster lacks.
OTHER_DASK = """
import distributed, distributed.versions as versions
real = versions.get_versions()
real['packages']['dask'] = '1999.1'
versions.get_versions = lambda *_, **__: real
def unknown(*_, **__):
    raise TypeError('unexpected keyword')
distributed.Client.{} = unknown
import tsingy._launch
tsingy._launch.slopehc()
"""


@pytest.mark.parametrize("broken", ["start", "submit"])
def test_a_dask_of_another_version_is_named(cluster, broken):
    write_gathers(1)
    Path("other.py").write_text(OTHER_DASK.format(broken))
    line = fails(f"{PYTHON} other.py scheduler={cluster.address} < in.rsf > out.rsf")
    assert f"has Dask {distributed.__version__} but this program has 1999.1" in line
