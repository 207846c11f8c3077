"""Causality and phase: minimum-phase wavelets, and the Hilbert relations behind them."""

from tsingy.phase._causal import (
    causal_from_even,
    causal_from_odd,
    even_odd,
    hilbert_operator,
    imaginary_from_real,
    real_from_imaginary,
)
from tsingy.phase._minimum import factorise, minimum_phase, minimum_phase_spectrum

__all__ = [
    "causal_from_even",
    "causal_from_odd",
    "even_odd",
    "factorise",
    "hilbert_operator",
    "imaginary_from_real",
    "minimum_phase",
    "minimum_phase_spectrum",
    "real_from_imaginary",
]
