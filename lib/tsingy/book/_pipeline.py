"""A flow's text as a pipe of programs, run without a shell."""

import contextlib
import functools
import os
import re
import shlex
import signal
import subprocess
import sys
import sysconfig
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from tsingy import _catalogue
from tsingy._errors import TsingyError
from tsingy.book._digests import code_digest, file_digest, module_file, plugin_digest

_QUOTED = r""""[^"]*"|'[^']*'"""
_TOKEN = re.compile(rf"""(?:[^\s"'|]|{_QUOTED})+|\|""")
_FILES = re.compile(r"\$\{(SOURCE|TARGET)(S?)(?:\[(-?\d+|\d*:-?\d*)\])?\}|\$(SOURCE|TARGET)(S?)\b")


def _named_files(match: re.Match[str], sources: Sequence[str], targets: Sequence[str]) -> list[str]:
    kind, plural, index = match[1] or match[4], match[2] or match[5], match[3]
    files = sources if kind == "SOURCE" else targets
    index = index or (":" if plural else "0")
    if ":" in index:
        return list(files[slice(*(int(end) if end else None for end in index.split(":")))])
    if not -len(files) <= int(index) < len(files):
        raise TsingyError(f"{match[0]} is beyond the flow's {len(files)} {kind.lower()}s")
    return [files[int(index)]]


def parse(flow: str, sources: Sequence[str], targets: Sequence[str]) -> list[list[str]]:
    """The words of each program in `flow`, with files in place of ``${SOURCES[1]}`` and such."""
    if stray := re.search(r"""["'<>;&`]""", re.sub(_QUOTED, "", flow)):
        raise TsingyError(f"stray {stray[0]} in {flow!r}; a flow is programs joined by |")
    stages: list[list[str]] = [[]]
    for token in _TOKEN.findall(flow):
        if token == "|":
            stages.append([])
        elif whole := _FILES.fullmatch(token):
            stages[-1] += _named_files(whole, sources, targets)
        else:
            word = re.sub(_QUOTED, lambda quoted: quoted[0][1:-1], token)
            stages[-1].append(
                _FILES.sub(lambda match: ",".join(_named_files(match, sources, targets)), word)
            )
    if not all(stages):
        raise TsingyError(f"a program is missing in {flow!r}")
    for stage in stages:
        if "/" not in stage[0] and not stage[0].startswith("sf"):
            stage[0] = "sf" + stage[0]
    return stages


def mentioned(flow: str, sources: Sequence[str]) -> set[str]:
    """The sources that `flow` names itself."""
    matches = (match for match in _FILES.finditer(flow) if "SOURCE" in match[0])
    return {name for match in matches for name in _named_files(match, sources, ())}


def find_program(name: str, chapter: Path) -> Path | None:
    """This environment's program, else Madagascar's. A name with a slash is the chapter's own."""
    folders = [chapter]
    if "/" not in name:
        user = sysconfig.get_preferred_scheme("user")
        folders = [Path(sysconfig.get_path("scripts")), Path(sysconfig.get_path("scripts", user))]
        if root := os.environ.get("RSFROOT"):
            folders.append(Path(root, "bin"))
    return next((path for folder in folders if (path := folder / name).is_file()), None)


@functools.cache
def _plugins() -> dict[str, _catalogue.Plugin]:
    """Other packages' programs. Each that cannot have its name gets one line, once in a build."""
    usable, faults = dict(_catalogue.plugins()), list(_catalogue.faults())
    if usable and (root := os.environ.get("RSFROOT")):
        from tsingy._madagascar._install import is_theirs

        for name in [name for name in usable if is_theirs(Path(root, "bin", name))]:
            package = usable.pop(name).package
            faults.append(f"Left out {name} of {package}: Madagascar has a program of that name")
    for line in faults:
        print(line, file=sys.stderr)
    return usable


def _version(name: str, chapter: Path) -> str:
    if plugin := _plugins().get(name):
        return plugin_digest(plugin)
    module = f"tsingy._user.M{name[2:]}"
    if "/" not in name and module_file(module):
        return code_digest(module)
    path = find_program(name, chapter)
    return file_digest(path) if path else "absent"


def environment() -> dict[str, str]:
    """What steps run in: binaries go beside their headers, where SCons can track them."""
    return {**os.environ, "DATAPATH": "./", "MPLBACKEND": "agg"}


@dataclass(frozen=True)
class Pipeline:
    """Programs joined by pipes. File names are relative to the chapter's build folder."""

    stages: list[list[str]]
    stdin: str | None
    stdout: str | None
    chapter: Path

    def __str__(self) -> str:
        stages = [" ".join(map(_shown, stage)) for stage in self.stages]
        before = f"< {shlex.quote(self.stdin)} " if self.stdin else ""
        after = f" > {shlex.quote(self.stdout)}" if self.stdout else ""
        return before + " | ".join(stages) + after

    def signature(self) -> str:
        """Text that changes with the command and with the code of its programs."""
        return repr((str(self), [_version(stage[0], self.chapter) for stage in self.stages]))

    def _program(self, name: str) -> list[str]:
        if name in _plugins():
            return _catalogue.command(name)
        if path := find_program(name, self.chapter):
            is_script = path.suffix == ".py" and not os.access(path, os.X_OK)
            return [sys.executable, str(path)] if is_script else [str(path)]
        if "/" in name:
            raise TsingyError(f"the chapter has no program {name}")
        if module_file(f"tsingy._user.M{name[2:]}"):
            raise TsingyError(f"{name} is not installed; list it in pyproject.toml and reinstall")
        raise TsingyError(f"{name} is neither Tsingy's nor in $RSFROOT/bin; check both")

    def run(self) -> None:
        """Run the pipe; it fails if any of its programs does."""
        programs = [self._program(stage[0]) for stage in self.stages]
        folder = self.chapter / "build"
        processes: list[subprocess.Popen[bytes]] = []
        with contextlib.ExitStack() as stack:
            upstream: IO[bytes] | None = stack.enter_context(
                open(folder / (self.stdin or os.devnull), "rb")
            )
            sink = stack.enter_context(open(folder / (self.stdout or os.devnull), "wb"))
            for program, stage in zip(programs, self.stages, strict=True):
                process = subprocess.Popen(
                    [*program, *stage[1:]],
                    stdin=upstream,
                    stdout=sink if stage is self.stages[-1] else subprocess.PIPE,
                    cwd=folder,
                    env=environment(),
                )
                processes.append(stack.enter_context(process))
                if upstream:
                    upstream.close()
                upstream = process.stdout
        for stage, process in zip(self.stages, processes, strict=True):
            # A closed pipe only says that the next program needed no more.
            if process.returncode not in (0, -signal.SIGPIPE):
                raise TsingyError(f"{stage[0]} failed with status {process.returncode}")


def _shown(word: str) -> str:
    key, equals, value = word.partition("=")
    return f"{key}={shlex.quote(value)}" if equals and key.isidentifier() else shlex.quote(word)
