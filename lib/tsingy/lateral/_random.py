"""Random noise: the signal of a panel or a volume, by smoothing as far as its events continue.

In the slices, d = s + n. The noise is independent from trace to trace, and `_noise_floor` gives its
power N. The signal is estimated twice:

1. by Wiener gains on local wavenumber spectra, which keep events that cross (`_wavenumbers`);
2. by the Markov chain of `_prediction`, which is learnt from the first estimate and follows events
   that bend. With its prediction m and that one's error v, s = m + (d - m) v / (v + N).

Their errors differ, so a blend is better than either. Where they are further apart than noise
explains, the chain has lost an event, and the first counts for more. `_faults` then mends the blend
beside faults.

A volume is taken in windows of lines, flattened across the lines, and transformed to wavenumbers
across them. That gathers the signal in a few wavenumbers and leaves the noise as it was, and each
wavenumber is then estimated along the traces as a panel is.
"""

from collections.abc import Sequence

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import smoothed, triangle
from tsingy.lateral._band import occupied_band
from tsingy.lateral._faults import up_to_faults
from tsingy.lateral._kernels import TINY
from tsingy.lateral._noise_floor import Floor, noise_floor
from tsingy.lateral._prediction import Chain, predicted
from tsingy.lateral._section import Section
from tsingy.lateral._slices import Slicing, power, slicing_for
from tsingy.lateral._steering import flattening, in_frames, scanned_slopes, steps, turns
from tsingy.lateral._wavenumbers import WIENER_TRACES, Windows, local_mean, wiener_filtered

_PANEL_PERIODS = 5  # in a frame: enough to keep a steep event in it over a few traces
_VOLUME_PERIODS = 3  # a volume has more traces to learn from, and can be more local in time
_SCAN_RADIUS, _PANEL_BEND = 20, 20  # in traces: noise must not make the slopes wander
_ACROSS_RADIUS = 12  # of the scan across lines, which is then smoothed over as many traces
_VOLUME_BEND = 5  # less than a panel's, since each slope is by then a mean of many
_LINES = 16  # in a window; 24 gain nothing
_CHAIN_RADII = 9, 1.3, 1.2  # in traces, frequencies and frames: the first estimate is smooth
_BLEND_RADII = 12, 2, 1.5  # likewise, of the power of the difference between the two estimates
_USUALLY_APART = np.float32(0.04)  # that power over the noise's, where both count alike
_UNSHRINK = np.float32(1.3)  # Wiener gains leave the first estimate with less than the true power


def panel_signal(panel: Array, live: Array, missing: Array, dip: Array | None) -> Array:
    """The signal in `panel`, whose peak is near 1, along the slopes `dip` if they are given.

    Only `live` samples hold noise. Those that are `missing` hold predictions, and the rest mutes.
    """
    slicing = occupied_band(panel, slicing_for(panel, _PANEL_PERIODS))
    section, flat = _section(panel, live, missing, dip, slicing)
    signal, chain = _estimated(section, flat, _crowded(section))
    return up_to_faults(panel - slicing.join(section.slices - signal), section, chain)


def volume_signal(
    volume: Array, live: Array, missing: Array, dips: Sequence[Array | None]
) -> Array:
    """As `panel_signal`, for (lines, traces, samples), with `dips` along traces and along lines."""
    traces = volume.reshape(-1, volume.shape[2])
    slicing = occupied_band(traces, slicing_for(traces, _VOLUME_PERIODS))
    lines = [
        _section(panel, live[y], missing[y], None if dips[0] is None else dips[0][y], slicing)[0]
        for y, panel in enumerate(volume)
    ]
    spectrum = np.mean([line.spectrum for line in lines if line.alive.any()], axis=0)
    lines = [line._replace(spectrum=spectrum) for line in lines]

    def crossline(x: int, slopes: Array) -> Section:
        parts = zip(*((a.slices[x], a.level[x], a.alive[x]) for a in lines), strict=True)
        slices, level, alive = map(np.array, parts)
        return Section(slices, spectrum, level, alive, slopes, dips[1] is not None, slicing)

    across = np.zeros((*volume.shape[:2], slicing.frames), np.float32)
    for x in range(volume.shape[1]):
        section, dip = crossline(x, across[:, x]), None if dips[1] is None else dips[1][:, x]
        across[:, x] = _slopes(section.slices, section.alive, dip, slicing, _ACROSS_RADIUS)
    signal = _across_lines(lines, across)

    result = np.empty_like(volume)
    for y, line in enumerate(lines):
        panel = volume[y] - slicing.join(line.slices - signal[y])
        result[y] = up_to_faults(panel, line, line.chain(signal[y], _CHAIN_RADII))
    for x in range(volume.shape[1]):
        section = crossline(x, across[:, x])
        chain = section.chain(np.ascontiguousarray(signal[:, x]), _CHAIN_RADII)
        result[:, x] = up_to_faults(result[:, x], section, chain)
    return result


