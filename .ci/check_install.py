"""Check an installed Tsingy against its checkout: ``check_install.py CHECKOUT FIGURE``."""

import subprocess
import sys
from pathlib import Path

from matplotlib.image import imread

import tsingy

checkout, figure = map(Path, sys.argv[1:])
installed = Path(tsingy.__file__).parent
if not installed.is_relative_to(sys.prefix):
    sys.exit(f"tsingy comes from {installed}, not from the new environment")

library = checkout / "lib" / "tsingy"
for source in [*library.rglob("*.py"), *library.rglob("*.tsv")]:
    if not (installed / source.relative_to(library)).is_file():
        sys.exit(f"{source} was not installed; list its package in pyproject.toml")

for source in (checkout / "user").glob("M*.py"):
    program = Path(sys.prefix, "bin", f"sf{source.stem[1:]}")
    if not program.is_file():
        sys.exit(f"{program.name} was not installed; list it in pyproject.toml")
    subprocess.run([program, "--help"], stdout=subprocess.DEVNULL, check=True)

painted = (imread(figure)[..., :3].min(axis=-1) < 0.95).mean()
if painted < 0.1:
    sys.exit(f"{figure} is nearly blank")
print(f"{figure} is drawn, and every module and program is installed")
