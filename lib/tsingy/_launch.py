"""Console entry points: ``tsingy._launch:name`` runs ``user/M<name>.py``.

This module imports nothing heavy, and does not look for plugins.
"""

import os
import sys
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import NoReturn

from tsingy import _process


def find_programs() -> None:
    """Make ``tsingy._user`` importable. It is inside the package, or is a checkout's user/."""
    if "tsingy._user" not in sys.modules and find_spec("tsingy._user") is None:
        package = sys.modules["tsingy._user"] = ModuleType("tsingy._user")
        package.__path__ = [os.path.normpath(os.path.join(__file__, "../../../user"))]


def compile_modules() -> None:
    """Store the modules' bytecode where that can be done, as pip does for all but a checkout.

    Without it, a Python that may not write bytecode compiles a hundred modules at every start.
    """
    import compileall

    find_programs()
    for package in ("tsingy", "tsingy._user"):
        for folder in import_module(package).__path__:
            compileall.compile_dir(folder, quiet=2)


def _load(name: str) -> ModuleType:
    find_programs()
    return import_module(f"tsingy._user.M{name}")


def launch(name: str) -> NoReturn:
    """Run the program ``sf<name>`` on the command line, and end the process."""
    _process.run(f"sf{name}", lambda: _load(name).main, tidy=False)


def __getattr__(name: str) -> Callable[[], NoReturn]:
    if name.startswith("_"):
        raise AttributeError(name)
    return lambda: launch(name)