def _slopes(
    slices: Array, alive: Array, dip: Array | None, slicing: Slicing, radius: float
) -> Array:
    return (
        scanned_slopes(slices, alive, slicing, radius) if dip is None else in_frames(dip, slicing)
    )


def _section(
    panel: Array, live: Array, missing: Array, dip: Array | None, slicing: Slicing
) -> tuple[Section, Array]:
    """`panel` with its slopes and its noise, and the factors that flatten its slices."""
    slices, shares = slicing.split(panel), slicing.pooled(live | missing)
    alive = np.asarray(live.any(axis=1))
    slopes = _slopes(slices, alive, dip, slicing, _SCAN_RADIUS)
    flat = flattening(slopes, slicing, _PANEL_BEND)
    floor = Floor(np.zeros((slices.shape[1], 1), np.float32), shares[:, None] * 0)
    if alive.all():
        floor = noise_floor(slices, shares)
    elif np.count_nonzero(alive) > 1:
        # Dropping traces breaks dipping events, and flattening spreads those that cross. Either
        # can only raise the floor.
        floors = (noise_floor(each[alive], shares[alive]) for each in (slices, slices * flat))
        floor = min(floors, key=lambda each: float(each.level.mean() * each.spectrum.sum()))
    level = floor.level[np.maximum(np.cumsum(alive) - 1, 0)] * shares[:, None]
    return Section(slices, floor.spectrum, level, alive, slopes, dip is not None, slicing), flat


def _crowded(section: Section) -> Array:
    """The noise's level where predictions repeat it, so that it averages out as of fewer traces."""
    density = triangle(section.alive.astype(np.float32), WIENER_TRACES // 2)
    return np.asarray(section.level / np.maximum(density, 1 / WIENER_TRACES)[:, None, None])


def _estimated(section: Section, flat: Array, level: Array) -> tuple[Array, Chain]:
    """The blend of the two estimates, and the second one's chain. `level` is for the first."""
    slices, noise = section.slices, section.noise()
    first = wiener_filtered(slices * flat, section.spectrum, level)
    first *= flat.conj()
    chain = section.chain(first, _CHAIN_RADII)
    chain = chain._replace(power=_UNSHRINK * chain.power)
    mean, variance = predicted(slices, noise, chain)
    mean += (slices - mean) * (variance / (variance + noise))
    first -= mean
    apart = local_mean(power(first), _BLEND_RADII)
    mean += first * (apart / (apart + _USUALLY_APART * (section.spectrum * level) + TINY))
    return mean, chain


def _across_lines(lines: Sequence[Section], slopes: Array) -> Array:
    """The signal in the slices of all `lines`, given the `slopes` across them."""
    slicing, hop, taper = lines[0].slicing, _LINES // 2, Windows(len(lines), _LINES).taper.ravel()
    shifts = np.cumsum(steps(smoothed(slopes, (_VOLUME_BEND, _ACROSS_RADIUS, 1))), axis=0)
    signal = np.zeros((len(lines), *lines[0].slices.shape), np.complex64)
    # A dead line has no noise of its own, but its prediction holds that of the lines around it.
    alive = np.array([line.alive.any() for line in lines])
    for start in range(-hop, len(lines), hop):
        held = list(range(max(start, 0), min(start + _LINES, len(lines))))
        weights, middle = (
            taper[np.subtract(held, start)] ** 2,
            np.clip(start + hop, 0, len(lines) - 1),
        )
        window = np.zeros((_LINES, *signal.shape[1:]), np.complex64)
        factors = {y: taper[y - start] * turns(shifts[middle] - shifts[y], slicing) for y in held}
        for y in held:
            window[y - start] = lines[y].slices * factors[y]
        spectra = np.ascontiguousarray(np.fft.fft(window, axis=0, norm="ortho").swapaxes(0, 1))
        density = max(float(weights @ alive[held] / weights.sum()), 1 / _LINES)
        level = np.tensordot(weights, [_crowded(lines[y]) for y in held], 1)[:, None]
        level /= _LINES * density**2
        along = np.tensordot(weights / weights.sum(), [lines[y].slopes for y in held], 1)
        section = lines[0]._replace(
            slices=spectra, level=level, alive=np.ones(len(spectra), bool), slopes=along
        )
        found, _ = _estimated(section, flattening(along, slicing, _VOLUME_BEND)[:, None], level)
        window = np.fft.ifft(found.swapaxes(0, 1), axis=0, norm="ortho")
        for y in held:
            signal[y] += window[y - start] * factors[y].conj()
    return signal
