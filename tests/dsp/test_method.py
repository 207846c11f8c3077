import warnings

import numpy as np
import pytest

from tsingy import TsingyError
from tsingy.dsp._method import method
from tsingy.dsp._samples import recorded
from tsingy.dsp._threads import in_parallel


@method(aliases={"start": "t0"})
def shifted(traces, *, t0=0.0, nthreads=1):
    return np.array(in_parallel(recorded, traces, nthreads)) + t0


def test_a_released_keyword_stands_for_the_new_one():
    assert shifted([[1.0]], start=2) == shifted([[1.0]], t0=2) == 3
    with pytest.raises(TsingyError, match="start= is another name for t0="):
        shifted([[1.0]], start=2, t0=2)


@pytest.mark.parametrize("nthreads", [0, 1, 3])
def test_the_notices_of_all_threads_make_one_warning_at_the_callers_line(nthreads):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        shifted(np.full((5, 2), np.nan), nthreads=nthreads)
    assert [(str(w.message)[:26], w.filename) for w in caught] == [
        ("bridged 10 missing samples", __file__)
    ]


@pytest.mark.parametrize("nthreads", [-1, 1.5])
def test_a_bad_number_of_threads(nthreads):
    with pytest.raises(TsingyError, match="nthreads="):
        shifted([[1.0]], nthreads=nthreads)
