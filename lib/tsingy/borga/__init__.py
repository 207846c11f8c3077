"""The Borga transform, and noise attenuation, separation and whitening on its slices."""

from tsingy.borga._applications import denoise, separate, whiten
from tsingy.borga._functions import inverse, transform, windows

__all__ = ["denoise", "inverse", "separate", "transform", "whiten", "windows"]
