import numpy as np

from tsingy.dsp._segments import in_segments


def test_segments_are_short_and_blend_back_to_the_whole():
    traces, lengths = np.random.default_rng(0).standard_normal((2, 1003)), set()

    def doubled(rows):
        lengths.add(rows.shape[1])
        return [2 * rows]

    np.testing.assert_allclose(in_segments(doubled, [traces], 100, 20)[0], 2 * traces)
    assert lengths == {100}
