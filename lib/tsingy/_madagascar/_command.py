"""The ``tsingy`` command, which is also behind ``scons install`` and ``scons uninstall``."""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

from tsingy._errors import TsingyError


def _act(action: str, folder: str | None) -> Iterator[str]:
    from tsingy._catalogue import programs
    from tsingy._madagascar._install import install, uninstall
    from tsingy._madagascar._root import find_root
    from tsingy.program._manual import as_markdown

    if action != "pages":
        yield from (install if action == "install" else uninstall)(find_root(folder))
        return
    if not folder:
        raise TsingyError("name the folder for the pages, as in tsingy pages manual")
    found = programs(print)
    Path(folder).mkdir(parents=True, exist_ok=True)
    for program in found:
        Path(folder, f"{program.name}.md").write_text(as_markdown(program), encoding="utf-8")
    yield f"Wrote {len(found)} pages in {folder}"


def main() -> None:
    """Install into Madagascar, uninstall, or write the manuals."""
    parser = argparse.ArgumentParser(
        "tsingy",
        description="Add the programs of Tsingy and its plugins to an installed Madagascar, "
        "remove them, or write their manuals as Markdown pages.",
    )
    parser.add_argument("action", choices=["install", "uninstall", "pages"])
    parser.add_argument(
        "folder", nargs="?", help="Madagascar's, by default $RSFROOT; or that for the pages"
    )
    arguments = parser.parse_args()
    try:
        for line in _act(arguments.action, arguments.folder):
            print(line)
    except TsingyError as error:
        sys.exit(f"tsingy: {error}")
    except OSError as error:
        sys.exit(f"tsingy: {error.filename}: {error.strerror}; mend that and run this again")


if __name__ == "__main__":
    main()
