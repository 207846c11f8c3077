"""A method gets the same arguments from a labelled array, whatever its order and origin."""

import itertools

import numpy as np
import pytest

import tsingy
from support import succeeds
from tsingy import Axis, TsingyError
from tsingy.dsp._method import method
from tsingy.synthetic import ricker

xarray = pytest.importorskip("xarray", reason="needs the cluster extra")

AXES = Axis(3, 7, 1, "CDP"), Axis(4, 0, 25, "Offset", "m"), Axis(5, 400, 4, "Time", "msec")
DATA = np.arange(60.0).reshape(3, 4, 5)


@method
def seen(traces, offsets=None, *, dt=None, t0=0.0, mask=None, dip=None, half=False, dim=2):
    return {"same": traces, "given": list(locals().items())}


def given(*arguments, **options):
    return dict(seen(*arguments, **options)["given"])


@pytest.fixture
def array():
    tsingy.write("x.rsf", DATA, AXES, keys={"half": "y"})
    return xarray.open_dataarray("x.rsf")


@pytest.mark.parametrize("order", [*itertools.permutations(["CDP", "Offset", "Time"])])
def test_every_order_gives_the_files_own(array, order):
    turned = array.transpose(*order)
    found = given(turned, array.Offset, mask=turned.values, dip=array.T)
    for name in ("traces", "mask", "dip"):
        np.testing.assert_array_equal(found[name], DATA)
    assert (found["dt"], found["t0"], found["half"]) == (0.004, 0.4, True)
    xarray.testing.assert_equal(seen(turned)["same"], turned)


def test_with_time_last_the_callers_order_chooses_the_panels(array):
    assert given(array.transpose("Offset", ...))["traces"].shape == (4, 3, 5)


def test_side_arrays_follow_a_selection(array):
    chosen = array.isel(Offset=[3, 0, 1], Time=slice(1, None, 2))
    found = given(traces=chosen, mask=array.isel(Time=0, CDP=0), dip=array)
    np.testing.assert_array_equal(found["dip"], chosen)
    assert found["mask"].tolist() == [[15, 0, 5]] * 3
    assert (found["dt"], found["t0"], found["offsets"].tolist()) == (0.008, 0.404, [75, 0, 25])
    assert not given(array, 2 * array.Offset)["half"]


@pytest.mark.parametrize(
    ("name", "values", "units", "dt", "t0"),
    [
        ("twt", np.float32(0.4 + 0.004 * np.arange(5)), "", 0.004, 0.4),
        ("Time (ns)", 10 + 2 * np.arange(5), "", 2e-9, 1e-8),
        ("k", 10 + 2 * np.arange(5), "milliseconds", 0.002, 0.01),
        ("depth", 1000 + 5 * np.arange(5), "ft", 5, 1000),
        ("k", np.arange(400, 420, 4).astype("m8[ms]"), "", 0.004, 0.4),
        ("k", np.datetime64("2020-01-01") + np.arange(0, 50, 10).astype("m8[ms]"), "", 0.01, 0),
    ],
)
def test_time_is_found_by_its_name_or_unit(name, values, units, dt, t0):
    coordinates = {name: (name, values, {"units": units}), "x": 25 * np.arange(4)}
    found = given(xarray.DataArray(DATA[0].T, coordinates, (name, "x")))
    np.testing.assert_array_equal(found["traces"], DATA[0])
    assert (found["dt"], found["t0"]) == pytest.approx((dt, t0), rel=1e-5)


def test_a_bare_coordinate_is_a_guess_unless_dt_gives_its_scale():
    bare = xarray.DataArray(DATA[0, 0], {"time": 100 + np.arange(5)})
    with pytest.warns(UserWarning, match="step of 1 is taken as seconds"):
        assert given(bare)["dt"] == 1
    assert given(bare, dt=0.004)["t0"] == 0.4
    with pytest.raises(TsingyError, match="does not increase"):
        given(bare[::-1])


@pytest.mark.parametrize("dim", [2, 3])
def test_slopes_between_traces_are_moved_onto_them(array, dim):
    line, trace, _ = np.indices(DATA.shape)
    both = np.array([trace, line], float)
    axes = [Axis(2, label="Along axis"), *AXES][3 - dim :]
    tsingy.write("dip.rsf", (both if dim == 3 else both[0]) + 0.5, axes, keys={"grid": "between"})
    found = given(array.T, dip=xarray.open_dataarray("dip.rsf").T, dim=dim)["dip"]
    np.testing.assert_array_equal(found, both if dim == 3 else both[0])


def test_python_and_the_program_agree_in_milliseconds(recwarn):
    time = Axis(100, 400, 4, "Time", "millisecond")
    tsingy.write("in.rsf", np.cos(2 * np.pi * 25e-3 * time.values), [time])
    assert not succeeds("sfrobhilbert attr=freq method=fft < in.rsf > out.rsf")
    data, (axis,) = tsingy.read("in.rsf")
    expected = tsingy.read("out.rsf")[0]
    assert np.median(expected) == pytest.approx(25, rel=0.01)
    cases = [(data, axis.dt), (data, axis.d / 1000), (xarray.open_dataarray("in.rsf"), None)]
    for traces, dt in cases:
        found = tsingy.hilbert.attribute(traces, "freq", dt=dt, method="fft")
        np.testing.assert_array_equal(found, expected)
    assert not recwarn
    with pytest.warns(UserWarning, match="give dt=axis.dt"):
        per_millisecond = tsingy.hilbert.attribute(data, "freq", dt=axis.d, method="fft")
    np.testing.assert_allclose(1000 * per_millisecond, expected, rtol=1e-5)


def test_a_late_start_and_time_first_keep_the_velocity():
    time, offset = Axis(250, 0.4, 0.004, "Time", "s"), Axis(40, 0, 25, "Offset", "m")
    arrivals = np.hypot(0.8, offset.values / 2000)[:, None]
    tsingy.write("cmp.rsf", ricker(time.values - arrivals, 25), [offset, time], keys={"half": "n"})
    found = tsingy.slope.anmo(xarray.open_dataarray("cmp.rsf").T)
    assert found.flat.dims == ("Time", "Offset")
    assert found.vstack[100] == pytest.approx(2000, rel=0.01)


def test_an_unlabelled_file_of_one_value_a_trace_is_not_laid_along_time():
    tsingy.write("x.rsf", np.zeros((3, 3)))
    tsingy.write("mask.rsf", [1, 0, 1])
    found = given(xarray.open_dataarray("x.rsf"), mask=xarray.open_dataarray("mask.rsf"), dt=1)
    assert np.array_equal(found["mask"], [1, 0, 1])


def test_staggered_gathers_keep_their_own_offsets_in_a_selection():
    tsingy.write("x.rsf", DATA, AXES, keys={"CDPtype": 2})
    array = xarray.open_dataarray("x.rsf").isel(CDP=[1, 2], Offset=[0, 1]).T
    assert given(array, array.Offset)["offsets"].tolist() == [[12.5, 37.5], [0, 25]]
    assert given(array.isel(CDP=0), array.Offset.values)["offsets"].tolist() == [12.5, 37.5]


def test_training_and_picking_count_time_from_the_same_origin():
    time = Axis(80, 1000, 4, "Time", "ms")
    section = ricker(time.values / 1000 - 1.16 + np.zeros((12, 1)), 25)
    tsingy.write("x.rsf", section, [Axis(12), time])
    array = xarray.open_dataarray("x.rsf").T
    model = tsingy.picking.train(array, np.full((1, 12), 1.16), examples=500)
    np.testing.assert_allclose(tsingy.picking.pick(array, model).times, 1.16, atol=0.004)
