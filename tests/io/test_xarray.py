import numpy as np
import pytest

import tsingy
from support import data_file
from tsingy import Axis
from tsingy.synthetic._gathers import hyperbolic_gathers

xarray = pytest.importorskip("xarray", reason="needs the cluster extra")

AXES = Axis(3, 7, 1), Axis(30, 0, 25, "Offset", "m"), Axis(300, 0, 4, "Time", "ms")


@pytest.fixture
def gathers():
    data = hyperbolic_gathers(3, traces=30, samples=300, dx=25)
    tsingy.write("x.rsf", data, AXES)
    return data


def test_coordinates_come_from_the_header(gathers):
    array = xarray.open_dataarray("x.rsf")
    assert array.dims == ("axis3", "Offset", "Time")
    assert array.Time.units == "ms"
    np.testing.assert_array_equal(
        array.sel(axis3=8, Offset=[50, 25], Time=40), gathers[1, [2, 1], 10]
    )


def test_samples_are_read_only_when_they_are_wanted(gathers):
    array = xarray.open_dataarray("x.rsf", chunks={"axis3": 1})
    assert array.chunks[0] == (1, 1, 1)
    np.testing.assert_array_equal(array[2], gathers[2])
    tsingy.write("x.rsf", gathers[:1])
    with pytest.raises(tsingy.TsingyError, match="has changed"):
        array.compute()


@pytest.mark.parametrize(
    "name", ["xdr_float", "ascii_float", "packed", "native_short", "native_complex"]
)
def test_every_form_opens(name):
    path = data_file(f"rsf/{name}.rsf")
    np.testing.assert_array_equal(xarray.open_dataarray(path, chunks=2), tsingy.read(path)[0])


@pytest.mark.parametrize(
    ("method", "options"),
    [
        (tsingy.hilbert.attribute, {"name": "freq", "dt": 0.004}),
        (tsingy.slope.local_slope, {}),
        (tsingy.borga.whiten, {"dt": 0.004}),
        (tsingy.denoise.block_threshold, {"dt": 0.004}),
        (tsingy.gabor.attribute, {}),
    ],
)
def test_methods_stay_lazy_and_take_the_interval_from_the_coordinates(gathers, method, options):
    array = xarray.open_dataarray("x.rsf", chunks={"axis3": 1, "Offset": 7})
    found = method(array, **{key: options[key] for key in options if key != "dt"})
    assert found.chunks[0] == (1, 1, 1)
    assert found.dims == array.dims
    np.testing.assert_allclose(found, method(gathers, **options), rtol=1e-5, atol=1e-6)


def test_results_of_other_shapes_are_plain_arrays(gathers):
    array = xarray.open_dataarray("x.rsf", chunks={"axis3": 1})
    found = tsingy.slope.anmo(array, array.Offset)
    assert found.flat.dims == array.dims
    expected = tsingy.slope.anmo(gathers, AXES[1].values, dt=0.004)
    np.testing.assert_array_equal(found.vstack, expected.vstack)


def test_uneven_times_are_refused(gathers):
    with pytest.raises(tsingy.TsingyError, match="not evenly sampled"):
        tsingy.hilbert.attribute(xarray.open_dataarray("x.rsf").isel(Time=[0, 1, 5, 6]))
