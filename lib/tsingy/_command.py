"""The ``tsingy`` command, which is also behind ``scons install`` and ``scons uninstall``."""

import argparse
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from tsingy._errors import TsingyError


def _example(file: str) -> Iterator[str]:
    """Write a small, noisy line of synthetic CMP gathers as SEG-Y."""
    from tsingy.book._example import write_example

    yield write_example(Path(file))


def _fetch(names: list[str]) -> Iterator[str]:
    """Put public data files in the working folder, or list them."""
    from tsingy.book._fetch import fetch_here, sources

    if not names:
        yield from sources()
    for name in names:
        yield fetch_here(name)


def _compile() -> Iterator[str]:
    """Compile every kernel now, on all cores, so that no program has to."""
    from tsingy._launch import compile_modules
    from tsingy.dsp._jit_ahead import compile_all

    compile_modules()
    yield compile_all()


def _install(folder: str | None) -> Iterator[str]:
    """Add the programs of Tsingy and its plugins to an installed Madagascar."""
    from tsingy._madagascar._install import install
    from tsingy._madagascar._root import find_root

    yield from install(find_root(folder))
    yield from _compile()


def _uninstall(folder: str | None) -> Iterator[str]:
    """Remove them from Madagascar."""
    from tsingy._madagascar._install import uninstall
    from tsingy._madagascar._root import find_root

    yield from uninstall(find_root(folder))


def _pages(folder: str | None) -> Iterator[str]:
    """Write the programs' manuals as Markdown pages."""
    from tsingy._catalogue import programs
    from tsingy.program._manual import as_markdown

    if not folder:
        raise TsingyError("name the folder for the pages, as in tsingy pages manual")
    found = programs(print)
    Path(folder).mkdir(parents=True, exist_ok=True)
    for program in found:
        Path(folder, f"{program.name}.md").write_text(as_markdown(program), encoding="utf-8")
    yield f"Wrote {len(found)} pages in {folder}"


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "tsingy", description="Get data to try Tsingy's programs on, or set the programs up."
    )
    actions = parser.add_subparsers(required=True, title="actions")

    def action(function: Callable[..., Iterator[str]]) -> argparse.ArgumentParser:
        text = function.__doc__
        one = actions.add_parser(function.__name__[1:], help=text, description=text)
        one.set_defaults(action=function)
        return one

    action(_example).add_argument(
        "file", nargs="?", default="example.sgy", help="by default example.sgy"
    )
    action(_fetch).add_argument("names", nargs="*", metavar="name", help="such as barna_shot.su")
    action(_compile)
    for function in (_install, _uninstall):
        action(function).add_argument("folder", nargs="?", help="Madagascar's; by default $RSFROOT")
    action(_pages).add_argument("folder", nargs="?", help="where the pages go")
    return parser


def main() -> None:
    """Run the action that the command line names."""
    arguments = vars(_parser().parse_args())
    try:
        for line in arguments.pop("action")(**arguments):
            print(line, flush=True)
    except TsingyError as error:
        sys.exit(f"tsingy: {error}")
    except OSError as error:
        sys.exit(f"tsingy: {error.filename}: {error.strerror}; mend that and run this again")


if __name__ == "__main__":
    main()
