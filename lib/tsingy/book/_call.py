"""A chapter's Python function as a step, run in a process of its own."""

import ast
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from tsingy._errors import TsingyError
from tsingy._process import ONE_BLAS_THREAD
from tsingy.book._digests import code_digest, module_file
from tsingy.book._pipeline import environment


class Call:
    """``function(*sources, **options)``. File names are relative to the chapter's build folder."""

    def __init__(
        self,
        function: Callable[..., object],
        sources: Sequence[str],
        targets: Sequence[str],
        options: Mapping[str, object],
        chapter: Path,
    ) -> None:
        self._module = getattr(function, "__module__", None) or ""
        self._name = getattr(function, "__qualname__", repr(function))
        if not (self._name.isidentifier() and module_file(self._module or "?", chapter)):
            raise TsingyError(
                f"{self._name} cannot be imported by name; define it at the top of a module "
                "beside the SConstruct, and import it from there"
            )
        for key, value in options.items():
            try:
                ast.literal_eval(repr(value))
            except (ValueError, SyntaxError):
                raise TsingyError(
                    f"{key}= of {self._name} must be a plain number, string, list or dictionary"
                ) from None
        self._sources, self._targets = list(sources), list(targets)
        self._options = dict(options)
        self._chapter = chapter

    def __str__(self) -> str:
        words = self._sources + [f"{key}={value!r}" for key, value in self._options.items()]
        return f"{', '.join(self._targets)} = {self._module}.{self._name}({', '.join(words)})"

    def signature(self) -> str:
        """Text that changes with the call and with any code that it can reach."""
        return repr((str(self), code_digest(self._module, self._chapter)))

    def run(self) -> None:
        """Call the function and write what it returns."""
        order = (self._module, self._name, self._sources, self._targets, self._options)
        done = subprocess.run(
            [sys.executable, "-P", "-m", "tsingy.book._worker", self._chapter, repr(order)],
            stdin=subprocess.DEVNULL,
            cwd=self._chapter / "build",
            env=environment() | ONE_BLAS_THREAD,  # pools of steps side by side would spin
            check=False,
        )
        if done.returncode:
            raise TsingyError(f"{self._module}.{self._name} failed with status {done.returncode}")
