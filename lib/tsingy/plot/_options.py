"""Comma lists: how one parameter speaks to many panels, files or curves."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

from tsingy._errors import TsingyError
from tsingy.io._header import parse_bool

# A comma before a space or within brackets belongs to the text: "Error, dB", "f(x,t)".
_COMMA = re.compile(r",(?! )(?![^()]*\))")


def entries(text: str | None) -> list[str]:
    """The items of a comma list."""
    return [] if text is None else _COMMA.split(text)


def spread(key: str, text: str | None, count: int, what: str) -> list[str]:
    """A list's item for each of `count` things. One item serves them all."""
    items = entries(text) or [""]
    if len(items) not in (1, count):
        raise TsingyError(
            f"{key}={text} has {len(items)} items for {count} {what}; give one, or one each"
        )
    return items * count if len(items) == 1 else items


class Choices:
    """What the user chose for one panel, layer or curve. An empty item leaves the default."""

    def __init__(self, items: Mapping[str, str]) -> None:
        self._items = items

    @classmethod
    def each(
        cls, options: Mapping[str, Any], keys: Sequence[str], count: int, what: str
    ) -> list["Choices"]:
        """The lists `keys`, dealt out to `count` things."""
        lists = {key: spread(key, options.get(key), count, what) for key in keys}
        return [cls({key: lists[key][index] for key in keys}) for index in range(count)]

    def text(self, key: str, default: str = "") -> str:
        """Free text. A lone space stands for none."""
        return (self._items.get(key) or default).strip()

    def word(self, key: str, known: Sequence[str]) -> str:
        """One of `known`, or empty."""
        word = self.text(key)
        if word and word not in known:
            raise TsingyError(f"{key}={word} is unknown; choose one of {', '.join(known)}")
        return word

    def flag(self, key: str, default: bool = False) -> bool:
        """Yes or no."""
        word = self.text(key)
        return parse_bool(f"{key}={word}", word) if word else default

    def number(self, key: str) -> float | None:
        """A finite number, if one was given."""
        word = self.text(key)
        if not word:
            return None
        try:
            value = float(word)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise TsingyError(f"{key}={word}: give a finite number")
        return value

    def positive(self, key: str, most: float = math.inf) -> float | None:
        """A number above zero, if one was given."""
        value = self.number(key)
        if value is not None and not 0 < value <= most:
            limit = f" and at most {most:g}" if math.isfinite(most) else ""
            raise TsingyError(f"{key}={value:g}: give a number above 0{limit}")
        return value

    def bounds(self, lower: str, upper: str) -> tuple[float | None, float | None]:
        """Two optional numbers, in rising order."""
        low, high = self.number(lower), self.number(upper)
        if low is not None and high is not None and low >= high:
            raise TsingyError(f"{lower}={low:g} is not below {upper}={high:g}; correct one")
        return low, high
