"""A chapter whose SConstruct is written in Madagascar's ``rsf.proj``, as part of the book."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from tsingy._catalogue import plugins
from tsingy._errors import TsingyError
from tsingy.book._chapter import Chapter, Step
from tsingy.book._digests import code_digest, file_digest, package_folder, plugin_digest
from tsingy.book._fetch import Unavailable
from tsingy.book._graph import add, current_chapter


@dataclass(frozen=True)
class _Project:
    """Runs the SConstruct against a mirror of Madagascar, so the real one need not have Tsingy."""

    chapter: Chapter
    figures: Sequence[str]

    def __str__(self) -> str:
        return "tsingy install && scons  # the chapter's SConstruct, in rsf.proj"

    def signature(self) -> str:
        script = self.chapter.folder / "SConstruct"
        words = script.read_text("utf-8")
        mains = sorted(path.stem for path in package_folder("tsingy._user").glob("M*.py"))
        code = [code_digest(f"tsingy._user.{main}") for main in mains if main[1:] in words]
        code += [plugin_digest(plugin) for name, plugin in plugins().items() if name[2:] in words]
        return repr((file_digest(script), os.environ.get("RSFROOT"), code))

    def run(self) -> None:
        from tsingy._madagascar._install import install
        from tsingy._madagascar._root import environment, find_root, mirror

        try:
            real = find_root()
        except TsingyError:
            raise Unavailable("it needs Madagascar, in the folder that RSFROOT names") from None
        with tempfile.TemporaryDirectory() as scratch:  # rsf.proj cannot bear a space in a path
            root = mirror(real, Path(scratch, "root"))
            list(install(root))
            (folder := Path(scratch, "project")).mkdir()
            shutil.copy(self.chapter.folder / "SConstruct", folder)
            command = [sys.executable, "-m", "SCons", "-Q", *self.figures]
            done = subprocess.run(
                command, cwd=folder, env=environment(root), capture_output=True, check=False
            )
            if done.returncode:
                sys.stderr.write(done.stderr.decode(errors="replace"))
                raise TsingyError(f"rsf.proj failed with status {done.returncode}")
            for name in self.figures:
                shutil.copy(folder / name, self.chapter.path(name))


@dataclass(frozen=True)
class _Shown:
    chapter: Chapter
    name: str

    def __str__(self) -> str:
        return f"cp {self.name} Fig/"

    def signature(self) -> str:
        return str(self)

    def run(self) -> None:
        shutil.copy(self.chapter.path(self.name), self.chapter.path(f"../Fig/{self.name}"))


def project_figures(captions: Mapping[str, str]) -> None:
    """Show in the gallery the figures, by file name, that the chapter's SConstruct makes."""
    chapter = current_chapter()
    add(chapter, Step(list(captions), [], _Project(chapter, list(captions))))
    for name, caption in captions.items():
        add(chapter, Step([f"../Fig/{name}"], [name], _Shown(chapter, name), True, caption))
