"""What the headers of shot files hold, for a user who has yet to choose how to read them."""

import numpy as np

from tsingy.io.field._dialects import BYTES, SU
from tsingy.io.field._lines import likely_bytes
from tsingy.io.field._recording import Recording
from tsingy.io.field._starts import KEY as SHIFTS
from tsingy.io.field._survey import Survey
from tsingy.io.field._words import COORDINATES, ELEVATIONS, WIDTHS, unsigned

_SU_FLOATS = {name: 181 + 4 * number for number, name in enumerate((SU.names or ())[:6])}


def of_recording(recording: Recording) -> list[str]:
    """The axes and keys that a conversion would give, then the `summary` of any trace headers."""
    lines = [
        f"axis {number}: {a.n} from {a.o:.9g} by {a.d:.9g} {a.label} {a.unit}".rstrip()
        for number, a in enumerate(recording.axes, 1)
    ]
    lines += [f"{key}={value}" for key, value in recording.keys.items() if key != SHIFTS]
    return [*lines, *recording.summary()]


def summary(survey: Survey) -> list[str]:
    """The format, the range of every header word that is set, and where line numbers seem to be."""
    first = survey.files[0]
    ranges: dict[str, tuple[float, float]] = {}
    for block in survey.headers():
        columns = {name: block.column(name) for name in WIDTHS}
        columns |= {name: unsigned(block.words[name]) for name in ("ns", "dt")}
        if (file := survey.files[block.file]).dialect == SU:
            columns |= {name: file.own(block.stored)[name] for name in _SU_FLOATS}
        for name, values in columns.items():
            least, most = ranges.get(name, (np.inf, -np.inf))
            ranges[name] = min(least, float(values.min())), max(most, float(values.max()))
    stored = f", {first.encoding}, {'big' if first.order == '>' else 'little'}-endian"
    lines = [
        f"{first.kind}{stored * bool(first.encoding)}: {survey.count} traces, lengths in "
        f"{survey.unit or 'an unstated unit'}{', coordinates in angles' * survey.angular}",
        f"{'word':8} {'bytes':>7} {'least':>14} {'most':>14}",
    ]
    places = BYTES | survey.line_bytes | _SU_FLOATS
    for name, (least, most) in ranges.items():
        if least or most:
            span = f"{places[name]}-{places[name] + WIDTHS.get(name, 4) - 1}"
            digits = 7 if name in _SU_FLOATS else 12
            note = "  with its scalar" * (name in (*COORDINATES, *ELEVATIONS))
            lines.append(f"{name:8} {span:>7} {least:14.{digits}g} {most:14.{digits}g}{note}")
    if found := likely_bytes(first):
        lines.append("the traces lie on a grid of ilbyte={} xlbyte={}".format(*found))
    return lines
