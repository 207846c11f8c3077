import numpy as np

from tsingy.synthetic._survey import faulted_section


def test_the_horizons_are_ordered_troughs_with_two_faults():
    section, picks = faulted_section(0.4, traces=100, samples=700, noise=0)
    on = np.take_along_axis(section, np.rint(picks.T).astype(int), axis=1)
    assert np.mean(on < 0) > 0.95
    assert np.diff(picks, axis=0).min() > 20
    steps = picks[:, 2:] - picks[:, :-2]
    assert np.all((steps.max(axis=1) > 6) & (steps.min(axis=1) < -4))
