"""RSF traces as an ObsPy stream, and streams in the formats that ObsPy writes."""

import math
import os
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import obspy
from obspy.core.util.base import ENTRY_POINTS

from tsingy._errors import TsingyError
from tsingy.io._header import MAX_AXES
from tsingy.io._reader import as_float32
from tsingy.io.field._channels import live_runs
from tsingy.io.field._encodings import whole_numbers
from tsingy.io.field._obspy import unround_sac
from tsingy.io.field._outgoing import Outgoing

_CODES = ("network", "station", "location", "channel")
_ID_LETTERS = {"MSEED": (2, 5, 2, 3), "SAC": (8, 8, 8, 8), "SACXY": (8, 8, 8, 8)}
_INTEGER_FORMATS = ("GSE2", "WAV", "GCF")
_ONE_TRACE_FORMATS = ("SAC", "SACXY", "WAV")
_TEXT_PRECISION = 1e-5  # some formats print six or seven digits


def as_stream(outgoing: Outgoing) -> Any:
    """One ObsPy trace for every unbroken stretch of live samples."""
    header = outgoing.data.header
    time = header.time_axis(required=False)
    if header.unit(1).domain not in ("time", ""):
        outgoing.warn(f"axis 1 is in {time.unit or 'depth'}, but is written as if it were seconds")
    zeros = outgoing.time_zeros().astype(np.int64)
    try:
        starts = [obspy.UTCDateTime(ns=1000 * zero) + time.o for zero in zeros.tolist()]
        str(min(starts)), str(max(starts) + time.n * time.d)
    except (ValueError, OverflowError):
        raise TsingyError(
            f"o1= or d1= of {header.name} leads beyond the year 9999; correct it"
        ) from None
    stream, names = obspy.Stream(), zip(_names(outgoing), starts, strict=True)
    for _, samples, live in outgoing.blocks():
        for row, known, (stats, start) in zip(samples, live, names, strict=False):
            for first, stop in live_runs(known):
                timing = {"starttime": start + first * time.d, "delta": time.d}
                stream.append(obspy.Trace(row[first:stop].copy(), stats | timing))
    return stream


def _names(outgoing: Outgoing) -> Iterator[dict[str, Any]]:
    """Each trace's codes and calibration: from id=, from the header, or else its number."""
    header, count = outgoing.data.header, outgoing.count
    given = [name.strip() for name in outgoing.id.split(",")] if outgoing.id else []
    if given and len(given) != count:
        raise TsingyError(f"id= names {len(given)} traces but the input has {count}; give one each")
    axes = [header.axis(number) for number in range(2, MAX_AXES + 1)]
    place = next((n for n, axis in enumerate(axes) if axis.label == "Channel"), None)
    for index in range(count):
        number = index + 1
        if place is not None:  # by its coordinate, which stays true when the axis is windowed
            along = index // math.prod(axis.n for axis in axes[:place]) % axes[place].n
            number = round(axes[place].o + axes[place].d * along)
        name = given[index] if given else header.get(f"channel{number}")
        if given and name.count(".") != 3:
            raise TsingyError(f"id={name} needs four codes; write NETWORK.STATION.LOCATION.CHANNEL")
        network, _, rest = (name or f".{index + 1 if count > 1 else ''}..").partition(".")
        codes = [network, *rest.rsplit(".", 2), "", ""]
        yield dict(zip(_CODES, codes, strict=False)) | {
            "calib": header.number(f"calib{number}", 1.0)
        }


def stream_files(outgoing: Outgoing, path: str, kind: str) -> dict[str, bytes]:
    """The contents of the files, by name, that hold the data in ObsPy's format `kind`."""
    writable = {*ENTRY_POINTS["waveform_write"], "NPY"} - {"PICKLE", "RSF"}
    if kind not in writable:
        raise TsingyError(
            f"cannot write {path} as {kind or 'a format with no name'}; give format= or an "
            f"ending, one of {', '.join(sorted(writable)).lower()}"
        )
    outgoing.data.header.time_axis(required=True)
    if not (stream := as_stream(outgoing)):
        raise TsingyError("the input has no live samples; check it and mask=")
    options = _prepare(stream, outgoing, kind)
    parts = {path: stream}
    if kind in _ONE_TRACE_FORMATS and len(stream) > 1:
        stem, ending = os.path.splitext(path)
        digits = max(2, len(str(len(stream))))
        parts = {f"{stem}{n:0{digits}}{ending}": obspy.Stream([t]) for n, t in enumerate(stream, 1)}
        outgoing.warn(
            f"{kind} holds one unbroken trace a file, so the files are {min(parts)} to {max(parts)}"
        )
    files: dict[str, bytes] = {}
    for name, part in parts.items():
        files |= _written(part, name, kind, options, outgoing)
    return files


