"""The compiled loops that follow moveout curves: to measure the events, and to flatten them."""

from typing import Any

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel
from tsingy.moveout._scan_kernels import FEWEST_TRACES, FINE, NEAREST, STRETCH

_ZERO, _ONE = np.float32(0), np.float32(1)  # plain numbers would double the precision


@helper
def arrival(t0: Any, moveout: Any, eta: Any) -> Any:
    """The time of Alkhalifah and Tsvankin's curve, where x^2 / v^2 is `moveout`. Arrays will do."""
    quartic = (eta + eta) * moveout * moveout / (t0 * t0 + moveout + (eta + eta) * moveout)
    return np.sqrt(t0 * t0 + moveout - quartic)


@helper
def _follow(distances: Array, t0: float, slowness: float, eta: float, room: Array) -> None:
    """Rows 0 to 2 of `room`: the curve's times, and their derivatives by ln v and by eta."""
    times, by_v, by_eta = room[0], room[1], room[2]
    for i in range(distances.size):
        moveout = distances[i] * distances[i] * slowness
        share = moveout / (t0 * t0 + moveout + (eta + eta) * moveout)
        quartic = (eta + eta) * share * moveout
        times[i] = np.sqrt(t0 * t0 + moveout - quartic)
        by_v[i] = (quartic + quartic - moveout - share * quartic * (_ONE + eta + eta)) / times[i]
        by_eta[i] = -share * share * (t0 * t0 + moveout) / times[i]


@helper
def _sample(analytic: Array, origin: float, count: int, room: Array) -> tuple[float, float]:
    """Rows 3 and 4 of `room`: the samples at its times. Returns the sum of conj(one) * next."""
    times, real, imag = room[0], room[3], room[4]
    turn_real = turn_imag = _ZERO
    for i in range(count):
        place = np.float32(FINE * (times[i] - origin))
        below = np.uint32(place)
        one, other = analytic[i, below], analytic[i, below + np.uint32(1)]
        part = place - np.float32(below)
        real[i] = one.real + part * (other.real - one.real)
        imag[i] = one.imag + part * (other.imag - one.imag)
        turn_real += one.real * other.real + one.imag * other.imag
        turn_imag += one.real * other.imag - one.imag * other.real
    return turn_real, turn_imag  # type: ignore[return-value]  # float() would widen them


@helper
def _fit(distances: Array, count: int, room: Array, products: Array) -> float:
    """Fit m exp(i phi) to the samples in `room`, and fill in `products`. Returns their power."""
    real, imag = room[3], room[4]
    middle = spread = power = even_real = even_imag = ramp_real = ramp_imag = _ZERO
    for i in range(count):
        middle += distances[i]
    middle /= np.float32(count)
    for i in range(count):
        ramp = distances[i] - middle
        spread += ramp * ramp
        power += real[i] * real[i] + imag[i] * imag[i]
        even_real += real[i]
        even_imag += imag[i]
        ramp_real += ramp * real[i]
        ramp_imag += ramp * imag[i]
    norm = spread + 1e-6 * middle**2 + 1e-30
    twice_real = (even_real**2 - even_imag**2) / count + (ramp_real**2 - ramp_imag**2) / norm
    twice_imag = 2 * (even_real * even_imag / count + ramp_real * ramp_imag / norm)
    phase = np.float32(np.arctan2(twice_imag, twice_real) / 2)
    cos, sin = np.cos(phase), np.sin(phase)
    level = np.float32((even_real * cos + even_imag * sin) / count)
    gradient = np.float32((ramp_real * cos + ramp_imag * sin) / norm)
    along, across, energies = products[0], products[1], products[2]
    for i in range(count):
        amplitude = level + gradient * (distances[i] - middle)
        along[i] = amplitude * (real[i] * cos + imag[i] * sin)
        across[i] = amplitude * (imag[i] * cos - real[i] * sin)
        energies[i] = amplitude * amplitude
    return power  # type: ignore[return-value]


@kernel
def event_sums(
    analytic: Array, distances: Array, curves: Array, origin: float, last: float,
    room: Array, products: Array, sums: Array,
) -> None:  # fmt: skip
    """Fit an event to each of the `curves`, whose rows are t0, 1 / v^2 and eta.

    A column of `sums` gets the fold, the power, the event's energy, the product of neighbouring
    samples (real, imaginary), and sum m^2 g g (vv, ve, ee) and sum m q g (v, e) of `_events`.
    `products` gets m times each sample, turned to the event's phase (real, imaginary), and m^2.
    """
    times, by_v, by_eta = room[0], room[1], room[2]
    for look in range(curves.shape[1]):
        t0 = curves[0, look]
        if t0 <= max(origin, 0):
            continue
        _follow(distances, t0, curves[1, look], curves[2, look], room)
        count = distances.size
        while count and not times[count - 1] < min(STRETCH * t0, last):
            count -= 1
        if count < FEWEST_TRACES or times[0] > NEAREST * t0:
            continue
        sums[3, look], sums[4, look] = _sample(analytic, origin, count, room)
        sums[0, look], sums[1, look] = count, _fit(distances, count, room, products[look])
        lags, energies = products[look, 1], products[look, 2]
        mean_v = mean_eta = vv = ve = ee = v = e = _ZERO
        energy = np.float32(1e-20)
        for i in range(count):
            energy += energies[i]
            mean_v += energies[i] * by_v[i]
            mean_eta += energies[i] * by_eta[i]
        for i in range(count):
            one, other = by_v[i] - mean_v / energy, by_eta[i] - mean_eta / energy
            vv += energies[i] * one * one
            ve += energies[i] * one * other
            ee += energies[i] * other * other
            v += lags[i] * one
            e += lags[i] * other
        sums[2, look], sums[5, look], sums[6, look] = energy, vv, ve
        sums[7, look], sums[8, look], sums[9, look] = ee, v, e


@kernel
def moveout_map(
    offsets: Array, curves: Array, stretch: float, ramp: float, taper: float,
    places: Array, weights: Array,
) -> None:  # fmt: skip
    """Add to `places` where each trace records the `curves`, whose rows are t0, 1 / v^2 and eta.

    `weights` are zero outside the record. Unless `stretch` is negative, they are also zero where a
    later curve crosses and where dt/dt0 or t0/t is below `stretch`. They reach 1 when both are
    `ramp` more, and take at least `taper` samples to rise or to fall.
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
                kept = min(after[i] - place[i], (t0[i] + tiny) / (place[i] + first + tiny))
                weight[i] = min(max((kept - stretch) / ramp, 0), 1)
            weight[-1] = weight[-2]
            for i in range(samples):
                uneven = max(uneven, (i + 1) * (weight[i] < 1))
            earliest = place[min(uneven, samples - 1)]
            for i in range(min(uneven, samples - 1) - 1, -1, -1):
                earliest = min(earliest, place[i])
                weight[i] *= place[i] == earliest
            for i in range(1, min(uneven + int(taper) + 1, samples)):
                weight[i] = min(weight[i], weight[i - 1] + rise)
            for i in range(min(uneven, samples - 1) - 1, -1, -1):
                weight[i] = min(weight[i], weight[i + 1] + rise)
        for i in range(samples):
            weight[i] *= (t0[i] >= 0) & (place[i] > -0.5) & (place[i] < samples - 0.5)
