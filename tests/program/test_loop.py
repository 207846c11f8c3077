import math
import multiprocessing
import threading
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

from tsingy import Axis, TsingyError
from tsingy.dsp._tiles import groups
from tsingy.program import _blocks
from tsingy.program._loop import Block, in_order


def test_results_keep_their_order_when_the_first_ends_last():
    others_done = threading.Event()

    def work(index):
        if index == 0:
            assert others_done.wait(30)
        if index == 3:
            others_done.set()
        return index

    with ThreadPoolExecutor(2) as pool:
        assert list(in_order(work, ({"index": i} for i in range(9)), pool, 5)) == list(range(9))


def test_slow_workers_stop_the_reading():
    class Unfinished(Future):
        def result(self):
            return None

    class Stalled:
        def submit(self, work):
            return Unfinished()

    read = []
    tasks = (read.append(i) or {} for i in range(50))
    held = [len(read) - done for done, _ in enumerate(in_order(None, tasks, Stalled(), 4))]
    assert (len(held), max(held)) == (50, 4)


def test_processes_can_stand_in_for_threads():
    tasks = [{"arrays": {"out": np.full(3, i)}} for i in range(6)]
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        blocks = list(in_order(partial(Block, value=1), tasks, pool, 3))
    assert [(b.arrays["out"][0], b.value) for b in blocks] == [(i, 1) for i in range(6)]


@pytest.mark.parametrize("by", ["traces", "neighbours", "panels", "gathers"])
@pytest.mark.parametrize("lengths", [(7,), (150, 1, 999), (751, 201, 20), (9, 600, 2, 3)])
def test_blocks_cover_the_file(by, lengths):
    shapes = list(_blocks.blocks([Axis(n) for n in lengths], by))
    assert sum(map(math.prod, shapes)) == math.prod(lengths)
    assert all(
        shape[2] == lengths[0] and math.prod(shape) <= _blocks.BLOCK_SAMPLES for shape in shapes
    )


def test_programs_and_functions_cut_at_the_same_traces():
    sizes = [
        traces for _, traces, _ in _blocks.blocks([Axis(1501), Axis(601), Axis(2)], "neighbours")
    ]
    assert sizes == [part.stop - part.start for _, part in groups(2, 601, 1501)]


def test_absurd_units_state_the_limit():
    with pytest.raises(TsingyError, match=r"a trace .* 2\^28"):
        _blocks.blocks([Axis(2**29)], "neighbours")
    with pytest.raises(TsingyError, match=r"a panel .* 2\^28"):
        _blocks.blocks([Axis(2**15), Axis(2**15)], "panels")
