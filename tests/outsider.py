"""What docs/extending.md tells an outsider to write."""

import re
import shlex
import sys
from pathlib import Path

import numpy as np

import tsingy

PAGE = (Path(__file__).parents[1] / "docs" / "extending.md").read_text()
BALANCE, MUTE, CHAPTER = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
(PYPROJECT,) = re.findall(r"```toml\n(.*?)```", PAGE, re.DOTALL)
PYTHON = shlex.quote(sys.executable)


def write_input(path="in.rsf"):
    """Write traces of constant magnitude, and give what balancing makes of them: their signs."""
    signs = np.random.default_rng(0).choice([-1, 1], (2, 3, 99))
    tsingy.write(path, signs * np.arange(1, 7).reshape(2, 3, 1), packed=True)
    return signs


def assert_holds(path, expected):
    np.testing.assert_allclose(tsingy.read(path)[0], expected, rtol=1e-6)
