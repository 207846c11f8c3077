"""The notes' functions and their transforms, as curves to draw."""

import warnings

import numpy as np

from tsingy import Axis, phase
from tsingy.hilbert import attribute
from tsingy.synthetic._traces import ricker

LAGS = Axis(41, -20, 1, "Time", "samples")
TIME = Axis(4201, -20, 0.01, "Time", "s")
DECAY = 0.2  # of the notes' exponential
WAVELETS = [2, 1], [1, 2], [2, 5, 2]
ROUNDING = 1e-6  # errors below it are lost in a file of single precision


def _curves(rows, axis):
    """One panel for each row."""
    rows = np.array(rows, float)
    return rows.reshape(len(rows), -1, axis.n), (
        Axis(len(rows)),
        Axis(rows[0].size // axis.n),
        axis,
    )


def _pulse(start):
    lags = LAGS.values - start
    return np.where((lags >= 0) & (lags < 14), np.exp(-DECAY * lags), 0)


def _parts(function):
    return phase.even_odd(function, origin=LAGS.n // 2)


def even_and_odd():
    pulse = _pulse(0)
    even, odd = _parts(pulse)
    causal = phase.causal_from_even(even), phase.causal_from_odd(odd)
    return _curves([pulse, pulse[::-1], even, odd, *np.pad(causal, [(0, 0), (20, 0)])], LAGS)


def shifts():
    """A pulse that starts before, at and after time 0: itself, its parts, and sign(t) he(t)."""
    pulses = np.array([_pulse(start) for start in (-4, 0, 4)])
    even, odd = _parts(pulses)
    return _curves([*pulses, *even, *odd, *np.sign(LAGS.values) * even], LAGS)


def _quadrature(traces):
    return attribute(traces, "hilbert", method="fft", mute=False)


def _cycle():
    """A cosine, faded far outside the plotted times, and its four transforms."""
    turns = [np.cos(2 * np.pi * TIME.values) * np.exp(-(((TIME.values - 1) / 12) ** 6))]
    for _ in range(4):
        turns.append(_quadrature(turns[-1]))
    return np.array(turns)


def cycle():
    return _curves(_cycle(), TIME)


def _response(values, frequencies):
    """The spectrum of a function that is centred on time 0."""
    lags = np.arange(len(values)) - len(values) // 2
    return np.exp(-2j * np.pi * np.outer(frequencies, lags)) @ values


def quadrature_filter():
    axis = Axis(400, -0.49875, 0.0025, "Frequency", "cycles a sample")
    operators = [phase.hilbert_operator(20, taper=taper) for taper in (False, True)]
    responses = [-np.sign(axis.values), *(_response(q, axis.values).imag for q in operators)]
    # The sign function is damped, since its transform exists only in that limit.
    lags = np.arange(-2000, 2001)
    sign = _response(np.sign(lags) * np.exp(-np.abs(lags) / 200), axis.values)
    angles = 0.3 * np.arange(-20, 81)
    sines = np.sin(angles[20:-20]), np.convolve(np.sin(angles), operators[1], "valid")
    return (
        (np.sign(LAGS.values), (LAGS,)),
        (90 * np.sign(sign.imag), (axis,)),
        (operators[0], (LAGS,)),
        _curves([responses], axis),
        _curves([sines], Axis(61, 0, 1, "Time", "samples")),
    )


def trace():
    time = Axis(300, 0, 0.002, "Time", "s")
    events = {0.12: 1, 0.27: -0.6, 0.31: 0.5, 0.47: 0.8}
    return sum(size * ricker(time.values - at, 25) for at, size in events.items()), (time,)


def two_sided_spectra(real, quadrature, analytic):
    """Both parts of the spectra of the trace, its quadrature and the complex trace."""
    time = real.axes[-1]
    spectra = np.fft.fft([real.data, quadrature.data, analytic.data], 4 * time.n) * time.d
    axis = Axis(4 * time.n, -0.5 / time.d, 0.25 / (time.n * time.d), "Frequency", "Hz")
    # With time 0 in the trace's middle, the parts swing slowly enough to be read.
    spectra = np.fft.fftshift(spectra, axes=1) * np.exp(1j * np.pi * axis.values * time.n * time.d)
    return _curves([(s.real, s.imag) for s in spectra], axis)


def _exponential(step=0.01, count=1 << 15):
    """The spectrum of exp(-t / 5) for t > 0, in closed form and by the Hilbert relations."""
    omega = Axis(count // 2 + 1, 0, 2 * np.pi / (count * step), "Angular frequency", "rad/s")
    ratio = np.exp(-(DECAY + 1j * omega.values) * step)
    sampled = step * (1 / (1 - ratio) - 0.5)  # the sample at the jump counts half
    found = phase.real_from_imaginary(sampled.imag, first=step / 2)
    found = found + 1j * phase.imaginary_from_real(sampled.real)
    shown = Axis(120, 0, omega.d, omega.label, omega.unit)
    return shown, 1 / (DECAY + 1j * shown.values), found[: shown.n]


def causal_spectrum():
    axis, exact, found = _exponential()
    return _curves([(part(exact), part(found)) for part in (np.real, np.imag, np.angle)], axis)


def wavelets():
    padded = [np.pad(wavelet, (0, 256 - len(wavelet))) for wavelet in WAVELETS]
    return _curves(padded, Axis(256, 0, 1, "Time", "samples"))


def delays(given, minimum):
    """Unwrapped phase spectra in degrees, and the build-up of energy."""
    rows = np.vstack([given.data[:, 0], minimum.data[2]])
    degrees = np.degrees(np.unwrap(np.angle(np.fft.rfft(rows))))
    energies = np.cumsum(rows**2, axis=1)[:, :4] / np.sum(rows**2, axis=1, keepdims=True)
    return (
        _curves([degrees], Axis(129, 0, 1 / 256, "Frequency", "cycles a sample")),
        _curves([energies], Axis(4, 0, 1, "Time", "samples")),
    )


def _error(found, expected):
    """The largest, as a power of ten that bounds it: its digits vary with the processor."""
    error = np.abs(np.subtract(found, expected)).max()
    return f"under {10 ** np.ceil(np.log10(max(error, ROUNDING))):.0e}"


def wavelet_errors():
    rows = [("input", "expected", "default", "`method=paper`")]
    for name, given, kind, expected in [
        ("The wavelet (1, 2)", [1, 2], "wavelet", (2, 1)),
        ("The wavelet (2, 5, 2)", [2, 5, 2], "wavelet", (4, 4, 1)),
        ("The autocorrelation (4, 20, 33, 20, 4)", [4, 20, 33, 20, 4], "autocorr", (4, 4, 1)),
        ("The wavelet (1, 2, 1), with a double zero at Nyquist", [1, 2, 1], "wavelet", (1, 2, 1)),
    ]:
        with warnings.catch_warnings(action="ignore"):  # method=paper says where it is rough
            found = [phase.minimum_phase(given, kind=kind, method=m) for m in ("refined", "paper")]
        rows.append((name, expected, *(_error(one[: len(expected)], expected) for one in found)))
    return rows


def identities(real, quadrature):
    turns, (_, exact, found) = _cycle(), _exponential()
    energies = [np.sum(np.square(one.data, dtype=float)) for one in (quadrature, real)]
    return [
        ("identity", "largest error"),
        ("Four transforms give the trace back", _error(turns[4], turns[0])),
        ("The transform keeps the energy", _error(energies[0] / energies[1], 1)),
        ("Each part of a causal spectrum gives the other", _error(found, exact)),
    ]
