"""The picker of Xiong et al., as published: its features, its labels and its LDA.

1. A section's amplitudes are scaled into [-1, 1] (section III A).
2. A sample's features are the amplitudes in a window around it, its column of the spectrogram
   (eq. 13), and that column of every Gabor response (eq. 15): 4 x 6 x 17 = 408 by default.
3. Samples on horizon k have the label k, and samples from the strata between have 0.
4. LDA projects the features (eqs. 16 to 23), and a classifier learns the labels.
5. Each trace is picked by itself, where the classifier favours a label most.

The paper gives neither its window nor its classifiers' settings. Its 24000 dimensions cannot be
LDA's, which has one fewer than there are labels.

References
----------
Xiong, Huang, Guo, Zou and Tian, Seismic attribute extraction and application based on the Gabor
wavelet transform, IEEE Access.
"""

import numpy as np

from tsingy._types import Array
from tsingy.gabor._bank import Bank, moduli, spectra


def normalised(traces: Array) -> Array:
    """A section's `traces`, scaled into [-1, 1]."""
    return np.asarray(traces / np.abs(traces).max(), "f4")


def channels(amplitude: Array, features: str, bank: Bank) -> Array:
    """The amplitude, then the spectrogram, then the responses: (channels, traces, samples)."""
    parts = [amplitude[:, None]]
    if features != "amplitude":
        parts.append(spectra(amplitude, bank.window))
    if features == "gabor":
        parts.append(moduli(parts[1], bank).reshape(len(amplitude), -1, amplitude.shape[1]))
    return np.concatenate([part.transpose(1, 0, 2) for part in parts])


def on_horizon(gaps: Array) -> Array:
    """True for the sample nearest to a horizon, given the samples' distances from it."""
    return np.asarray(np.abs(gaps) <= 0.5)


def labels(gaps: Array) -> Array:
    """Each example's horizon, from 1, or 0. `gaps` is (examples, horizons)."""
    on = on_horizon(gaps)
    return np.where(on.any(axis=1), on.argmax(axis=1) + 1, 0)


def discriminants(rows: Array, classes: Array, dims: int, shrinkage: float) -> Array:
    """The projection (dims, features) of centred `rows`, each of unit variance.

    Fisher's directions solve S_between w = J S_within w (eq. 23), and come first, best first.
    Neighbouring responses are nearly collinear, so S_within is drawn toward a sphere by
    `shrinkage`. Any further dimensions are the principal components of what is left unexplained.
    """
    from scipy.linalg import eigh

    total = (rows.T @ rows).astype(float) / len(rows)
    members = [classes == each for each in np.unique(classes)]
    means = np.array([rows[m].mean(axis=0, dtype=float) * np.sqrt(m.mean()) for m in members])
    between = means.T @ means
    within = total - between
    ridge = max(shrinkage, 1e-6) * max(np.trace(within) / len(total), 1e-6)
    within = (1 - shrinkage) * within + ridge * np.eye(len(total))
    fisher = eigh(between, within)[1].T[::-1][: len(means) - 1]
    shared = fisher @ total
    explained = shared.T @ np.linalg.pinv(shared @ fisher.T) @ fisher
    principal = eigh(total - explained @ total)[1].T[::-1]
    axes = np.vstack([fisher, principal - principal @ explained])[: min(dims, len(total))]
    axes *= np.sign(axes[np.arange(len(axes)), np.abs(axes).argmax(axis=1)])[:, None]
    return np.asarray(axes / np.sqrt(np.sum(axes @ total * axes, axis=1) + 1e-9)[:, None], "f4")
