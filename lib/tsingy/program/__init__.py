"""The frame of a program: parameters, a manual, one-line errors, and workers.

A main declares its parameters, and gives a function of arrays to `Job.map`; see docs/extending.md.
"""

from tsingy.io._reader import Reader as Input
from tsingy.io._writer import Writer as Output
from tsingy.program._job import Job
from tsingy.program._parameters import Help
from tsingy.program._program import program
from tsingy.program._spreads import Spreads

__all__ = ["Help", "Input", "Job", "Output", "Spreads", "program"]
