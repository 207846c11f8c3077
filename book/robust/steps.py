"""The chapter's synthetics, noises and measurements."""

import numpy as np
import obspy
from PIL import Image

from tsingy import Axis
from tsingy.hilbert import attribute
from tsingy.synthetic import _traces as traces

DT = 0.004


def rms(values):
    return np.sqrt(np.mean(np.square(values, dtype=float)))


def layers():
    """Six dipping 15 Hz layers, clean and under Marashly and Dobróka's noise."""
    time, trace = Axis(400, 0, DT, "Time", "s"), Axis(41, 0, 1, "Trace")
    events = zip([0.2, 0.45, 0.65, 0.9, 1.1, 1.35], [1, -0.6, 0.4, 0.8, -0.3, 0.7], strict=True)
    delays = 0.002 * trace.values[:, None]
    clean = sum(size * traces.ricker(time.values - at - delays * at, 15) for at, size in events)
    noisy, _ = traces.with_paper_noise(np.random.default_rng(1), clean)
    return (clean, (trace, time)), (noisy, (trace, time))


def middle_trace(section):
    return section.data[len(section.data) // 2], section.axes[1:]


def earthquake():
    """The vertical component that ObsPy ships: station RJOB, 24 August 2009."""
    record = obspy.read().select(component="Z")[0]
    return record.data, [Axis(record.stats.npts, 0, record.stats.delta, "Time", "s")]


def spiked(section):
    return traces.with_spikes(np.random.default_rng(2), section.data)


def picture(path):
    return np.array(Image.open(path), np.float32).T


def first_shot(shots):
    return shots.data[0], shots.axes[1:]


def against_the_oracle():
    rows = [("reflectivity", "envelope", "phase")]
    for dense in (False, True):
        for frequency in (10, 25):
            rng = np.random.default_rng(frequency)
            truth = traces.reflections(rng, (100, 500), DT, frequency, dense=dense)
            noisy, struck = traces.with_paper_noise(rng, truth)
            ours = traces.distances(attribute(noisy, "signal"), truth)
            best = traces.distances(traces.oracle(noisy, struck, truth, DT, frequency), truth)
            case = f"{'Dense' if dense else 'Sparse'}, {frequency} Hz"
            rows.append((case, *(f"{ratio:.2f}" for ratio in np.divide(ours, best))))
    return rows


def against_hampel(*panels, names):
    """For each name, `panels` hold it as recorded and with spikes."""
    rows = [("data", "best Hampel filter", "`sfrobhilbert`", "ratio", "change without spikes")]
    for name, clean, noisy in zip(names, panels[::2], panels[1::2], strict=True):
        truth, spiky = np.atleast_2d(clean.data), np.atleast_2d(noisy.data)
        envelope = attribute(truth, method="fft")
        theirs = traces.hampel_distance(spiky, truth) / rms(envelope)
        ours = traces.distances(attribute(spiky, "signal"), truth)[0] / rms(envelope)
        change = rms(attribute(truth) - envelope) / rms(envelope)
        rows.append((name, f"{theirs:.1%}", f"{ours:.1%}", f"{theirs / ours:.1f}", f"{change:.2%}"))
    return rows


def of_sfenvelope(*envelopes, names):
    """Its error is taken from its own envelope of the recorded data, so only the spikes count."""
    errors = (
        f"{rms(noisy.data - clean.data) / rms(clean.data):.0%}"
        for clean, noisy in zip(envelopes[::2], envelopes[1::2], strict=True)
    )
    return [("data", "`sfenvelope`"), *zip(names, errors, strict=True)]
