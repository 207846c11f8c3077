"""The chapter's synthetics, noises and measurements."""

import numpy as np
import obspy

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


def against_the_oracle():
    rows = []
    for dense in (False, True):
        for frequency in (10, 25):
            rng = np.random.default_rng(frequency)
            truth = traces.reflections(rng, (100, 500), DT, frequency, dense=dense)
            noisy, struck = traces.with_paper_noise(rng, truth)
            ours = traces.distances(attribute(noisy, "signal"), truth)
            best = traces.distances(traces.oracle(noisy, struck, truth, DT, frequency), truth)
            case = f"{'Dense' if dense else 'Sparse'} reflectivity, {frequency} Hz"
            found = "envelope {:.2f}, phase {:.2f}".format(*np.divide(ours, best))
            rows.append((f"{case}: error over the oracle's, at most 1.4", "", found))
    return rows


def on_field_data(clean, noisy, *, name):
    truth, noisy = np.atleast_2d(clean.data), np.atleast_2d(noisy.data)
    error = traces.distances(attribute(noisy, "signal"), truth)[0]
    ratio = error / traces.hampel_distance(noisy, truth)
    envelope = attribute(truth, method="fft")
    change = rms(attribute(truth) - envelope) / rms(envelope)
    return [
        (
            f"{name}, spiked: envelope error over the best Hampel filter's",
            "",
            f"{ratio:.2f}",
        ),
        (f"{name}, clean: change of the envelope", "", f"{change:.2%}"),
    ]
