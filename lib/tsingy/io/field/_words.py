"""The 240-byte trace header of SEG-Y and SU, under the names that Madagascar gives its words."""

import datetime

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array

HEADER_BYTES = 240
DEAD, DUMMY = 2, 3  # values of trid

_RUNS = [
    (4, "tracl tracr fldr tracf ep cdp cdpt"),
    (2, "trid nvs nhs duse"),
    (4, "offset gelev selev sdepth gdel sdel swdep gwdep"),
    (2, "scalel scalco"),
    (4, "sx sy gx gy"),
    (2, "counit wevel swevel sut gut sstat gstat tstat laga lagb delrt muts mute ns dt"),
    (2, "gain igc igi corr sfs sfe slen styp stas stae tatyp afilf afils nofilf nofils"),
    (2, "lcf hcf lcs hcs year day hour minute sec timbas trwf grnors grnofr grnlof gaps otrav"),
    (4, "cdpx cdpy iline xline shnum"),
    (2, "shsca tval"),
    (4, "tconst4"),
    (2, "tconst2 tunits device tscalar stype"),
    (4, "sendir"),
    (2, "unknown"),
    (4, "smeas4"),
    (2, "smeas2 smeasu"),
    (4, "unass1 unass2"),
]
WIDTHS = {name: width for width, names in _RUNS for name in names.split()}
TRACE_HEADER = np.dtype([(name, f"i{width}") for name, width in WIDTHS.items()])
COORDINATES = ("sx", "sy", "gx", "gy", "cdpx", "cdpy")
ELEVATIONS = ("gelev", "selev", "sdepth", "gdel", "sdel", "swdep", "gwdep")
TIMES = ("sut", "gut", "sstat", "gstat", "tstat", "laga", "lagb", "delrt", "muts", "mute")
_CLOCK = ("year", "day", "hour", "minute", "sec")


def header_type(order: str) -> np.dtype[np.void]:
    """The trace header as a file of this byte order stores it."""
    return TRACE_HEADER.newbyteorder(">" if order == ">" else "<")


def scaled(values: Array, scalars: Array) -> Array:
    """`values` under SEG-Y scalars: a positive one multiplies, a negative one divides."""
    factors = scalars.astype(float)
    result: Array = values * np.maximum(factors, 1) / np.maximum(-factors, 1)
    return result


def true_values(headers: Array, name: str) -> Array:
    """One word of every header, with its scalar applied."""
    if name in COORDINATES or name in ELEVATIONS:
        return scaled(headers[name], headers["scalco" if name in COORDINATES else "scalel"])
    return headers[name].astype(float)


def unsigned(values: Array) -> Array:
    """Two-byte words that count up to 65535."""
    return values.astype(np.int64) & 0xFFFF


def distances(headers: Array) -> Array:
    """Offsets from the coordinates, signed as the header's, else by their longer component."""
    east, north = (true_values(headers, f"g{c}") - true_values(headers, f"s{c}") for c in "xy")
    longer = np.where(np.abs(east) >= np.abs(north), east, north)
    signs = np.where(headers["offset"] != 0, headers["offset"], longer)
    result: Array = np.round(np.copysign(np.hypot(east, north), signs), 6) + 0.0
    return result


def padding(count: int) -> Array:
    """Headers for traces that only fill a gather: blank, but for being marked as dummies."""
    headers = np.zeros(count, TRACE_HEADER)
    headers["trid"] = DUMMY
    return headers


def is_dead(headers: Array) -> Array:
    """Which traces are marked as dead or as dummies."""
    dead: Array = (headers["trid"] == DEAD) | (headers["trid"] == DUMMY)
    return dead


def is_blank(headers: Array) -> Array:
    """Which traces are dead, or have no header at all, and so say nothing of the survey."""
    blank: Array = is_dead(headers) | ~np.ascontiguousarray(headers)[:, None].view("u8").any(axis=1)
    return blank


def as_table(headers: Array) -> Array:
    """Headers as rows of 91 integers, as sfsegyread lays them out."""
    return headers.astype([(name, "i4") for name in WIDTHS]).view("i4").reshape(-1, len(WIDTHS))


def from_table(table: Array) -> Array:
    """Rows of at least 91 numbers as headers. A two-byte word may be given signed or unsigned."""
    headers = np.zeros(len(table), TRACE_HEADER)
    if table.dtype == np.int32:
        wide = np.ascontiguousarray(table[:, : len(WIDTHS)])
        headers[:] = wide.view([(name, "i4") for name in WIDTHS])[:, 0]
        if np.array_equal(as_table(headers), wide):
            return headers
    for (name, width), column in zip(WIDTHS.items(), table.T, strict=False):
        store(headers, name, column, most=0xFFFF if width == 2 else None)
    return headers


def store(headers: Array, name: str, values: Array | float, *, most: int | None = None) -> None:
    """Round `values` into one word, refusing what it cannot hold. `most` widens it to unsigned."""
    rounded = np.rint(np.asarray(values, float))
    least = -(1 << (8 * WIDTHS[name] - 1))
    most = most or -least - 1
    if (beyond := ~((rounded >= least) & (rounded <= most))).any():
        raise TsingyError(
            f"the trace header's {name} holds {least} to {most}, not "
            f"{rounded[beyond].flat[0]:.10g}; rescale it"
        )
    headers[name] = rounded.astype(np.int64).astype(headers.dtype[name])


def moments(headers: Array) -> Array:
    """When each trace was recorded; NaT if its date is blank or impossible, like day 0."""
    year, day, hour, minute, second = (headers[name].astype(np.int64) for name in _CLOCK)
    year = year + np.where((year > 0) & (year < 100), np.where(year < 50, 2000, 1900), 0)
    years = (year - 1970).astype("M8[Y]")
    found = years + ((((day - 1) * 24 + hour) * 60 + minute) * 60 + second).astype("m8[s]")
    sound = (year >= 1900) & (year < 9999) & (found.astype("M8[Y]") == years) & (day > 0)
    for value, limit in ((hour, 24), (minute, 60), (second, 61)):
        sound &= (value >= 0) & (value < limit)
    return np.where(sound, found, np.datetime64("NaT")).astype("M8[us]")


def store_time(headers: Array, moment: datetime.datetime, shifts: Array | int = 0) -> None:
    """Put `moment`, later by `shifts` microseconds, in the headers, to the second below."""
    when = np.datetime64(moment, "us") + np.asarray(shifts).astype("m8[us]")
    years = when.astype("M8[Y]")
    seconds = (when.astype("M8[s]") - years).astype(np.int64)
    clock = seconds // 86400 + 1, seconds // 3600 % 24, seconds // 60 % 60, seconds % 60
    for name, value in zip(_CLOCK, (years.astype(np.int64) + 1970, *clock), strict=True):
        headers[name] = value


def iso(moment: datetime.datetime) -> str:
    """A time as ``starttime=`` spells it."""
    return moment.isoformat(timespec="microseconds") + "Z"
