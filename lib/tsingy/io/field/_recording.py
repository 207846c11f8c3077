"""What a user asks of the readers, and what every reader hands back."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.io._header import Value

BLOCK_SAMPLES = 1 << 18


@dataclass(frozen=True)
class Request:
    """sfobspyread's parameters of the same names. None leaves a choice to the file."""

    format: str | None = None
    endian: str | None = None
    encoding: str | None = None
    key: str | None = None
    d1: float | None = None
    resample: float | None = None
    overlaps: str = "gap"
    calib: bool = False
    transp: bool = False
    salvage: bool = False
    ilbyte: int | None = None
    xlbyte: int | None = None
    domain: str | None = None


@dataclass(frozen=True)
class Source:
    """A file to read. `name` is what messages call it: `path` may be an unpacked copy."""

    path: str
    name: str
    size: int

    def read(self, start: int, count: int) -> bytes:
        """Up to `count` bytes from `start`."""
        with open(self.path, "rb") as file:
            file.seek(start)
            return file.read(max(0, min(count, self.size - start)))


@dataclass(frozen=True)
class Block:
    """Consecutive output traces.

    Attributes
    ----------
    samples
        Float32, time last. NaN marks what was not recorded; a trace that pads a gather is zero.
    headers
        One SEG-Y trace header each, for the formats of shot records.
    offsets
        Full source-to-receiver distances, likewise.
    own
        The words that SU or PASSCAL keeps in place of SEG-Y's last ones, as rows of integers.
    """

    samples: Array
    headers: Array | None = None
    offsets: Array | None = None
    own: Array | None = None


class Blocks:
    """The blocks that `make` yields, as often as they are asked for."""

    def __init__(self, make: Callable[[], Iterator[Block]]) -> None:
        self._make = make

    def __iter__(self) -> Iterator[Block]:
        return self._make()


@dataclass(frozen=True)
class Recording:
    """The traces of some field files on one time axis.

    Attributes
    ----------
    axes
        Fastest first.
    blocks
        They can be gone through more than once.
    keys
        Further keys for the data's RSF header.
    remarks
        What the user should be warned of, one line each.
    header_keys
        Keys for the file of trace headers; None if the format has no trace headers.
    text
        The textual file header.
    marks
        Keys for the data and every side file, which tie them together.
    unit
        Of the offsets.
    summary
        Gives the lines that describe the files' headers.
    """

    axes: Sequence[Axis]
    blocks: Iterable[Block]
    keys: Mapping[str, Value] = field(default_factory=dict)
    remarks: Sequence[str] = ()
    header_keys: Mapping[str, Value] | None = None
    text: str = ""
    is_complex: bool = False
    marks: Mapping[str, str] = field(default_factory=dict)
    unit: str = ""
    summary: Callable[[], list[str]] = list


def traces_per_block(samples: int) -> int:
    """How many traces make a block, counting a header for each."""
    return max(1, BLOCK_SAMPLES // (samples + 60))


def truncation(source: Source, expected: int, whole: str, kept: str, request: Request) -> str:
    """The remark on a salvaged file. Raises unless salvage was asked for and `kept` is anything."""
    fault = f"{source.name} is truncated: expected {expected} bytes for {whole}, "
    fault += f"found {source.size}"
    if not kept:
        raise TsingyError(f"{fault}; copy it again")
    if not request.salvage:
        raise TsingyError(f"{fault}; copy it again, or give salvage=y to keep {kept}")
    return f"{fault}; kept {kept}"


def no_interval(name: str) -> TsingyError:
    """The error for a file whose sampling interval is zero or absent."""
    return TsingyError(f"{name} gives no sampling interval (zero); give d1=, in seconds")


def counted(number: int, noun: str) -> str:
    """``3 whole traces``, ``1 whole trace``, or nothing for none."""
    return f"{number} {noun}{'s' * (number != 1)}" if number else ""
