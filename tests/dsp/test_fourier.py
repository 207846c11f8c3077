import numpy as np
import scipy.fft

from tsingy.dsp._fourier import fast_length, filtered


def test_lengths_are_the_shortest_even_smooth_ones():
    for least in range(1, 700):
        assert fast_length(least) == 2 * scipy.fft.next_fast_len(-(-least // 2), real=True)


def test_filtering_in_batches_is_a_convolution():
    traces = np.random.default_rng(0).standard_normal((150, 900))
    expected = [np.convolve(trace, [1, -2, 3])[:900] for trace in traces]
    np.testing.assert_allclose(
        filtered(traces, np.fft.rfft([1, -2, 3], 1024)), expected, atol=1e-12
    )
