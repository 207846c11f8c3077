import numpy as np
import pytest

from tsingy import TsingyError
from tsingy.hilbert import attribute, attributes

TRACES = np.sin(0.3 * np.arange(1, 201)) * np.ones((3, 1))


@pytest.mark.parametrize(
    ("traces", "options", "cause"),
    [
        (TRACES, {"name": "colour"}, "no attribute"),
        (TRACES, {"name": "freq"}, "give dt"),
        (TRACES, {"name": "spectrum"}, "give dt"),
        (TRACES, {"nthreads": -1}, "every core"),
        (TRACES, {"dt": 0}, "positive"),
        (TRACES, {"method": "dft"}, "unknown"),
        (TRACES, {"rect1": 0}, "whole radius"),
        (TRACES, {"mask": np.ones(200)}, "mask has shape"),
        (TRACES + 0j, {}, "real numbers"),
        (np.empty((0, 5)), {}, "at least one trace"),
    ],
)
def test_bad_arguments_are_named(traces, options, cause):
    with pytest.raises(TsingyError, match=cause):
        attribute(traces, **options)


@pytest.mark.parametrize("method", ["robust", "fft", "hermite", "paper"])
def test_nan_a_mask_and_a_masked_array_mean_the_same(method):
    bad = np.zeros(TRACES.shape, bool)
    bad[1, 90] = True
    wrong = np.where(bad, 0.5, TRACES)
    with pytest.warns(UserWarning, match="bridged 1 missing sample "):
        results = [
            attribute(np.where(bad, np.nan, TRACES), method=method),
            attribute(wrong, mask=~bad, method=method),
            attribute(np.ma.array(wrong, mask=bad), method=method),
        ]
    np.testing.assert_array_equal(results[1:], [results[0]] * 2)
    np.testing.assert_allclose(results[0], attribute(TRACES, method="fft"), atol=0.05)


def test_the_input_is_not_changed():
    traces = TRACES.copy()
    traces[0, 50] = 99
    before = traces.copy()
    assert attribute(traces, "signal")[0, 50] < 1
    np.testing.assert_array_equal(traces, before)


def test_the_conventional_transform_of_an_impulse_is_the_operator():
    response = attribute(np.eye(41)[20], "hilbert", method="fft")
    np.testing.assert_allclose(
        response[17:24], np.array([-1 / 3, 0, -1, 0, 1, 0, 1 / 3]) * 2 / np.pi, atol=1e-12
    )


def test_tails_show_in_a_mute_only_on_request():
    muted = TRACES * (np.arange(200) >= 50)
    assert not attribute(muted, method="fft")[:, :50].any()
    assert attribute(muted, method="fft", mute=False)[:, :50].all()


def test_threads_change_nothing_and_a_mapping_names_the_results():
    cube = np.random.default_rng(0).standard_cauchy((3, 4, 100)).astype("f4")
    names = {"a": "envelope", "u": "spectrum"}
    one, three = (attributes(cube, names, dt=0.004, nthreads=count) for count in (1, 3))
    np.testing.assert_equal(one, three)
    np.testing.assert_array_equal(one["a"], attribute(cube))
    assert (one["u"].shape, one["u"].dtype) == ((3, 4, 51), np.complex64)


def test_nothing_but_spikes_draws_a_warning():
    with pytest.warns(UserWarning, match="method=fft keeps them"):
        assert not attribute(np.eye(100)[50]).any()
