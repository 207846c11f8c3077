"""Mousavi and Langston's hybrid denoiser, and the invertible wavelet transform that it works on."""

from tsingy.denoise._cwt import cwt, icwt
from tsingy.denoise._threshold import block_threshold

__all__ = ["block_threshold", "cwt", "icwt"]
