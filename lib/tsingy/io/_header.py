"""The text of an RSF header: parsing, checking and extending it."""

import codecs
import getpass
import itertools
import math
import os
import re
import time
import warnings
from collections.abc import Mapping, Sequence

import numpy as np

from tsingy import __version__
from tsingy._errors import TsingyError
from tsingy._units import Unit, doubt, is_half_offset, unit_of, working_unit
from tsingy.io._axis import Axis

SEPARATOR = b"\x0c\x0c\x04"
MAX_AXES = 9
MAX_AXIS_LENGTH = 2**31 - 1
MAX_SAMPLES = 2**48
MAX_TEXT_BYTES = 16 << 20

_WORD = re.compile(r'(?:[^\s\ufeff"]|"[^"]*"|")+')
_NUMBER = re.compile(r"[-+]?\.?\d[\d.eE+-]*")
_LAYOUT_KEY = re.compile(r"[nod][1-9]|data_format")
_TRUTH = {"y": True, "yes": True, "1": True, "true": True}
_TRUTH |= {"n": False, "no": False, "0": False, "false": False}
_NOT_OFFSET = re.compile(
    r"time|freq|angle|velocity|trace|channel|shot|record|cdp|cmp|midpoint|(in|cross|x|i)-?line"
)
# Bytes that are not UTF-8 are Windows' Western code page, which contains Latin-1's letters.
_AS_WESTERN = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
_TYPES = {
    "float": "f4", "double": "f8", "complex": "c8", "int": "i4", "long": "i8", "short": "i2",
    "char": "i1", "uchar": "u1", "byte": "u1",
}  # fmt: skip
_BYTE_ORDERS = {"native": "=", "xdr": ">", "ascii": "="}

Value = str | int | float


def wide_encoding(raw: bytes) -> str:
    """UTF-32 or UTF-16, if `raw` starts with its byte-order mark; else nothing."""
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    return "utf-16" if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else ""


def decode(raw: bytes) -> str:
    """Text with plain newlines, from whatever an editor saved."""
    if encoding := wide_encoding(raw):
        raw = raw.decode(encoding, "replace").encode()
    lines = raw.removeprefix(codecs.BOM_UTF8).splitlines()
    text = b"".join(line + b"\n" for line in lines).decode(errors="surrogateescape")
    # Byte by byte, since programs in different locales append to one header.
    return text.translate(_AS_WESTERN)


def read_text(key: str, path: str) -> str:
    """The text of the file that the parameter `key` names."""
    try:
        with open(path, "rb") as file:
            raw = file.read(MAX_TEXT_BYTES + 1)
    except OSError as error:
        raise TsingyError(f"cannot read {key}={path}: {error.strerror}; check the name") from error
    if len(raw) > MAX_TEXT_BYTES or "\0" in (text := decode(raw).rstrip("\0\n")):
        raise TsingyError(f"{key}={path} is binary or over 16 MiB; give a text file")
    return text


def unquote(value: str) -> str:
    """`value` without the double quotes around it."""
    return value[1:-1] if len(value) > 1 and value[0] == value[-1] == '"' else value


def words(line: str) -> list[str]:
    """The words of one line, split at white space outside double quotes."""
    return _WORD.findall(line)


def pairs(text: str) -> list[tuple[str, str]]:
    """The ``key=value`` words of `text`, in order. A quotation ends with its line."""
    parts = (word.partition("=") for line in text.split("\n") for word in words(line))
    return [(key, unquote(value)) for key, equals, value in parts if key and equals]


def spaced_keys(text: str) -> list[str]:
    """Keys last typed as ``key = value`` or ``key= 5``, whose values would be lost in silence."""
    spaced = {}
    for line in text.split("\n"):
        for word, following in itertools.pairwise([*words(line), ""]):
            key, equals, value = word.partition("=")
            if equals:
                spaced[key] = not value and bool(_NUMBER.fullmatch(following))
            elif following.startswith("="):
                spaced[key] = True
    return [key for key, is_spaced in spaced.items() if key and is_spaced]


def parse_bool(word: str, text: str) -> bool:
    """The truth value that `text` spells; `word` is how an error shows it."""
    if text.lower() not in _TRUTH:
        raise TsingyError(f"{word}: give y or n")
    return _TRUTH[text.lower()]


