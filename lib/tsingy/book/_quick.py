"""The README's first pipeline, run as it is typed there: ``_quick README FOLDER``."""

import os
import re
import subprocess
import sys
import sysconfig
import textwrap
from pathlib import Path


def first_pipeline(readme: Path) -> str:
    """The indented block that starts with ``tsingy example``."""
    block = re.search(r"^    tsingy example\b.*\n(?:    .*\n)+", readme.read_text("utf-8"), re.M)
    if not block:
        sys.exit(f"{readme} has no commands that start with tsingy example")
    return textwrap.dedent(block[0])


def main(readme: Path, folder: Path) -> None:
    """Run the pipeline in `folder`, with this Python's programs, and name its figure."""
    commands = first_pipeline(readme)
    folder.mkdir(parents=True, exist_ok=True)
    print("A program's first run compiles its kernels; later runs take seconds.", flush=True)
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", os.defpath)])
    done = subprocess.run(
        ["bash", "-e", "-v", "-o", "pipefail", "-c", commands],
        cwd=folder,
        env={**os.environ, "PATH": path, "DATAPATH": "./"},
        stdin=subprocess.DEVNULL,
        check=False,
    )
    if done.returncode:
        sys.exit(done.returncode)
    figure = re.findall(r"file=(\S+\.png)", commands)[-1]
    print(f"The figure is {folder.resolve() / figure}")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
