import numpy as np
import pytest

from tsingy import TsingyError
from tsingy.hilbert import attribute

TRACES = np.sin(0.3 * np.arange(1, 201)) * np.ones((3, 1))


@pytest.mark.parametrize(
    ("traces", "options", "cause"),
    [
        (TRACES, {"name": "colour"}, "no attribute"),
        (TRACES, {"name": "freq"}, "give dt"),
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


@pytest.mark.parametrize("method", ["robust", "fft"])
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
