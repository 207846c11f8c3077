"""SCons builders for reproducible figures, in Madagascar's idiom; see docs/book.md."""

from tsingy.book._builders import Claims, Compute, Fetch, Flow, Result, Scores
from tsingy.book._dataset import Dataset

__all__ = ["Claims", "Compute", "Dataset", "Fetch", "Flow", "Result", "Scores"]
