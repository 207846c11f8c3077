"""Field files built byte by byte from the standards, and running the two converters on them."""

import runpy
import struct
from pathlib import Path

import numpy as np

import tsingy
from support import in_process

USER = Path(__file__).parents[1] / "user"
READ, WRITE = (runpy.run_path(str(USER / f"Mobspy{end}.py"))["main"] for end in ("read", "write"))
DATA = np.arange(60, dtype="f4").reshape(6, 10) - 20

_WORDS = {
    "fldr": (9, "i"), "ep": (17, "i"), "cdp": (21, "i"), "trid": (29, "h"), "offset": (37, "i"),
    "scalco": (71, "h"), "sx": (73, "i"), "gx": (81, "i"), "delrt": (109, "h"), "mute": (113, "h"),
    "ns": (115, "H"), "dt": (117, "H"), "year": (157, "h"), "day": (159, "h"), "iline": (189, "i"),
    "xline": (193, "i"), "tscalar": (215, "h"), "minute": (163, "h"), "trwf": (169, "h"),
    "cdpx": (181, "i"), "cdpy": (185, "i"), "counit": (89, "h"), "at221": (221, "i"),
    "sy": (77, "i"), "gy": (85, "i"),
    "d1": (181, "f"), "f1": (185, "f"), "d2": (189, "f"), "unscale": (201, "f"), "ntr": (205, "i"),
}  # fmt: skip


def su_bytes(data=DATA, order=">", kind="f4", extension=b"", **words):
    """Traces with headers; a word takes one value or one a trace."""
    pieces = []
    for index, trace in enumerate(data):
        header = bytearray(240)
        for name, value in ({"ns": len(trace) & 0xFFFF, "dt": 2000} | words).items():
            byte, code = _WORDS[name]
            struct.pack_into(order + code, header, byte - 1, np.resize(value, len(data))[index])
        pieces += [header, extension, np.asarray(trace).astype(order + kind).tobytes()]
    return b"".join(pieces)


def segy(data=DATA, path="line.dat", order=">", binary=(), text="cp037", more=b"", **words):
    """Write SEG-Y. `binary` maps a first byte to a two-byte value, or to (struct code, value)."""
    head = bytearray("C 1 A SURVEY".ljust(3200).encode(text) + bytes(400))
    usual = {3217: 2000, 3221: len(data[0]) & 0xFFFF, 3225: 5, 3255: 1}
    for byte, value in (usual | dict(binary)).items():
        code, value = value if isinstance(value, tuple) else ("H", value)
        struct.pack_into(order + code, head, byte - 1, value)
    Path(path).write_bytes(head + more + su_bytes(data, order, **words))
    return path


def seg2(path, traces, order="<", shared=(), **strings):
    """Write SEG-2 in four-byte floats; a string takes one value or a list of one a trace."""

    def block(pairs):
        texts = [f"{key} {value}\0".encode() for key, value in pairs.items()]
        raw = b"".join(struct.pack(order + "H", len(text) + 2) + text for text in texts)
        return raw + bytes(4 - len(raw) % 4)

    opening = block(dict(shared))
    place, pointers, body = 32 + 4 * len(traces) + len(opening), [], b""
    for index, trace in enumerate(traces):
        own = {key: v[index] if isinstance(v, list) else v for key, v in strings.items()}
        text = block({"SAMPLE_INTERVAL": 0.001} | own)
        sizes = 0x4422, 32 + len(text), 4 * len(trace), len(trace), 4
        pointers.append(place + len(body))
        body += (
            struct.pack(order + "HHLLB19x", *sizes) + text + trace.astype(order + "f4").tobytes()
        )
    head = struct.pack(
        order + "4H6B18x", 0x3A55, 1, 4 * len(traces), len(traces), 1, 0, 0, 1, 10, 0
    )
    Path(path).write_bytes(head + struct.pack(f"{order}{len(traces)}L", *pointers) + opening + body)
    return path


def passcal(path, counts, order=">", kind="i4", interval=10000, millisecond=0, **words):
    """Write PASSCAL's one trace, with flags in the standard words where these are too short."""
    short = {"ns": min(len(counts), 32767), "dt": interval if interval < 32767 else 1}
    raw = bytearray(su_bytes([counts], order, kind, **short, **words))
    struct.pack_into("6s8s4s", raw, 180, b"STA1", b"77", b"EHZ")
    struct.pack_into(order + "ihh", raw, 200, interval, kind == "i4", millisecond)
    struct.pack_into(order + "f4xI", raw, 220, 0.5, len(counts))
    Path(path).write_bytes(raw)
    return path


def read(path, *words):
    """What sfobspyread makes of `path` as out.rsf: samples, axes with time last, and warnings."""
    status, lines = in_process(READ, f"file={path}", *words)
    assert status == 0, lines
    return *tsingy.read("out.rsf"), "\n".join(lines)


def write(path, *words, source="in.rsf"):
    """Run sfobspywrite, and return its warnings."""
    status, lines = in_process(WRITE, f"file={path}", *words, stdin=source, stdout="/dev/null")
    assert status == 0, lines
    return "\n".join(lines)


def side(name):
    """The samples of a side output."""
    return tsingy.read(name)[0]
