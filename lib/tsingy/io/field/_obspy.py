"""miniSEED, SAC and the other formats that ObsPy reads. They are held in memory whole."""

import dataclasses
import glob
import io
import os
import struct
import warnings
from collections.abc import Sequence
from typing import Any

import obspy
from obspy.core.util.base import ENTRY_POINTS

from tsingy._errors import TsingyError
from tsingy.io.field._channels import aligned
from tsingy.io.field._recording import Recording, Request, Source, counted, no_interval, truncation

_SHORTEST_RECORD = 128
_SAC_HEADER = 632


def read_with_obspy(sources: Sequence[Source], kind: str, request: Request) -> Recording:
    """The channels in `sources`. `kind` is their format, or empty to detect it."""
    if kind and (kind == "PICKLE" or kind not in ENTRY_POINTS["waveform"]):
        known = ", ".join(
            sorted({*ENTRY_POINTS["waveform"], "NPY", "PASSCAL"} - {"PICKLE"})
        ).lower()
        raise TsingyError(f"format={request.format} is unknown; choose one of {known}")
    traces: list[Any] = []
    remarks: list[str] = []
    for source in sources:
        if b"obspy.core.stream" in source.read(0, 100):
            raise TsingyError(
                f"{source.name} is a pickle, which can run code when read; save it as miniSEED"
            )
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("ignore")
            warnings.simplefilter("always", UserWarning)
            stream = _damaged_sac(source, kind, request, remarks) or _read(source, kind)
        said = list(dict.fromkeys(f"{source.name}: {_one_line(w.message)}" for w in caught))
        found = stream[0].stats.get("_format")
        if found in ("SEGY", "SU", "SEG2"):  # ObsPy leaves their delay out of the time axis
            raise TsingyError(f"{source.name} may be damaged {found}; give format={found.lower()}")
        if found in ("SAC", "SACXY"):
            said = [line for line in said if "Sample spacing" not in line]
            unround_sac(stream)
        if found == "MSEED":
            said = _checked_records(source, stream, said, request)
        remarks += (
            said
            if len(said) < 5
            else [*said[:3], f"{source.name}: and {len(said) - 3} more warnings"]
        )
        traces += stream
    name = sources[0].name if len(sources) == 1 else f"the set of {len(sources)} files"
    recording = aligned(traces, name, request)
    return dataclasses.replace(recording, remarks=[*remarks, *recording.remarks])


def _read(source: Source, kind: str, content: bytes = b"") -> Any:
    try:
        # ObsPy takes a name for a pattern or a URL if it can.
        file = io.BytesIO(content) if content else glob.escape(os.path.abspath(source.path))
        return obspy.read(file, kind or None, check_compression=False)
    except (MemoryError, TsingyError):
        raise
    except Exception as error:  # each format fails in its own way
        if str(error).startswith("Unknown format"):
            raise TsingyError(
                f"{source.name} is in an unknown format; give SEG-Y, SU, SEG-2, miniSEED or "
                "another that ObsPy reads, or name it with format="
            ) from error
        cause = _one_line(error)[:200] or type(error).__name__
        raise TsingyError(
            f"{source.name} is truncated or unreadable ({cause}); copy it again"
        ) from error


def _damaged_sac(source: Source, kind: str, request: Request, remarks: list[str]) -> Any:
    """The samples of a SAC file that has a false size or no interval; None for any other file."""
    head = source.read(0, _SAC_HEADER)
    if kind not in ("", "SAC") or len(head) < _SAC_HEADER or b"-12345" not in head[440:]:
        return None
    for order in "<>":
        version, _, _, count = struct.unpack_from(order + "4i", head, 304)
        expected, found = _SAC_HEADER + 4 * count, (source.size - _SAC_HEADER) // 4
        timed = struct.unpack_from(order + "f", head)[0] > 0
        if version not in (6, 7) or count < 1 or (source.size == expected and timed):
            continue
        if struct.unpack_from(order + "i", head, 420) == (0,):
            raise TsingyError(f"{source.name} is unevenly sampled SAC; interpolate it first")
        if not (timed or request.d1):
            raise no_interval(source.name)
        if found < count:
            kept = counted(found, "sample")
            remarks.append(truncation(source, expected, f"{count} samples", kept, request))
        elif found > count and version == 6:  # version 7 has a footer
            remarks.append(f"{source.name} has {source.size - expected} bytes after its samples")
        content = bytearray(source.read(0, _SAC_HEADER + 4 * min(count, found)))
        struct.pack_into(order + "i", content, 316, min(count, found))
        if not timed:
            struct.pack_into(order + "f", content, 0, request.d1)
        return _read(source, "SAC", bytes(content))
    return None


def unround_sac(stream: Any) -> None:
    """Restore SAC's interval, which ObsPy rounds to microseconds, without its float32 noise."""
    for trace in stream:
        stored = float(trace.stats.sac.delta)
        simple = [float(f"{stored:.5g}"), 1 / float(f"{1 / stored:.5g}")]
        trace.stats.delta = next((d for d in simple if abs(d / stored - 1) < 2e-7), stored)


def _checked_records(source: Source, stream: Any, said: list[str], request: Request) -> list[str]:
    """Notice miniSEED that stops inside a record: ObsPy drops that record, at times unannounced."""
    length = min(trace.stats.mseed.record_length for trace in stream)
    records = sum(trace.stats.mseed.number_of_records for trace in stream)
    others = [line for line in said if "end of file" not in line and "Last record" not in line]
    size = source.size
    if others != said or (size % length and (size % _SHORTEST_RECORD or size // length == records)):
        whole, kept = f"whole miniSEED records of {length}", counted(records, "whole record")
        return [*others, truncation(source, size + -size % length, whole, kept, request)]
    return said


def _one_line(message: object) -> str:
    return " ".join(str(message).split())
