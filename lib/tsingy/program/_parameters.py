"""Parameters: what they may be, and how they are read from the command line."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from tsingy._errors import TsingyError
from tsingy.io._header import pairs, parse_bool, read_text, spaced_keys, unquote, words


@dataclass(frozen=True, eq=False)  # so that it has a hash, which a union of types asks for
class Help:
    """What the manual says of a parameter, and the values that it may take.

    `file` is "input" or "output" for a file's name. `unset` words the default of a parameter whose
    default is None. On ``**keywords``, `each` maps every key to what replaces ``{}`` in `text`.
    """

    text: str
    unit: str = ""
    choices: Sequence[str] = ()
    least: float | None = None
    most: float | None = None
    file: str = ""
    unset: str = ""
    each: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Parameter:
    """One ``key=value`` that a program knows."""

    name: str
    kind: type
    default: Any
    help: Help
    required: bool = False

    def parse(self, text: str) -> Any:
        """The value that `text` spells."""
        word = f"{self.name}={text}"
        if self.kind is bool:
            return parse_bool(word, text)
        if self.kind not in (int, float):
            return self.kind(self._parse_text(word, text))
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not math.isfinite(value) or (self.kind is int and value != int(value)):
            raise TsingyError(f"{word}: give a {'whole' if self.kind is int else 'finite'} number")
        if self.help.least is not None and value < self.help.least:
            raise TsingyError(f"{word} is too small; the least is {self.help.least:g}")
        if self.help.most is not None and value > self.help.most:
            raise TsingyError(f"{word} is too large; the most is {self.help.most:g}")
        if self.kind is int and text.lstrip("+-").isdecimal():
            value = int(text)  # with all its digits
        self._check_choice(word, str(self.kind(value)))
        return self.kind(value)

    def _parse_text(self, word: str, text: str) -> str:
        if (self.help.file or self.kind is not str) and not text:
            raise TsingyError(f"{word} is empty; give a file's name")
        self._check_choice(word, text)
        return text

    def _check_choice(self, word: str, text: str) -> None:
        choices = [str(self.kind(choice)) for choice in self.help.choices]
        if choices and str(self.kind(text)) not in choices:
            raise TsingyError(f"{word} is unknown; choose one of {', '.join(choices)}")


def split_command_line(arguments: Iterable[str]) -> tuple[dict[str, str], list[str]]:
    """The last value of every key, with ``par=`` files read in place, and the bare words."""
    given: dict[str, str] = {}
    bare = []
    for argument in arguments:
        key, equals, value = argument.partition("=")
        if key and equals:
            _assign(given, key, unquote(value), ())
        else:
            bare.append(argument)
    return given, bare


def _assign(given: dict[str, str], key: str, value: str, parents: tuple[str, ...]) -> None:
    if key != "par":
        given["out" if key == "--out" else key] = value
        return
    if value in parents:
        raise TsingyError(f"par={value} includes itself; remove that word from it")
    for pair in _read_pairs(value):
        _assign(given, *pair, (*parents, value))


def _read_pairs(path: str) -> list[tuple[str, str]]:
    """The pairs in a ``par=`` file, where a word that starts with # begins a comment."""
    text = "\n".join(
        " ".join(itertools.takewhile(lambda word: not word.startswith("#"), words(line)))
        for line in read_text("par", path).split("\n")
    )
    for key in spaced_keys(text):
        raise TsingyError(f"{key} in par={path} has a space beside its =; write {key}=value")
    return pairs(text)


def nearest(key: str, known: Iterable[str]) -> str:
    """The known key that is spelled most like `key`."""
    import difflib

    return difflib.get_close_matches(key.lower(), list(known), n=1, cutoff=0)[0]
