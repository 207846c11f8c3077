"""What axis 1 of a shot file measures. Its headers have words for time alone.

By custom, depth and radar data use those words as they are and change the unit: a millisecond of
the header stands for a metre or a foot, or for a nanosecond.
"""

import math
import re
from typing import NamedTuple

from tsingy.io.field._recording import Request


class Domain(NamedTuple):
    """What the header calls a second is `scale` units of axis 1."""

    name: str
    label: str
    scale: float
    ticks: str  # the header's microsecond
    delays: str  # and its millisecond


TIME = Domain("time", "Time", 1.0, "microseconds", "ms")
DEPTH = Domain("depth", "Depth", 1e3, "thousandths of its unit", "of its unit")
RADAR = Domain("radar", "Time", 1e-6, "picoseconds", "ns")
FREQUENCY = Domain("frequency", "Frequency", 1.0, "microseconds", "ms")  # only SU has spectra
DOMAINS = {domain.name: domain for domain in (TIME, DEPTH, RADAR)}
DEPTH_TRID, SU_DEPTH_TRID = 25, 130
SU_SPECTRUM_TRIDS = (118, 119)
WHOLE_DEPTHS = 100  # a smaller interval of depth is in metres or feet, as revision 2 has it

_LONGEST_INTERVAL = 0.065535  # seconds, in a trace header
_LONGEST_RADAR = 1e-7  # seconds; no seismic interval is so short
_CARD = re.compile(r"AXIS 1 IS (?:DEPTH IN (M|FT|UNKNOWN UNITS)|RADAR TIME)\b")
_HINTS = {
    RADAR: r"PICO ?-?SEC",
    DEPTH: r"DEPTH[ -]DOMAIN|DOMAIN\W+DEPTH|DEPTH IN (MET|F[ET])|DEPTH MIGRAT|\bP?R?E?SDM\b",
}


def card(domain: Domain, unit: str) -> str:
    """The line of a textual header that states a domain other than time."""
    if domain == RADAR:
        return "AXIS 1 IS RADAR TIME: INTERVAL IN PICOSECONDS, DELAY IN NANOSECONDS"
    return f"AXIS 1 IS DEPTH IN {unit.upper() or 'UNKNOWN UNITS'}: INTERVAL IN THOUSANDTHS"


def carded(text: str) -> tuple[Domain, str] | None:
    """The domain and the unit of depth that a `card` in `text` states."""
    if not (found := _CARD.search(text)):
        return None
    return (DEPTH, {"M": "m", "FT": "ft"}.get(found[1], "")) if found[1] else (RADAR, "")


def hinted(text: str) -> Domain | None:
    """The domain other than time that the free words of a textual header suggest."""
    return next(
        (domain for domain, words in _HINTS.items() if re.search(words, text.upper())), None
    )


class Step(NamedTuple):
    """The interval of axis 1 in its own unit, and what had to be guessed of it."""

    domain: Domain
    size: float
    guess: str = ""


def _rescaled(ticks: float, domain: Domain) -> float:
    """A header's interval in the unit of axis 1, without the rounding error of the product."""
    return ticks / 1e6 if domain.scale == 1 else float(f"{ticks / 1e6 * domain.scale:.15g}")


def _declared(trid: int, text: str, request: Request) -> Domain | None:
    """The domain that the user or the file states."""
    if request.domain:
        return DOMAINS[request.domain]
    if stated := carded(text):
        return stated[0]
    if trid in (DEPTH_TRID, SU_DEPTH_TRID):
        return DEPTH
    return RADAR if request.d1 and request.d1 < _LONGEST_RADAR else None


def segy_step(ticks: float, trid: int, text: str, unit: str, request: Request) -> Step:
    """What SEG-Y's interval of `ticks` stands for. `unit` is that of depth."""
    domain, guess = _declared(trid, text, request), ""
    hint = None if domain or request.d1 else hinted(text)
    if hint == RADAR:
        domain = RADAR
        guess = (
            f"speaks of picoseconds in its text, so its interval is read as {ticks:g} ps; "
            "domain=time overrules this"
        )
    elif hint == DEPTH:
        guess = (
            "speaks of depth in its text but not in its headers, so it is read as time; "
            "give domain=depth or domain=time"
        )
    size = _rescaled(ticks, domain or TIME)
    if domain == DEPTH and not carded(text):
        size = ticks if ticks < WHOLE_DEPTHS else size
        if ticks and not (request.d1 or request.domain):
            guess = (
                f"is in depth, and its interval of {ticks:g} is taken for {size:g} "
                f"{unit or 'm or ft'}; d1= overrules this"
            )
    return Step(domain or TIME, size, guess)


def su_step(ticks: int, own: float, trid: int, request: Request) -> Step:
    """The same for SU, whose programs prefer its `own` float d1 where that is set."""
    domain = _declared(trid, "", request)
    size = _rescaled(ticks, domain or TIME)
    if own <= 0 or math.isclose(own, size, rel_tol=1e-6):
        return Step(domain or TIME, size)
    if domain or (ticks and abs(own - size) < 1e-6):
        return Step(domain or TIME, own)
    if trid in SU_SPECTRUM_TRIDS:
        return Step(FREQUENCY, own)
    if own < _LONGEST_RADAR:
        return Step(RADAR, own)
    if own > _LONGEST_INTERVAL:
        guess = "too long a step for time, so axis 1 is taken for depth; domain=time overrules this"
        return Step(DEPTH, own, f"has SU's d1={own:g}, {guess}")
    guess = f"has SU's d1={own:g} but dt={ticks} us; the former wins unless you give d1="
    return Step(TIME, own, guess * bool(ticks and not request.d1))
