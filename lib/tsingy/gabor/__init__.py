"""Spectrograms, their 2-D Gabor wavelet responses, and the Gabor expansion (Xiong et al.)."""

from tsingy.gabor._expansion import dual_window, expand, reconstruct
from tsingy.gabor._functions import attribute, responses, spectrogram, wavelets

__all__ = [
    "attribute",
    "dual_window",
    "expand",
    "reconstruct",
    "responses",
    "spectrogram",
    "wavelets",
]
