"""Finding the parts of an installation of Madagascar."""

import os
import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from tsingy._errors import TsingyError

_PACKAGES = ("lib*/python*/*-packages/rsf", "local/lib*/python*/*-packages/rsf", "lib/rsf")
_ROOT_LINE = re.compile(r"""^RSFROOT *= *["'](.*)["'] *$""", re.MULTILINE)


@dataclass(frozen=True)
class Root:
    """An installation: its top folder, and its ``rsf`` packages, one for each Python."""

    folder: Path
    packages: list[Path]

    @property
    def bin(self) -> Path:
        """Where its programs are."""
        return self.folder / "bin"


def find_root(name: str | None = None) -> Root:
    """The installation in the folder `name`, by default RSFROOT."""
    name = name or os.environ.get("RSFROOT")
    if not name:
        raise TsingyError(
            "RSFROOT is not set; set it to the folder that Madagascar is installed in"
        )
    folder = Path(os.path.abspath(name))
    tables = [table for pattern in _PACKAGES for table in sorted(folder.glob(f"{pattern}/prog.py"))]
    if not tables:  # the package may have been installed elsewhere
        paths = filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))
        tables = [
            t for path in paths if _belongs(t := Path(path, "rsf", "prog.py").absolute(), folder)
        ]
    if not tables or not (folder / "bin").is_dir():
        raise TsingyError(
            f"{folder} has no bin/ or no rsf/prog.py; set RSFROOT to an installed Madagascar"
        )
    return Root(folder, list({table.parent.resolve(): table.parent for table in tables}.values()))


def _belongs(table: Path, folder: Path) -> bool:
    stated = _ROOT_LINE.search(table.read_text("latin-1")) if table.is_file() else None
    return stated is not None and Path(stated[1]).resolve() == folder.resolve()


def mirror(root: Root, folder: Path) -> Root:
    """A new installation in `folder`, of links to `root`, which installing there leaves alone."""
    packages = folder / "lib" / "python" / "site-packages"
    shutil.copytree(root.bin, folder / "bin", copy_function=os.symlink)
    source = root.packages[0]
    compiled = shutil.ignore_patterns("__pycache__", "*.pyc")
    shutil.copytree(source, packages / "rsf", copy_function=os.symlink, ignore=compiled)
    for copied, _, _ in os.walk(folder):
        os.chmod(copied, 0o755)  # the original may be read-only
    for pattern in ("m8r.py", "vplot.py", "*c_rsf*", "*c_vplot*"):
        for module in source.parent.glob(pattern):
            (packages / module.name).symlink_to(module)
    (folder / "include").symlink_to(root.folder / "include")
    config = Path("share", "madagascar", "etc", "config.py")
    (folder / config.parent).mkdir(parents=True)
    stating = {
        source / "prog.py": packages / "rsf" / "prog.py",
        root.folder / config: folder / config,
    }
    for original, copy in stating.items():
        if original.is_file():
            text = _ROOT_LINE.sub(
                lambda _: f"RSFROOT={str(folder)!a}", original.read_text("latin-1")
            )
            copy.unlink(missing_ok=True)
            copy.write_text(text, "latin-1")
    return Root(folder, [packages / "rsf"])


def environment(root: Root) -> dict[str, str]:
    """This process's environment, set up to use `root`, with binaries beside their headers."""
    path = os.pathsep.join([str(root.bin), os.environ.get("PATH", os.defpath)])
    own = {"RSFROOT": str(root.folder), "PYTHONPATH": str(root.packages[0].parent), "PATH": path}
    return {**os.environ, **own, "DATAPATH": "./"}
