import numpy as np
import scipy.ndimage

from tsingy.hilbert._screen_kernels import screen


def screened(traces):
    runs = np.array([[row * traces.shape[1], traces.shape[1]] for row in range(len(traces))])
    weights = np.ones(traces.size)
    signal, _ = screen(traces, runs, weights)
    return signal.reshape(traces.shape), weights.reshape(traces.shape)


def test_it_flags_what_its_numpy_twin_does():
    trace = np.random.default_rng(0).standard_cauchy(640)
    medians, sizes = (scipy.ndimage.median_filter(x, 5) for x in (trace, np.abs(trace)))
    levels = np.convolve(sizes.reshape(-1, 16).mean(axis=1), np.full(5, 0.2), "same").repeat(16)
    gross = np.abs(trace - medians) > 3 * np.maximum(levels, sizes)
    signal, weights = screened(trace[None])
    inside = slice(48, -48)
    assert gross[inside].sum() > 20
    np.testing.assert_array_equal(weights[0, inside], ~gross[inside])
    np.testing.assert_array_equal(signal[0, inside], np.where(gross, medians, trace)[inside])


def test_a_sharp_event_that_runs_across_traces_is_spared():
    traces = np.random.default_rng(0).uniform(0.9, 1, (5, 100))
    traces[range(5), range(30, 45, 3)] = traces[2, 80] = 50
    assert np.argwhere(screened(traces)[1] == 0).tolist() == [[2, 80]]


def test_transients_are_their_numpy_twins():
    trace = np.random.default_rng(1).standard_normal(640) * (1 + 9 * (np.arange(640) % 160 < 8))
    signal, transients = screen(trace[None], np.array([[0, 640]]), np.ones(640))
    sizes = scipy.ndimage.median_filter(np.abs(trace), 5)
    levels = np.convolve(sizes.reshape(-1, 16).mean(axis=1), np.full(5, 0.2), "same").repeat(16)
    beside = scipy.ndimage.maximum_filter(np.maximum(abs(signal), sizes), footprint=[1, 1, 0, 1, 1])
    assert np.count_nonzero(transients) > 30
    np.testing.assert_allclose(transients[48:-48], np.maximum(beside - 2 * levels, 0)[48:-48])
