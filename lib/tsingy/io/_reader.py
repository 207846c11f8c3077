"""Reading RSF from files, packed files and pipes."""

import codecs
import contextlib
import io
import math
import os
import sys
import warnings

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._extent import Extent, version_of
from tsingy.io._header import SEPARATOR, Header, decode, describe, pairs, wide_encoding
from tsingy.io._paths import file_id, name_of

MAX_HEADER_BYTES = 16 << 20
_CHUNK = 1 << 16
_SKIP = 1 << 20


def widen_pipe(descriptor: int) -> None:
    """Let a pipe hold a whole block, so that its two ends take turns less often."""
    if sys.platform == "linux":
        import fcntl

        with contextlib.suppress(OSError):
            fcntl.fcntl(descriptor, fcntl.F_SETPIPE_SZ, 1 << 20)


class Reader:
    """An RSF input, read from front to back. A `path` of None is standard input.

    Attributes
    ----------
    axes
        Fastest first, as in the header.
    files
        Identities of the header and the binary (a pipe's source), which no output may replace.
    surplus
        Bytes beyond those that the header describes, where that can be known.
    """

    def __init__(self, path: str | None) -> None:
        self.name = path or "standard input"
        self._file = self._open(path)
        try:
            self.files = {file_id(self._file.fileno())}
            self._ahead = b""
            packed = self._read_header()
            self.axes = self.header.axes()
            self.size = math.prod(axis.n for axis in self.axes)
            self._form, self._stored = self.header.storage()
            self.dtype = self._stored.newbyteorder("=")
            self._binary = self.name
            self._path = os.path.realpath(path) if path else name_of(0)  # of the samples
            self._locate_data(packed, path or self._path)
            self._done = 0
            self._words: list[bytes] = []
            self.surplus = self._check_length()
        except BaseException:
            self.close()
            raise

    @staticmethod
    def _open(path: str | None) -> io.FileIO:
        try:
            file = io.FileIO(0, closefd=False) if path is None else io.FileIO(path)
        except OSError as error:
            name = path or "standard input"
            raise TsingyError(f"cannot read {name}: {error.strerror}; check the name") from error
        if file.isatty():
            raise TsingyError("standard input is a terminal; give an RSF file with < or a pipe")
        widen_pipe(file.fileno())
        return file

    def _read_header(self) -> bool:
        """Parse the header, and say whether data follow it."""
        raw = b""
        while True:
            chunk = self._file.read(_CHUNK)
            raw += chunk
            text, separator, self._ahead = raw.partition(SEPARATOR)
            if b"\0" in text and not wide_encoding(text):
                raise TsingyError(
                    f"{self.name} is binary, not an RSF header; "
                    "give the .rsf file, or convert field data with sfobspyread"
                )
            if len(text) > MAX_HEADER_BYTES:
                raise TsingyError(f"{self.name} is not RSF: a header ends within 16 MiB")
            if separator or not chunk:
                break
        if not raw.strip():
            raise TsingyError(f"{self.name} is empty; check the program that should have made it")
        self.header = Header(decode(text), self.name)
        return bool(separator)

    def _locate_data(self, packed: bool, header_path: str | None) -> None:
        binary = self.header.get("in")
        if binary == "stdin" or (packed and not binary):
            if not packed:
                raise TsingyError(f'{self.name} says in="stdin" but no data follow; make it again')
            if file_id(self._file.fileno()) is None:
                # The head of the pipe is reading the last binary that the history names.
                named = [value for key, value in pairs(self.header.text) if key == "in"]
                named = [name for name in named if name not in ("stdin", "stdout")]
                self.files.update(map(file_id, named[-1:]))
            return
        if not binary:
            raise TsingyError(f"{self.name} has no in=; add the name of its binary")
        names = [os.fsdecode(binary.encode())]  # whatever the locale
        with contextlib.suppress(UnicodeError):  # a Latin-1 header may name a Latin-1 file
            names.append(os.fsdecode(binary.encode("cp1252")))
        folders = [os.getcwd(), os.path.dirname(os.path.abspath(header_path or "x"))]
        tried = [os.path.join(folder, name) for name in names for folder in folders]
        found = next((path for path in tried if os.path.exists(path)), None)
        if found is None:
            paths = " and ".join(dict.fromkeys(map(os.path.normpath, tried[:2])))
            raise TsingyError(f"the binary of {self.name} is missing: tried {paths}; correct in=")
        if file_id(tried[1]) not in (None, file_id(found)):
            warnings.warn(
                f"reading {os.path.normpath(found)}, not the file of that name beside "
                f"{self.name}; give in= a full path to choose",
                stacklevel=2,
            )
        self._file.close()
        self._binary, self._ahead = os.path.normpath(found), b""
        self._file, self._path = self._open(found), os.path.realpath(found)
        self.files.add(file_id(found))

    def _check_length(self) -> int:
        descriptor = self._file.fileno()
        if file_id(descriptor) is None:
            return 0
        found = os.fstat(descriptor).st_size - self._file.tell() + len(self._ahead)
        if self._form == "ascii":
            if found < self.size:
                raise self._short(f"{self.size} numbers", f"{found} bytes")
            return 0
        expected = self.size * self.dtype.itemsize
        if found < expected:
            raise self._short(f"{expected} bytes", str(found))
        return found - expected

    def _short(self, expected: str, found: str) -> TsingyError:
        return TsingyError(
            f"{self._binary} is too short: expected {expected} for {describe(self.axes)} samples, "
            f"found {found}; make it again or correct the header"
        )

    def read(self, count: int) -> Array:
        """The next `count` samples, in their stored type and this machine's byte order."""
        samples = self._read_text(count) if self._form == "ascii" else self._read_binary(count)
        self._done += count
        return samples

    def skip(self, count: int) -> None:
        """Pass over the next `count` samples, without reading them if the input can seek."""
        if self._form == "ascii" or file_id(self._file.fileno()) is None:
            for first in range(0, count, _SKIP):
                self.read(min(_SKIP, count - first))
            return
        size = count * self.dtype.itemsize
        self._file.seek(max(0, size - len(self._ahead)), os.SEEK_CUR)
        self._ahead = self._ahead[size:]
        self._done += count

    @property
    def descriptor(self) -> int:
        """That of the open binary."""
        return self._file.fileno()

    def extent(self, shape: tuple[int, ...]) -> Extent | None:
        """Pass over the next samples and say where they lie, if another process can read them."""
        descriptor = self._file.fileno()
        if self._form == "ascii" or not self._path or file_id(descriptor) is None:
            return None
        start = self._file.tell() - len(self._ahead)
        self.skip(math.prod(shape))
        return Extent(self._path, start, self._stored.str, shape, version_of(descriptor))

    def drain(self) -> None:
        """Move the rest of a pipe to a temporary file, so that the programs before it can end."""
        if file_id(self._file.fileno()) is not None:
            return
        import shutil
        import tempfile

        with tempfile.TemporaryFile() as copy:
            copy.write(self._ahead)
            shutil.copyfileobj(self._file, copy, _SKIP)
            copy.seek(0)
            self._file.close()
            self._file, self._ahead, self._path = io.FileIO(os.dup(copy.fileno())), b"", None

    def read_floats(self, count: int) -> Array:
        """The next `count` samples as float32."""
        return as_float32(self.read(count), self.name)

    def _read_binary(self, count: int) -> Array:
        samples = np.empty(count, self._stored)
        target = samples.view(np.uint8).data
        filled = min(len(self._ahead), len(target))
        target[:filled], self._ahead = self._ahead[:filled], self._ahead[filled:]
        while filled < len(target):
            got = self._file.readinto(target[filled:])
            if not got:
                size = self.dtype.itemsize
                raise self._short(f"{self.size * size} bytes", str(self._done * size + filled))
            filled += got
        return samples.astype(self.dtype, copy=False)

    def _read_text(self, count: int) -> Array:
        parts = 2 if self.dtype.kind == "c" else 1
        numbers = np.empty(count * parts, "f4" if parts == 2 else self.dtype)
        filled = 0
        while filled < numbers.size:
            if not self._words and not self._next_words():
                raise self._short(f"{self.size * parts} numbers", str(self._done * parts + filled))
            words = self._words[: numbers.size - filled]
            del self._words[: len(words)]
            try:
                if parts == 2:  # Madagascar writes "1 2i"
                    words = [word.removesuffix(b"i") for word in words]
                parse = int if self.dtype.kind in "iu" else float
                with np.errstate(over="raise"):
                    numbers[filled : filled + len(words)] = [parse(word) for word in words]
            except (ValueError, ArithmeticError) as error:
                raise TsingyError(
                    f"{self._binary} does not hold {self.dtype.name} numbers as text ({error}); "
                    "correct it or its data_format="
                ) from error
            filled += len(words)
        return numbers.view(self.dtype)

    def _next_words(self) -> bool:
        while not self._words:
            chunk = self._file.read(_CHUNK)
            text = (self._ahead + chunk).removeprefix(codecs.BOM_UTF8)
            self._words = text.split()
            unfinished = chunk and not text[-1:].isspace() and len(text) < 2 * _CHUNK
            self._ahead = self._words.pop() if unfinished and self._words else b""
            if not chunk:
                break
        return bool(self._words)

    def close(self) -> None:
        """Release the file."""
        self._file.close()


def as_float32(samples: Array, name: str) -> Array:
    """`samples` in single precision, refusing what would turn infinite."""
    target = np.dtype(np.complex64 if samples.dtype.kind == "c" else np.float32)
    if samples.dtype.kind in "fc" and samples.dtype.itemsize > target.itemsize:
        peak = np.max(np.abs(samples), where=np.isfinite(samples), initial=0)
        if peak > float(np.finfo(np.float32).max):
            raise TsingyError(f"{name} reaches {peak:g}, beyond single precision; scale it first")
    return samples.astype(target, copy=False)
