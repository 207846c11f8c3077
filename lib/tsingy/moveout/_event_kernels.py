"""The compiled loops that follow moveout curves: to measure the events, and to flatten them."""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel
from tsingy.moveout._kernels import FEWEST_TRACES, FINE, NEAREST, STRETCH


@helper
def arrival(t0: float, moveout: float, eta: float) -> float:
    """The time of Alkhalifah and Tsvankin's curve, where x^2 / v^2 is `moveout`. Arrays will do."""
    quartic = (eta + eta) * moveout * moveout / (t0 * t0 + moveout + (eta + eta) * moveout)
    return np.sqrt(t0 * t0 + moveout - quartic)  # type: ignore[no-any-return]


@kernel
def event_sums(
    analytic: Array, distances: Array, curves: Array, origin: float, last: float,
    room: Array, products: Array, sums: Array,
) -> None:  # fmt: skip
    """Fit an event to each of the `curves`, whose columns are t0, 1 / v^2 and eta.

    A row of `sums` gets the fold, the power, the event's energy, the product of neighbouring
    samples (real, imaginary), and sum m^2 g g (vv, ve, ee) and sum m q g (v, e) of `_events`.
    `products` gets m times each sample, turned to the event's phase (real, imaginary), and m^2.
    """
    times, by_v, by_eta, real, imag, live = room[0], room[1], room[2], room[3], room[4], room[5]
    for look in range(curves.shape[0]):
        t0, slowness, eta = curves[look, 0], curves[look, 1], curves[look, 2]
        if t0 <= 0:
            continue
        for i in range(distances.size):
            moveout = distances[i] ** 2 * slowness
            times[i] = arrival(t0, moveout, eta)
            share = moveout / (t0 * t0 + (1 + 2 * eta) * moveout)
            by_v[i] = -moveout * (1 - 2 * eta * share * (2 - (1 + 2 * eta) * share)) / times[i]
            by_eta[i] = -share * share * (t0 * t0 + moveout) / times[i]
        count, limit = 0, min(STRETCH * t0, last)
        turn_real = turn_imag = 0.0
        while count < distances.size and times[count] < limit:
            place = FINE * (times[count] - origin)
            below = np.uint32(place)
            above, part = below + np.uint32(1), place - below
            a, b = analytic[count, below].real, analytic[count, below].imag
            c, d = analytic[count, above].real, analytic[count, above].imag
            real[count], imag[count] = a + part * (c - a), b + part * (d - b)
            turn_real += a * c + b * d
            turn_imag += a * d - b * c
            count += 1
        if count < FEWEST_TRACES or times[0] > NEAREST * t0:
            continue

        middle = spread = power = even_real = even_imag = ramp_real = ramp_imag = 0.0
        for i in range(count):
            middle += distances[i] / count
        for i in range(count):
            live[i] = distances[i] - middle
            spread += live[i] ** 2
            power += real[i] ** 2 + imag[i] ** 2
            even_real += real[i]
            even_imag += imag[i]
            ramp_real += live[i] * real[i]
            ramp_imag += live[i] * imag[i]
        spread += 1e-6 * middle**2 + 1e-30
        twice_real = (even_real**2 - even_imag**2) / count + (ramp_real**2 - ramp_imag**2) / spread
        twice_imag = 2 * (even_real * even_imag / count + ramp_real * ramp_imag / spread)
        phase = np.arctan2(twice_imag, twice_real) / 2
        cos, sin = np.cos(phase), np.sin(phase)
        level = (even_real * cos + even_imag * sin) / count
        gradient = (ramp_real * cos + ramp_imag * sin) / spread

        energy, mean_v, mean_eta = 1e-30, 0.0, 0.0
        for i in range(count):
            live[i] = level + gradient * live[i]
            energy += live[i] ** 2
            mean_v += live[i] ** 2 * by_v[i]
            mean_eta += live[i] ** 2 * by_eta[i]
        vv = ve = ee = v = e = 0.0
        for i in range(count):
            one, other = by_v[i] - mean_v / energy, by_eta[i] - mean_eta / energy
            lag = live[i] * (imag[i] * cos - real[i] * sin)
            products[look, i, 0] = live[i] * (real[i] * cos + imag[i] * sin)
            products[look, i, 1], products[look, i, 2] = lag, live[i] ** 2
            vv += live[i] ** 2 * one * one
            ve += live[i] ** 2 * one * other
            ee += live[i] ** 2 * other * other
            v += lag * one
            e += lag * other
        row = sums[look]
        row[0], row[1], row[2], row[3], row[4] = count, power, energy, turn_real, turn_imag
        row[5], row[6], row[7], row[8], row[9] = vv, ve, ee, v, e


@kernel
def moveout_map(
    offsets: Array, curves: Array, stretch: float, ramp: float, taper: int,
    places: Array, weights: Array,
) -> None:  # fmt: skip
    """Add to `places` where each trace records the `curves`, whose rows are t0, 1 / v^2 and eta.

    `weights` are zero outside the record. Unless `stretch` is negative, they are also zero where a
    later curve crosses and where dt/dt0 is below `stretch`. They reach 1 when it is `ramp` more,
    and take at least `taper` samples to do so.
    """
    t0, slowness, eta, samples = curves[0], curves[1], curves[2], curves.shape[1]
    first, tiny, rise = t0[0], np.float32(1e-3), np.float32(1 / taper)
    for row in range(offsets.size):
        place, weight, square = places[row], weights[row], np.float32(offsets[row] ** 2)
        for i in range(samples):
            place[i] += arrival(max(t0[i], tiny), square * slowness[i], eta[i]) - first
            weight[i] = 1
        if stretch >= 0:
            after, uneven = place[1:], 0
            for i in range(samples - 1):
                weight[i] = min(max((after[i] - place[i] - stretch) / ramp, 0), 1)
            weight[-1] = weight[-2]
            for i in range(samples):
                uneven = max(uneven, (i + 1) * (weight[i] < 1))
            earliest = place[min(uneven, samples - 1)]
            for i in range(min(uneven, samples - 1) - 1, -1, -1):
                earliest = min(earliest, place[i])
                weight[i] *= place[i] == earliest
            for i in range(1, min(uneven + taper, samples)):
                weight[i] = min(weight[i], weight[i - 1] + rise)
        for i in range(samples):
            weight[i] *= (t0[i] >= 0) & (place[i] > -0.5) & (place[i] < samples - 0.5)
