"""The Borga transform, and noise attenuation, separation and whitening on its slices."""

from tsingy.borga._bank import slicing, windows
from tsingy.borga._denoise import denoise
from tsingy.borga._separate import separate
from tsingy.borga._transform import inverse, transform
from tsingy.borga._whiten import whiten

__all__ = ["denoise", "inverse", "separate", "slicing", "transform", "whiten", "windows"]
