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


def random_key(rng, length):
    kind = rng.integers(5)
    if kind == 0:
        return int(rng.integers(-length, length))
    if kind == 1:
        return slice(*rng.integers(-length, length + 1, 2).tolist(), int(rng.choice([1, 2, -1])))
    if kind == 2:
        return rng.integers(-length, length, rng.integers(1, 5)).tolist()
    return rng.random(length) < 0.6 if kind == 3 else slice(None)


@pytest.mark.parametrize("seed", range(6))
def test_any_selection_in_any_order_equals_that_of_the_loaded_array(seed):
    rng = np.random.default_rng(seed)
    data = rng.standard_normal(rng.integers(2, 6, 2 + seed % 3)).astype(np.float32)
    tsingy.write("x.rsf", data, packed=bool(seed % 2))
    loaded = xarray.open_dataarray("x.rsf").load()
    np.testing.assert_array_equal(loaded, data)
    for trial in range(40):
        arrays = [xarray.open_dataarray("x.rsf", chunks=None if trial % 8 else 2), loaded]
        for _ in range(2):
            order = rng.permutation(arrays[1].dims).tolist()
            keys = {dim: random_key(rng, n) for dim, n in arrays[1].sizes.items() if n}
            if trial % 5 == 4 and len(keys) > 1:  # points, not a grid
                for dim in list(keys)[:2]:
                    keys[dim] = xarray.Variable("point", rng.integers(arrays[1].sizes[dim], size=3))
            arrays = [array.transpose(*order).isel(keys) for array in arrays]
            if not arrays[1].size or "point" in arrays[1].dims:
                break
        if arrays[1].size:
            xarray.testing.assert_identical(*arrays)


def test_a_list_after_an_integer_and_a_slice_keeps_its_place(gathers):
    found = xarray.open_dataarray("x.rsf").isel(axis3=0, Time=[110, 120, 130])
    np.testing.assert_array_equal(found, gathers[0][:, [110, 120, 130]])


def test_ordinary_ways_to_open(monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    for number in range(2):
        axes = [Axis(2, 2 * number, 1, "CDP"), Axis(3, label="samples")]
        tsingy.write(f"~/{number}.rsf", np.full((2, 3), number), axes)
    assert tsingy.read("~/1.rsf")[0].sum() == 6
    for options in ({"decode_times": False}, {"decode_cf": False}, {"mask_and_scale": False}):
        array = xarray.open_dataarray("~/1.rsf", **options)
        assert (array.dims, array.sum()) == (("CDP", "samples"), 6)
    with xarray.open_mfdataset(f"{tmp_path}/?.rsf") as both:
        assert both["data"].sum("samples").values.tolist() == [0, 0, 3, 3]
    with pytest.raises(TypeError, match="chunk"):
        xarray.open_dataarray("~/1.rsf", chunk=2)
