"""What axis 1 of a shot file measures. Its headers have words for time alone.

By custom, depth and radar data use those words as they are and change the unit: a millisecond of
the header stands for a metre or a foot, or for a nanosecond.
"""

import re
from typing import NamedTuple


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


def rescaled(value: float, domain: Domain) -> float:
    """A header's seconds in the unit of axis 1, without the rounding error of the product."""
    return value if domain.scale == 1 else float(f"{value * domain.scale:.15g}")
