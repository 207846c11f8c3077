"""The compiled loops of ground roll removal. Slices have the shape (traces, frequencies, frames).

Frames are a few dozen samples long, and only their low frequencies are wanted. Plain sums over all
of a trace's frames at once then take a fraction of the time of FFTs and the copies around them.
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel

FINE = 4  # samples read for each that is stacked, which is four a period
_ONE, _ZERO = np.float32(1), np.float32(0)


@helper
def _combine(total: Array, weights: Array, rows: Array) -> None:
    """``total = weights @ rows``. Four rows at once quarter the passes."""
    total[:] = 0
    whole = weights.size - weights.size % 4
    for k in range(0, whole, 4):
        a, b, c, d = weights[k], weights[k + 1], weights[k + 2], weights[k + 3]
        p, q, r, s = rows[k], rows[k + 1], rows[k + 2], rows[k + 3]
        for i in range(total.size):
            total[i] += a * p[i] + b * q[i] + c * r[i] + d * s[i]
    for k in range(whole, weights.size):
        a, p = weights[k], rows[k]
        for i in range(total.size):
            total[i] += a * p[i]


@helper
def _turn(real: Array, imaginary: Array, cosines: Array, sines: Array) -> None:
    for i in range(real.size):
        a, b = real[i], imaginary[i]
        real[i], imaginary[i] = a * cosines[i] - b * sines[i], a * sines[i] + b * cosines[i]


@kernel
def analyse(
    padded: Array, starts: Array, turns: Array, basis: Array, work: Array, slices: Array
) -> None:
    """See `_paths.Paths.split`. `turns` are the first frequency's cosines and sines."""
    length = basis.shape[1]
    real, imaginary, cosines, sines = work[-4], work[-3], work[-2], work[-1]
    for x in range(slices.shape[0]):
        for i in range(real.size):
            frame = padded[x, starts[x, i] :]
            for j in range(length):
                work[j, i] = frame[j]
            cosines[i], sines[i] = _ONE, _ZERO
        for k in range(slices.shape[1]):
            _combine(real, basis[2 * k], work)
            _combine(imaginary, basis[2 * k + 1], work)
            _turn(real, imaginary, cosines, sines)
            _turn(cosines, sines, turns[0, x], turns[1, x])
            for i in range(real.size):
                slices[x, k, i] = complex(real[i], imaginary[i])


@kernel
def synthesise(
    slices: Array, starts: Array, turns: Array, basis: Array, work: Array, padded: Array
) -> None:
    """The adjoint of `analyse`, given its `basis` transposed. It adds to `padded`."""
    samples, cosines, sines = work[-3], work[-2], work[-1]
    for x in range(slices.shape[0]):
        cosines[:], sines[:] = _ONE, _ZERO
        for k in range(slices.shape[1]):
            real, imaginary = work[2 * k], work[2 * k + 1]
            for i in range(real.size):
                a, b = slices[x, k, i].real, slices[x, k, i].imag
                real[i], imaginary[i] = a * cosines[i] + b * sines[i], b * cosines[i] - a * sines[i]
            _turn(cosines, sines, turns[0, x], turns[1, x])
        firsts = starts[x]
        for j in range(basis.shape[0]):
            _combine(samples, basis[j], work)
            trace = padded[x, j:]
            for i in range(samples.size):
                trace[firsts[i]] += samples[i]


@kernel
def add_windows(starts: Array, window: Array, padded: Array) -> None:
    """Add the `window` at each of the `starts`."""
    for x in range(starts.shape[0]):
        for i in range(starts.shape[1]):
            frame = padded[x, starts[x, i] :]
            for j in range(window.size):
                frame[j] += window[j]


@kernel
def weigh(
    slices: Array,
    allowed: Array,
    mean: Array,
    variance: Array,
    doubt: float,
    left: Array,
    kept: Array,
) -> None:
    """Join flat `slices` with their prediction, whose `mean` and `variance` become the signal's.

    `left` is the residual's power, and `kept` the signal's with the share `doubt` of its variance.
    """
    share = np.float32(doubt)
    for i in range(slices.size):
        gain = variance[i] / (variance[i] + allowed[i])
        real = (slices[i].real - mean[i].real) * (_ONE - gain)
        imaginary = (slices[i].imag - mean[i].imag) * (_ONE - gain)
        left[i] = real * real + imaginary * imaginary
        real, imaginary = slices[i].real - real, slices[i].imag - imaginary
        mean[i] = complex(real, imaginary)
        variance[i] *= _ONE - gain
        kept[i] = real * real + imaginary * imaginary + share * variance[i]


@kernel
def add_phase_steps(slices: Array, errors: Array, omega: Array, sums: Array) -> None:
    """With c = s[x + 1] conj(s[x]) / errors[x + 1], add -w Im c and w^2 |c| over frequencies w."""
    for x in range(slices.shape[0] - 1):
        turned, certainty = sums[0, x], sums[1, x]
        for k in range(omega.size):
            here, there, error, w = slices[x, k], slices[x + 1, k], errors[x + 1, k], omega[k]
            for i in range(turned.size):
                weight = w / error[i]
                real = weight * (there[i].real * here[i].real + there[i].imag * here[i].imag)
                imaginary = weight * (there[i].imag * here[i].real - there[i].real * here[i].imag)
                turned[i] -= imaginary
                certainty[i] += w * np.sqrt(real * real + imaginary * imaginary)


@kernel
def fill_coherence(fanning: Array, omega: Array, most: float, turns: Array) -> None:
    """``turns = most / (1 + (fanning * omega)^2)``."""
    top = np.float32(most)
    for x in range(turns.shape[0]):
        for k in range(omega.size):
            for i in range(turns.shape[2]):
                phase = fanning[x, i] * omega[k]
                turns[x, k, i] = complex(top / (_ONE + phase * phase), _ZERO)


@kernel
def stack_energies(
    fine: Array, squares: Array, moveouts: Array, group: int, stack: Array, energies: Array
) -> None:
    """Add the squared stacks of each `group` of traces along hyperbolas to `energies`.

    The traces' own squares are left out, or a path through loud noise would pass for an event.
    `moveouts` are those where `squares`, the squared offsets, are 1. The nearest of the `fine`
    samples is read, since interpolation would dim every trial but the flat one.
    """
    last = np.float32(fine.shape[1] - 1)
    for trial in range(moveouts.size):
        moveout = moveouts[trial]
        for row in range(fine.shape[0]):
            trace, bend = fine[row], squares[row] * moveout
            for i in range(stack.size):
                time = np.float32(FINE * i)
                arrival = np.sqrt(time * time + bend * (time + time + moveout))
                sample = trace[np.uint32(min(arrival + np.float32(0.5), last))]
                stack[i] += sample
                energies[trial, i] -= sample * sample
            if (row + 1) % group == 0 or row + 1 == fine.shape[0]:
                for i in range(stack.size):
                    energies[trial, i] += stack[i] * stack[i]
                    stack[i] = 0
