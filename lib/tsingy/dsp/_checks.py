"""Checks of the options that a caller gives a method."""

import math
from collections.abc import Sequence

from tsingy._errors import TsingyError


def check_choice(name: str, value: str, choices: Sequence[str]) -> None:
    """Refuse a value that is none of `choices`."""
    if value not in choices:
        raise TsingyError(f"{name}={value} is unknown; choose one of {', '.join(choices)}")


def check_positive(**values: float | None) -> None:
    """Refuse a value that is given and is not a positive number."""
    for name, value in values.items():
        if value is not None and not 0 < value < math.inf:
            raise TsingyError(f"{name}={value:g}; give a positive number")
