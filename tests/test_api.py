"""Every function of traces names and handles its arguments alike."""

import inspect
import warnings
from functools import partial

import numpy as np
import pytest

import tsingy
from released import public_modules
from tsingy import borga, denoise, gabor, hilbert, slope
from tsingy.synthetic import hyperbolic_gathers

GATHERS = hyperbolic_gathers(2, traces=16, samples=128, dx=25, events=4)
CALLS = {
    "attribute": hilbert.attribute,
    "block_threshold": denoise.block_threshold,
    "local_slope": slope.local_slope,
    "correlation": slope.correlation,
    "anmo": lambda data, **more: slope.anmo(data, 25 * np.arange(16), dt=0.004, **more).flat,
    "transform": lambda data, **more: borga.transform(data, dt=0.004, **more)[0],
    "denoise": partial(borga.denoise, dt=0.004),
    "separate": lambda data, **more: borga.separate(data, dt=0.004, **more)[0],
    "whiten": partial(borga.whiten, dt=0.004),
    "spectrogram": gabor.spectrogram,
    "gabor": gabor.attribute,
}
each = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)


@each
@pytest.mark.parametrize(("given", "returned"), [("f4", "f4"), ("f8", "f8"), ("i4", "f8")])
def test_single_precision_stays_single_and_all_else_is_double(call, given, returned):
    assert call((1000 * GATHERS).astype(given)).dtype == returned


@each
def test_threads_change_nothing(call):
    np.testing.assert_array_equal(call(GATHERS, nthreads=3), call(GATHERS))


@each
def test_a_mask_and_nan_mean_the_same_and_draw_one_warning(call):
    mask = np.ones(GATHERS.shape)
    mask[:, 5, 40:43] = 0
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        masked, holed = call(GATHERS, mask=mask), call(np.where(mask, GATHERS, np.nan))
    assert sum("bridged 6 missing samples" in str(one.message) for one in caught) == 2
    assert np.isfinite(masked).all()
    np.testing.assert_array_equal(masked, holed)


def test_a_released_spelling_never_stands_alone():
    functions = [getattr(module, name) for module in public_modules() for name in module.__all__]
    found = [inspect.signature(one).parameters for one in functions if inspect.isfunction(one)]
    assert tsingy.slope.anmo in functions
    for released, common in [("start", "t0"), ("offset", "offsets")]:
        assert all(common in names for names in found if released in names)
