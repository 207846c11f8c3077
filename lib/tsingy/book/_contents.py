"""Reading every chapter of a book into one build."""

import os
import sys
from pathlib import Path

# Targets of earlier releases, and the chapters that now hold what they built.
FORMER_NAMES = {
    "attributes": ["robust"],
    "hilbert": ["minphase", "thresholding"],
    "robhilbert": ["hermite"],
}


def read_chapters(book: Path) -> None:
    """Read each ``<book>/*/SConstruct``, or the SConscript that stands in for it."""
    from SCons.Script import DefaultEnvironment, SConscript

    for script in sorted(book.resolve().glob("*/SConstruct")):
        if script.with_name("SConscript").is_file():  # the SConstruct is Madagascar's to read
            script = script.with_name("SConscript")
        before = set(sys.modules)
        SConscript(DefaultEnvironment().fs.File(str(script)))
        # Chapters may give their helper modules the same names.
        for name in set(sys.modules) - before:
            if script.parent in Path(vars(sys.modules[name]).get("__file__") or "").parents:
                del sys.modules[name]
    _keep_former_targets(book)


def _keep_former_targets(book: Path) -> None:
    from SCons.Script import Alias

    for former, names in FORMER_NAMES.items():
        if chapters := [book / name for name in names if (book / name / "SConstruct").is_file()]:
            target = str(book / former)
            Alias([target, target + os.sep], Alias([str(chapter) for chapter in chapters]))
