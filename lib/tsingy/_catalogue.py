"""Which programs there are: ours, and those that other packages add by an entry point."""

import contextlib
import functools
import os
import pkgutil
import re
import site
import sys
from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple, NoReturn

from tsingy import _launch, _process
from tsingy._errors import TsingyError

if TYPE_CHECKING:
    from tsingy.program._program import Program

GROUP = "tsingy.programs"


class Plugin(NamedTuple):
    """The program `name`, which is `target`, ``module:attribute``, of a package in `folder`."""

    name: str
    target: str
    package: str  # its name and version
    folder: str

    @property
    def module(self) -> str:
        """The module that holds the program."""
        return self.target.partition(":")[0].strip()

    def load(self) -> "Program":
        """The program, under the entry point's name."""
        from tsingy.program._program import Program

        try:
            with contextlib.redirect_stdout(sys.stderr):
                found = pkgutil.resolve_name(re.sub(r"\s|\[.*", "", self.target))
            found = found if ":" in self.target else found.main
            if not isinstance(found, Program):
                raise TsingyError("it is not marked @program")
            return found.from_package(self.name, self.package)
        except (Exception, SystemExit) as error:
            cause = " ".join((str(error) if type(error) is TsingyError else repr(error)).split())
            raise TsingyError(f"cannot load {self.target} of {self.package}: {cause}") from error

    def launch(self) -> NoReturn:
        """Run the program on the command line, and end the process."""
        _process.run(self.name, self.load, tidy=True)


def our_names() -> list[str]:
    """The programs of Tsingy itself."""
    _launch.find_programs()
    modules = pkgutil.iter_modules(import_module("tsingy._user").__path__)
    return [f"sf{module.name[1:]}" for module in modules if module.name.startswith("M")]


@functools.cache
def _declared() -> tuple[dict[str, Plugin], list[str]]:
    from importlib.metadata import distributions

    entries, faults, seen = [], [], set()
    for found in distributions():  # one by one, so that a damaged one hides no other
        try:
            if GROUP not in (found.read_text("entry_points.txt") or "") or found.name in seen:
                continue
            seen.add(found.name)
            home = f"{found.name} {found.version}", os.path.abspath(str(found.locate_file("")))
            for entry in found.entry_points.select(group=GROUP):
                entries.append(Plugin(f"sf{entry.name.removeprefix('sf')}", entry.value, *home))
        except Exception as error:
            where = found.locate_file("")
            faults.append(f"Left out a package in {where}: its entry points give {error!r}")
    plugins: dict[str, Plugin] = {}
    owners = dict.fromkeys(our_names(), "Tsingy")
    for plugin in sorted(entries, key=lambda plugin: (plugin.name, plugin.package)):
        left_out = f"Left out {plugin.name} of {plugin.package}"
        if not re.fullmatch(r"sf\w+", plugin.name, re.ASCII):
            faults.append(f"{left_out}: a name holds only letters, digits and _")
        elif plugin.name in owners:
            faults.append(f"{left_out}: {owners[plugin.name]} has a program of that name")
        else:
            plugins[plugin.name], owners[plugin.name] = plugin, plugin.package
    return plugins, faults


def plugins() -> dict[str, Plugin]:
    """Other packages' programs by name, none of them loaded."""
    return _declared()[0]


def faults() -> list[str]:
    """A line for each entry point that `plugins` leaves out."""
    return _declared()[1]


def ours() -> list["Program"]:
    """Every program of Tsingy itself."""
    return [_launch._load(name[2:]).main for name in our_names()]


def programs(report: Callable[[str], None]) -> list["Program"]:
    """Ours, and every plugin that loads. Each of the others is reported in one line."""
    found = ours()
    for line in faults():
        report(line)
    for plugin in plugins().values():
        try:
            found.append(plugin.load())
        except TsingyError as error:
            report(f"Left out {plugin.name}: {error}")
    return found


def command(name: str) -> list[str]:
    """The words that run a program in this Python, in any folder and any environment."""
    # Folders that this Python found only through HOME or PYTHONPATH, and Tsingy's own.
    chosen = [*os.environ.get("PYTHONPATH", "").split(os.pathsep), site.getusersitepackages()]
    folders = [path for path in map(os.path.abspath, filter(None, chosen)) if path in sys.path]
    folders.append(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
    if plugin := plugins().get(name):
        folders.append(plugin.folder)
        start = f"from tsingy._catalogue import Plugin; {plugin!a}.launch()"
    else:
        start = f"from tsingy._launch import launch; launch({name[2:]!r})"
    code = f"import sys; sys.path += {list(dict.fromkeys(folders))!a}; {start}"
    return [sys.executable, "-P", "-c", code]
