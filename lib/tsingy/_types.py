"""Type names that every layer shares."""

from typing import Any

import numpy as np

Array = np.ndarray[Any, np.dtype[Any]]
