import numpy as np
import pytest

from tsingy.borga._bank import Bank
from tsingy.borga._baseband import Baseband
from tsingy.borga._extend import extended


@pytest.mark.parametrize(("samples", "fwidth", "finc"), [(1, 5, 5), (333, 7, 3), (500, 40, 120)])
def test_joining_undoes_splitting(samples, fwidth, finc):
    traces = np.random.default_rng(0).standard_normal((3, samples))
    grid = Baseband(Bank(0.004, fwidth, finc), samples)
    np.testing.assert_allclose(grid.join(grid.split(grid.padded(traces))), traces, atol=2e-5)


def test_prediction_carries_two_sines_past_the_ends_and_into_a_mute():
    grid = Baseband(Bank(0.004, 2, 2), 600)
    steps = np.arange(grid.length) - grid.margin
    sines = np.sin(0.3 * steps) + np.cos(0.71 * steps)
    live = (np.arange(600) < 200) | (np.arange(600) >= 400)
    found = extended(grid, sines[None, grid.margin :][:, :600] * live, live[None])[0]
    near = np.isin(steps, [*range(-8, 208), *range(392, 608)])
    np.testing.assert_allclose(found[near], sines[near], atol=0.03)
