"""miniSEED, SAC and the other formats that ObsPy reads. The whole file is held in memory."""

import dataclasses
import glob
import os
import warnings
from typing import Any

import obspy

from tsingy._errors import TsingyError
from tsingy.io._channels import aligned
from tsingy.io._recording import Recording

# ObsPy leaves their recording delay out of the start time, so their time axis would be wrong.
_SHOT_FORMATS = {"SU": "Seismic Unix", "SEG2": "SEG-2", "SEGY": "irregular SEG-Y"}
_SHORTEST_RECORD = 128


def read_with_obspy(path: str, head: bytes, size: int) -> Recording:
    """The channels in `path`, a file of `size` bytes that starts with `head`."""
    if b"obspy.core.stream" in head[:100]:
        raise TsingyError(f"{path} is a pickle, which can run code when read; save it as miniSEED")
    if path.lower().endswith(".su"):  # before ObsPy, which takes many a sound one for damaged
        raise _shot_format(path, "SU")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", UserWarning)
        stream = _read(path)
    remarks = list(dict.fromkeys(f"{path}: {_one_line(w.message)}" for w in caught))
    kind = stream[0].stats._format
    if kind in _SHOT_FORMATS:
        raise _shot_format(path, kind)
    if kind == "MSEED":
        _check_records(path, stream, size, remarks)
    recording = aligned(stream, path)
    return dataclasses.replace(recording, remarks=[*remarks, *recording.remarks])


def _shot_format(path: str, kind: str) -> TsingyError:
    return TsingyError(
        f"{path} is {_SHOT_FORMATS[kind]}, which is not supported; convert it to standard SEG-Y"
    )


def _read(path: str) -> Any:
    try:
        # ObsPy takes a name for a pattern or a URL if it can.
        return obspy.read(glob.escape(os.path.abspath(path)), check_compression=False)
    except MemoryError:
        raise
    except Exception as error:  # each format fails in its own way
        if str(error).startswith("Unknown format"):
            raise TsingyError(
                f"{path} is in an unknown format; give SEG-Y, miniSEED or another that ObsPy reads"
            ) from error
        raise TsingyError(
            f"{path} is truncated or unreadable ({_one_line(error) or type(error).__name__}); "
            "copy it again"
        ) from error


def _check_records(path: str, stream: Any, size: int, remarks: list[str]) -> None:
    """Refuse miniSEED that stops inside a record: ObsPy drops that record, at times unannounced."""
    length = min(trace.stats.mseed.record_length for trace in stream)
    records = sum(trace.stats.mseed.number_of_records for trace in stream)
    announced = any("end of file" in line or "Last record" in line for line in remarks)
    cut = size % length and (size % _SHORTEST_RECORD or size // length == records)
    if cut or announced:
        raise TsingyError(
            f"{path} is truncated: expected {size + -size % length} bytes for whole miniSEED "
            f"records of {length}, found {size}; copy it again"
        )


def _one_line(message: object) -> str:
    return " ".join(str(message).split())
