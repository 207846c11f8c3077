"""A small survey and a model of it, which the picker's tests share."""

import functools

import numpy as np

import tsingy
from tsingy import Axis, picking
from tsingy.synthetic._survey import faulted_survey

TIME = Axis(160, 0.6, 0.004, "Time", "s")
SAMPLING = {"dt": TIME.d, "t0": TIME.o}


def survey(*lines):
    """Sections of 80 traces, and the times of their 3 horizons."""
    sections, picks = faulted_survey(lines, traces=80, samples=160, horizons=3, period=8, noise=0.3)
    return sections, TIME.o + TIME.d * picks.astype(float)


TRAINING, UNSEEN = survey(0, 0.25, 0.5, 0.75, 1), survey(0.35, 0.85)


def trained(sections=TRAINING[0], picks=TRAINING[1], **options):
    return picking.train(sections, picks, **SAMPLING | {"examples": 4000} | options)


model = functools.cache(trained)


def accuracy(model, **options):
    """The share of the unseen sections' picks that are within 2 samples."""
    found = picking.pick(UNSEEN[0], model, **SAMPLING, **options)
    return np.mean(np.abs(found.times - UNSEEN[1]) < 2.5 * TIME.d)


def write_sections(name, sections, time=TIME):
    lines = Axis(len(sections), 100, 10, "Inline")
    tsingy.write(name, sections, [lines, Axis(sections.shape[1], 800, 2, "Crossline"), time])
