"""Mousavi and Langston's hybrid denoiser, and the invertible wavelet transform that it works on."""

from tsingy.denoise._functions import block_threshold, cwt, icwt

__all__ = ["block_threshold", "cwt", "icwt"]
