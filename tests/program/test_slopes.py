"""The side input dip=, from either grid."""

import numpy as np
import pytest

import tsingy
from tsingy.dsp._method import method
from tsingy.dsp._tiles import Tiling
from tsingy.io._header import Header
from tsingy.io._slope_grid import grid_of
from tsingy.program import Job, _slopes, program

SFDIP = '4.3\tsfdip\twork/line:\tme@host\tMon Jan  5 10:00:00 2026\n\n\tin="d.rsf@"\n'
WINDOW = SFDIP.replace("sfdip", "sfwindow")
RELEASED = SFDIP.replace("4.3\tsfdip", "tsingy-0.1.0\tsfslopehc") + '\tlabel="Slope"\n'


@pytest.mark.parametrize(
    ("text", "grid"),
    [
        (SFDIP, "between"),
        (SFDIP + WINDOW, "between"),
        (RELEASED + WINDOW, "trace"),
        (RELEASED.replace("sfslopehc", "sfanmo"), "trace"),
        (RELEASED + '\tgrid="between"\n', "between"),
        (RELEASED + '\tgrid="trace"\n' + SFDIP, "between"),
        (SFDIP + RELEASED, "trace"),
        (SFDIP + "grid=trace", "trace"),
        (WINDOW + "label=Slope", None),
        (WINDOW.replace("work/line", "sfdip"), None),
    ],
)
def test_the_latest_word_on_the_grid_counts(text, grid):
    assert grid_of(Header(text)) == grid


def delivered(shape, slopes, keys, dim=2):
    """What a function is given for these slopes, or None if the program fails."""
    tsingy.write("data.rsf", np.zeros(shape))
    tsingy.write("dip.rsf", slopes, keys=keys)
    blocks = []

    def keep(data, dip):
        blocks.append(dip)
        return data

    @program(name="sfkeep")
    def main(job: Job):
        data = job.input("data.rsf")
        dip = job.slopes("dip.rsf", data, dim)
        job.map(keep, data, job.output(data, "out.rsf"), by=["panels", "volumes"][dim - 2], dip=dip)

    return None if main.run(["nthreads=1"]) else np.concatenate(blocks)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(_slopes, "BLOCK_SAMPLES", 20)


def ramps(shift):
    """Slopes of two volumes that grow along their own axis, `shift` traces from each trace."""
    volume, line, trace, time = np.indices((2, 8, 11, 5))
    return (
        np.stack([trace + shift + 20 * line, 3 * (line + shift) + trace], 1)
        + (time + 100 * volume)[:, None]
    )


@pytest.mark.parametrize(("grid", "shift"), [("trace", 0), ("between", 0.5)])
def test_slopes_arrive_on_the_traces(grid, shift, capsys):
    given, wanted, shape = ramps(shift).astype(float), ramps(0), (2, 8, 11, 5)
    if grid == "between":  # the last value describes no pair of traces
        given[:, 0, :, -1] = given[:, 1, -1] = 999
    assert np.array_equal(delivered(shape, given, {"grid": grid}, 3), wanted)
    for slopes in (given, given[:, 0]):
        assert np.array_equal(
            delivered(shape, slopes, {"grid": grid}).ravel(), wanted[:, 0].ravel()
        )
    assert not capsys.readouterr().err


def test_an_unmarked_grid_is_a_guess_that_is_named(capsys):
    slopes = ramps(0)[0, 0]
    assert np.array_equal(delivered(slopes.shape, slopes, {}), slopes)
    (line,) = capsys.readouterr().err.splitlines()
    assert "taken as centred on the traces" in line


@pytest.mark.parametrize(
    ("shape", "keys", "dim", "cause"),
    [
        ((8, 11, 5), {"grid": "trace"}, 3, "both slopes"),
        ((8, 11, 5), {"grid": "trace", "along": "lines"}, 2, "along axis 2"),
        ((8, 11, 5), {"grid": "betwen"}, 2, "grid=betwen"),
        ((2, 11, 8, 5), {"grid": "trace"}, 3, "same shape"),
    ],
)
def test_the_wrong_slopes_are_refused(shape, keys, dim, cause, capsys):
    assert delivered((8, 11, 5), np.zeros(shape), keys, dim) is None
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


@method(tiling=lambda shape: Tiling((4, 6, None), (1, 1, 0), fade=True))
def difference(volumes, dip):
    return dip[:, 0] - 2 * dip[:, 1]


def test_tiles_get_both_slopes():
    tsingy.write("data.rsf", np.zeros((2, 8, 11, 5)))
    tsingy.write("dip.rsf", ramps(0.5), keys={"grid": "between"})

    @program(name="sftiles")
    def main(job: Job):
        data = job.input("data.rsf")
        dip = job.slopes("dip.rsf", data, 3)
        job.map(difference, data, job.output(data, "out.rsf"), by="volumes", dip=dip)

    assert main.run(["nthreads=1"]) == 0
    np.testing.assert_allclose(tsingy.read("out.rsf")[0], difference(None, ramps(0)), atol=1e-3)
