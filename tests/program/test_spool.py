import numpy as np

from tsingy.program._spool import Spool


def test_it_behaves_as_an_array_would():
    volume = np.random.default_rng(0).standard_normal((3, 500, 700)).astype("f4")
    region = slice(1, 3), slice(40, 460), slice(5, 90)
    with Spool(volume.shape, volume.dtype) as spool:
        spool.write(0, volume.reshape(-1, 700))
        spool.add(region, 2 * spool.take(region))
        volume[region] += 2 * volume[region]
        traces = np.concatenate([spool.read(*batch) for batch in spool.batches()])
        np.testing.assert_array_equal(traces.ravel(), volume.ravel())