def _prepare(stream: Any, outgoing: Outgoing, kind: str) -> dict[str, object]:
    """Give the samples the type that is asked for, and return the options of ObsPy's writer."""
    stored_whole = outgoing.data.dtype.kind in "iu" and kind == "MSEED"
    encoding = outgoing.encoding or (
        "int32" if kind in _INTEGER_FORMATS or stored_whole else "ieee"
    )
    if encoding in ("ibm", "int8") or (encoding == "steim2" and kind != "MSEED"):
        raise TsingyError(f"{kind} does not hold encoding={encoding}; give ieee, int32 or int16")
    rounded = False
    for trace in stream:
        for code, most in zip(_CODES, _ID_LETTERS.get(kind, ()), strict=False):
            if len(text := trace.stats[code]) > most or not text.isascii():
                raise TsingyError(
                    f"{kind} holds a {code} code of up to {most} ASCII letters, "
                    f"not {text!r}; give id="
                )
        samples = trace.data
        if encoding == "ieee":
            trace.data = as_float32(samples, "the input")
        else:
            trace.data = whole_numbers(samples, np.dtype("i2" if encoding == "int16" else "i4"))
            rounded |= not np.array_equal(samples, trace.data)
    if rounded and not outgoing.encoding:
        outgoing.warn(f"{kind} holds integers, so the samples are rounded")
    order = {"byteorder": ">" if outgoing.endian == "big" else "<"} if outgoing.endian else {}
    if kind == "MSEED":
        return {"encoding": "FLOAT32" if encoding == "ieee" else encoding.upper(), **order}
    if order and kind != "SAC":
        raise TsingyError(f"endian= does not apply to {kind}; leave it out")
    return (
        {"framerate": round(stream[0].stats.sampling_rate), "width": 4}
        if kind == "WAV"
        else dict(order)
    )


def _written(
    stream: Any, path: str, kind: str, options: dict[str, object], outgoing: Outgoing
) -> dict[str, bytes]:
    """Have ObsPy write in a scratch folder, and read it back: its writers lose much unsaid."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        scratch = os.path.join(folder, "x.QHD" if kind == "Q" else "x")
        try:
            stream.copy().write(scratch, kind, **options)
            back = obspy.read(scratch, kind)
        except MemoryError:
            raise
        except Exception as error:  # each format fails in its own way
            cause = " ".join(str(error).split())[:200]
            raise TsingyError(
                f"{kind} cannot hold the input ({cause}); choose another format or encoding="
            ) from error
        if kind in ("SAC", "SACXY"):
            unround_sac(back)
        _compare(stream, back, kind, outgoing)
        if kind == "Q":  # a header and its samples
            return {
                os.path.splitext(path)[0] + f.suffix: f.read_bytes() for f in Path(folder).iterdir()
            }
        return {path: Path(scratch).read_bytes()}


def _compare(stream: Any, back: Any, kind: str, outgoing: Outgoing) -> None:
    sent, got = (np.sort(np.concatenate([t.data for t in s]).astype(float)) for s in (stream, back))
    peak = np.max(np.abs(sent), where=np.isfinite(sent), initial=0)
    if sent.size != got.size or not np.allclose(sent, got, 0, _TEXT_PRECISION * peak):
        raise TsingyError(f"{kind} cannot hold these samples unchanged; choose another format")
    interval, kept = stream[0].stats.delta, back[0].stats.delta
    if not math.isclose(interval, kept, rel_tol=_TEXT_PRECISION):
        raise TsingyError(
            f"d1={interval:.9g} s, but the nearest interval that {kind} holds is {kept:.9g} s; "
            "resample, or choose another format"
        )
    start, kept = (min(trace.stats.starttime for trace in s) for s in (stream, back))
    if abs(start - kept) > interval / 100:
        outgoing.warn(f"{kind} holds the start time {start} as {kept}")
    if lost := {t.id for t in stream if t.id.strip(".")} - {t.id for t in back}:
        outgoing.warn(f"{kind} does not hold all of the id {min(lost)}")
