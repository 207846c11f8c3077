"""Spectrograms, their 2-D Gabor wavelet responses, and the Gabor expansion (Xiong et al.)."""

from tsingy.gabor._attributes import attribute
from tsingy.gabor._expansion import dual_window, expand, reconstruct
from tsingy.gabor._paper import responses, spectrogram, wavelets

__all__ = [
    "attribute",
    "dual_window",
    "expand",
    "reconstruct",
    "responses",
    "spectrogram",
    "wavelets",
]
