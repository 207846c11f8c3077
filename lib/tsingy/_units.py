"""Units and domains: what the words on an axis mean, to programs, `tsingy.read` and xarray alike.

Methods work in seconds and hertz on an axis of time, whatever its unit. On any other axis, such as
depth, they work in the axis's own unit, and in cycles per that unit.
"""

import re
from typing import NamedTuple


class Unit(NamedTuple):
    """A unit's usual `symbol`, its `domain`, and its `size` in seconds, metres, hertz or degrees.

    The domain is "time", "length", "frequency", "wavenumber", "angle" or "count", or else empty.
    """

    symbol: str = ""
    domain: str = ""
    size: float = 1.0

    def reciprocal(self) -> "Unit":
        """Cycles per this unit; or, of such a unit, the one that it counts cycles in."""
        if self.symbol.startswith("1/") and (plain := unit_named(self.symbol[2:])):
            return plain
        pairs = {"time": "frequency", "frequency": "time", "length": "wavenumber"}
        domain = pairs.get(self.domain, "")
        for known in _SPELLINGS:
            if known.domain == domain and abs(known.size * self.size - 1) < 1e-9:
                return known
        return Unit(f"1/{self.symbol or 'unit'}", domain, 1 / self.size)


_FOOT = 0.3048
# Each unit's other spellings, in lower case and without the s of a plural.
_SPELLINGS = {
    Unit("s", "time"): "sec second seconde sekunde",
    Unit("ms", "time", 1e-3): "msec msecond millisec millisecond milliseconde millisekunde milli",
    Unit("us", "time", 1e-6): "usec usecond mus microsec microsecond microseconde",
    Unit("ns", "time", 1e-9): "nsec nsecond nanosec nanosecond nanoseconde",
    Unit("ps", "time", 1e-12): "psec picosec picosecond",
    Unit("min", "time", 60.0): "minute",
    Unit("h", "time", 3600.0): "hr hour",
    Unit("day", "time", 86400.0): "",
    Unit("m", "length"): "meter metre mtr",
    Unit("km", "length", 1e3): "kilometer kilometre",
    Unit("cm", "length", 1e-2): "centimeter centimetre",
    Unit("mm", "length", 1e-3): "millimeter millimetre",
    Unit("ft", "length", _FOOT): "foot feet",
    Unit("ftUS", "length", 1200 / 3937): "usft usfoot usfeet ussurveyfoot ussurveyfeet",
    Unit("kft", "length", 1e3 * _FOOT): "kilofoot kilofeet",
    Unit("Hz", "frequency"): "hertz cps",
    Unit("kHz", "frequency", 1e3): "kilohertz",
    Unit("MHz", "frequency", 1e6): "megahertz",
    Unit("GHz", "frequency", 1e9): "gigahertz",
    Unit("deg", "angle"): "degree \u00b0",
    Unit("rad", "angle", 57.29577951308232): "radian",
    Unit("sample", "count"): "samp index",
    Unit("trace", "count"): "",
}
_UNITS = {
    word: unit
    for unit, words in _SPELLINGS.items()
    for word in (unit.symbol.lower(), *words.split())
}
_MILLIHERTZ = Unit("mHz", "frequency", 1e-3)  # the one symbol whose case matters
_DEPTH = r"depth|tvd|tvdss|elevation|z"
_QUANTITIES = {
    "length": _DEPTH + r"|height|offset|distance",
    "time": r"time|traveltime|twt|twtt|owt|t|tau|lag",
    "frequency": r"frequency|freq",
    "count": r"samples?|index",
}
_SLOWEST_USUAL = 0.1  # an unmarked step this long is more often in ms, ns or m than in seconds


def unit_named(text: str) -> Unit | None:
    """The unit that `text` spells, such as ``msec``, ``[Metres]`` or ``cycles/ft``."""
    if text.strip() == _MILLIHERTZ.symbol:
        return _MILLIHERTZ
    word = re.sub("[\u00b5\u03bc]", "u", re.sub(r"[\s_.()\[\]-]", "", text.lower()))
    if per := re.fullmatch(r"(?:1|cycles?)(?:/|per)(.+)", word):
        return unit.reciprocal() if (unit := unit_named(per[1])) else None
    return _UNITS.get(word) or (_UNITS.get(word.removesuffix("s")) if len(word) > 3 else None)


def unit_of(unit: str, label: str = "") -> Unit:
    """An axis's unit, from its `unit` or else from its `label`, such as ``Time (ms)``.

    A unit that is unknown keeps its spelling. Without any, the symbol is empty, and the domain is
    what the label names.
    """
    unit = unit.strip()
    if found := unit_named(unit):
        return found
    text = unit or label
    words = re.findall(r"(?:1|cycles?)/[^\W\d_]+|[^\W\d_]+", text)
    found_in = [found for word in words if (found := unit_named(word))]
    named = next(
        (
            domain
            for domain, pattern in _QUANTITIES.items()
            if any(re.fullmatch(pattern, word.lower()) for word in words)
        ),
        "",
    )
    # "ms TWT" and "Time/ms" hold a unit; "m/s", "s^2" and "Min time" hold none.
    bracketed = re.search(r"[(\[](?:in )?([^()\[\]]+)[)\]]\s*$", text)
    if bracketed and (found := unit_named(bracketed[1])):
        return found
    if len(found_in) == 1 and not re.search(r"[\^*]|\d$", text):
        last = unit_named(words[-1]) == found_in[0]
        if found_in[0].domain == named if unit else last and named in ("", found_in[0].domain):
            return found_in[0]
    return Unit(unit, "" if unit else named)


def working_unit(unit: Unit) -> Unit:
    """What methods measure an axis in: seconds, unless it is known to be something else."""
    return _UNITS["s"] if unit.domain == "time" or unit == Unit() else unit


def in_working_unit(value: float, unit: Unit) -> float:
    """`value` in `working_unit`, without the rounding error of a product such as 3 * 0.001."""
    scaled = unit.domain == "time" and unit.size != 1
    return float(f"{value * unit.size:.15g}") if scaled else float(value)


def doubt(step: float, unit: Unit) -> str:
    """What `working_unit` has to guess of an axis with this `step`; empty if nothing."""
    if unit.symbol and not unit.domain:
        return f'its unit "{unit.symbol}" is unknown, so it is used as it stands, not as seconds'
    if not unit.symbol and unit.domain in ("", "time") and abs(step) >= _SLOWEST_USUAL:
        return f"it has no unit, so its step of {step:g} is taken as seconds"
    return ""


def is_depth(label: str) -> bool:
    """Whether `label` names the vertical axis in space."""
    return any(re.fullmatch(_DEPTH, word) for word in re.findall(r"[a-z]+", label.lower()))


def is_half_offset(label: str) -> bool | None:
    """Whether `label` says half offset, or full offset; None if it says neither."""
    said = re.search(r"(half|full)[\s_-]*offset", label.lower())
    return said[1] == "half" if said else None


class NotSeconds(float):
    """A time in another unit, as `tsingy.read` gives it. Arithmetic makes a plain number of it.

    A method that is handed one as seconds can so warn of it.
    """