class Header:
    """A parsed header. `name` is how messages refer to its file."""

    def __init__(self, text: str = "", name: str = "the input") -> None:
        self.text = text
        self.name = name
        self._keys = dict(pairs(text))
        self._doubted = False

    def get(self, key: str) -> str:
        """The last value of `key`; an absent key reads as empty."""
        return self._keys.get(key, "")

    def keys(self) -> dict[str, str]:
        """The last value of every key."""
        return dict(self._keys)

    def number(self, key: str, default: float) -> float:
        """The finite number that `key` holds."""
        text = self.get(key)
        try:
            value = float(text) if text else default
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise TsingyError(f"{key}={text} in {self.name} is not a finite number; correct it")
        return value

    def flag(self, key: str, default: bool) -> bool:
        """The truth value of `key`, which is y or n."""
        text = self.get(key)
        return parse_bool(f"{key}={text} in the header", text) if text else default

    def _length(self, key: str) -> int:
        value = self.number(key, 1)
        if value != int(value) or not 1 <= value <= MAX_AXIS_LENGTH:
            raise TsingyError(
                f"{key}={self.get(key)} in {self.name} is no axis length; "
                f"it must be a whole number from 1 to {MAX_AXIS_LENGTH}"
            )
        return int(value)

    def axis(self, number: int) -> Axis:
        """Axis `number`, counted from 1. An axis that the header lacks has one sample."""
        return Axis(
            self._length(f"n{number}"),
            self.number(f"o{number}", 0.0),
            self.number(f"d{number}", 1.0),
            self.get(f"label{number}"),
            self.get(f"unit{number}"),
        )

    def axes(self) -> tuple[Axis, ...]:
        """All axes, fastest first, without the trailing ones of length 1."""
        for key in filter(_LAYOUT_KEY.fullmatch, spaced_keys(self.text)):
            raise TsingyError(f"{key} in {self.name} has a space beside its =; write {key}=value")
        if not self.get("n1"):
            raise TsingyError(f"{self.name} has no n1=, so it is not an RSF header")
        if self._length(f"n{MAX_AXES + 1}") > 1:
            raise TsingyError(f"{self.name} has n{MAX_AXES + 1}=; RSF holds up to {MAX_AXES} axes")
        axes = [self.axis(number) for number in range(1, MAX_AXES + 1)]
        while len(axes) > 1 and axes[-1].n == 1:
            axes.pop()
        if math.prod(axis.n for axis in axes) > MAX_SAMPLES:
            raise TsingyError(
                f"{self.name} claims {describe(axes)} samples, over the limit of 2^48; "
                "correct its n1=, n2=, ..."
            )
        return tuple(axes)

    def unit(self, number: int | None = None) -> Unit:
        """The unit of axis `number`, or of the samples, in any usual spelling or in the label.

        It has a ``symbol``, a ``domain`` such as "time" or "length", and a ``size`` in s or m.
        """
        return unit_of(self.get(f"unit{number or ''}"), self.get(f"label{number or ''}"))

    def time_axis(self, *, required: bool) -> Axis:
        """Axis 1 in seconds; or in its own unit, if it is depth or otherwise not time.

        `required` says that the result depends on the sampling interval. A header that gives none
        is then refused, and a guess at its unit is named in a warning.
        """
        axis, unit = self.axis(1), self.unit(1)
        if required and not self.get("d1"):
            raise TsingyError(f"{self.name} has no d1=; add the sampling interval to its header")
        if axis.d <= 0:
            raise TsingyError(f"d1={self.get('d1')} in {self.name}; the interval must be positive")
        if required and not self._doubted and (guess := doubt(axis.d, unit)):
            self._doubted = True
            line = f"axis 1 of {self.name}: {guess}; set unit1= to s, ms, ns, m, ft or the like"
            warnings.warn(line, stacklevel=2)
        return Axis(axis.n, axis.t0, axis.dt, axis.label, working_unit(unit).symbol)

    def frequency_unit(self) -> str:
        """The unit of frequencies that come from `time_axis`: Hz, or such as 1/m."""
        return working_unit(self.unit(1)).reciprocal().symbol

    def derived_unit(self, unit: str) -> str:
        """A result's `unit`, written with s and Hz, for what axis 1 is: Hz/s may be 1/m/m."""
        own = {"s": working_unit(self.unit(1)).symbol or "unit", "Hz": self.frequency_unit()}
        return re.sub(r"\b(s|Hz)\b", lambda word: own[word[0]], unit)

    def half_offsets(self) -> bool | None:
        """Whether offsets are half offsets, by ``half=`` or a label; None if nothing says."""
        if self.get("half"):
            return self.flag("half", True)
        said = (is_half_offset(self.get(key)) for key in ("label2", "label", "label1", "label3"))
        return next((half for half in said if half is not None), None)

    def offset_axis(self) -> Axis:
        """Axis 2, unless the header shows that it cannot be offset."""
        axis, label = self.axis(2), self.get("label2").lower()
        named = _NOT_OFFSET.search(label) and "offset" not in label
        if axis.n < 2:
            cause = "it has one trace"
        elif not axis.d or not self.get("d2"):
            cause = "it has no step, d2="
        elif named or self.unit(2).domain in ("time", "frequency", "angle"):
            cause = f'it has label2="{axis.label}" unit2="{axis.unit}"'
        else:
            return axis
        raise TsingyError(f"axis 2 cannot be offset: {cause}; correct the header, or give offset=")

    def storage(self) -> tuple[str, np.dtype[np.generic]]:
        """The form (native, xdr or ascii) and the sample type."""
        name = self.get("data_format")
        if not name:
            esize = self.number("esize", 4)
            if esize not in (0, 4):
                raise TsingyError(f"{self.name} has esize={esize:g} but no data_format=; add one")
            name = "native_float" if esize else "ascii_float"
        form, _, kind = name.rpartition("_")
        form = form or "native"
        if form not in _BYTE_ORDERS or kind not in _TYPES:
            raise TsingyError(
                f"data_format={name} in {self.name} is unknown; "
                f"use native_, xdr_ or ascii_ with one of {', '.join(_TYPES)}"
            )
        return form, np.dtype(_BYTE_ORDERS[form] + _TYPES[kind])

    def changes_for(self, axes: Sequence[Axis]) -> dict[str, Value]:
        """The keys that turn this header's axes into `axes`."""
        changes: dict[str, Value] = {}
        axes = [*axes, *self._displaced(len(axes))][: max(len(axes), MAX_AXES)]
        for number, new in enumerate(axes, 1):
            old = self.axis(number)
            stated = self.get(f"n{number}")
            for field in ("n", "o", "d", "label", "unit"):
                value = getattr(new, field)
                if value != getattr(old, field) or (not stated and value != ""):
                    changes[f"{field}{number}"] = value
        for number in range(len(axes) + 1, MAX_AXES + 1):
            if self._length(f"n{number}") > 1:
                changes[f"n{number}"] = 1
        return changes

    def _displaced(self, count: int) -> list[Axis]:
        """Slow axes of one sample, such as a lone inline, that must move to follow `count` axes."""
        stated = [number for number in range(1, MAX_AXES + 1) if self.get(f"n{number}")]
        own = max((number for number in stated if self._length(f"n{number}") > 1), default=1)
        last = max(stated, default=0) if own != count else 0
        return [self.axis(number) for number in range(own + 1, last + 1)]

    def extended(self, program: str, changes: Mapping[str, Value]) -> bytes:
        """This header, then one history line and `changes`."""
        lines = [_history(program), ""]
        lines += [f"\t{key}={_spell(key, value)}" for key, value in changes.items()]
        return (self.text + "\n".join(lines) + "\n\n").encode(errors="surrogateescape")


def describe(axes: Sequence[Axis]) -> str:
    """A shape as users write it, such as ``751 x 201``."""
    return " x ".join(str(axis.n) for axis in axes)


def as_text(text: str) -> str:
    """Text from a file, such as a station's name, made unable to end a value or to start a key."""
    return "".join(c if c.isprintable() and c not in '"=' else "_" for c in text)


def _spell(key: str, value: Value) -> str:
    if isinstance(value, str):
        if re.search(r'["\n\r\f\0]', value):
            raise TsingyError(f"{key}={value!r}: a header cannot hold quotes or line breaks")
        return f'"{value}"'
    if not math.isfinite(value):
        raise TsingyError(f"{key}={value}: a header's numbers must be finite")
    return repr(float(value)).removesuffix(".0")


def _history(program: str) -> str:
    try:
        user = getpass.getuser()
    except (KeyError, OSError):
        user = "unknown"
    folder = "/".join(os.getcwd().split(os.sep)[-2:])
    line = f"tsingy-{__version__}\t{program}\t{folder}:\t{user}@{os.uname()[1]}\t{time.ctime()}"
    return re.sub(r'[="\n\r\f]', "_", line)  # a folder called n1=5 must not count as a key
