"""A program: a main function, with its command line, manual and failures taken care of."""

import os
import sys
import textwrap
import warnings
from collections.abc import Callable, Sequence
from typing import Any

from tsingy._errors import TsingyError
from tsingy.program._job import Job
from tsingy.program._parameters import Help, Parameter, declared, nearest, split_command_line

_COMMON = [
    Parameter("verb", bool, None, Help("show progress and a summary", unset="bar on a terminal")),
    Parameter("par", str, None, Help("more key=value words", file="input")),
    Parameter(
        "out",
        str,
        None,
        Help("the output's binary; stdout packs it behind the header; also --out=", file="output"),
    ),
    Parameter(
        "datapath",
        str,
        None,
        Help("prefix of output binaries", unset="./.datapath, $DATAPATH, ~/.datapath, ./"),
    ),
]
_PROCESSING = [
    Parameter("nthreads", int, 0, Help("worker threads; 0 uses every core", least=0, most=1024)),
    Parameter(
        "scheduler",
        str,
        "threads",
        Help("threads; a Dask scheduler's address or file; or local, for nthreads= Dask workers"),
    ),
]


class Program:
    """A command made from `main`, whose docstring and signature are its manual."""

    def __init__(
        self,
        main: Callable[..., None],
        synopsis: str,
        example: str,
        processing: bool,
        takes_files: bool,
    ) -> None:
        self._main = main
        self._takes_files = takes_files
        self.name = "sf" + os.path.basename(main.__code__.co_filename)[1:].removesuffix(".py")
        self.purpose, _, details = (main.__doc__ or "").partition("\n")
        self.details = textwrap.dedent(details).strip()
        self.synopsis = f"{self.name} {synopsis}"
        self.example = example
        self._own = declared(main)
        self.parameters = self._own + (_PROCESSING if processing else []) + _COMMON

    def run(self, arguments: Sequence[str]) -> int:
        """Run with these command-line words, and return the exit status."""
        try:
            if "--help" in arguments or "-h" in arguments or (not arguments and os.isatty(0)):
                from tsingy.program._manual import as_text

                print(as_text(self), flush=True)
                return 0
            with warnings.catch_warnings():
                warnings.showwarning = lambda message, *_, **__: self._say(f"warning: {message}")
                self._work(arguments)
            return 0
        except BrokenPipeError:
            return 0
        except TsingyError as error:
            self._say(str(error))
        except KeyboardInterrupt:
            self._say("interrupted; no output was kept")
        except MemoryError:
            self._say("out of memory; use fewer threads, or window the input")
        except OSError as error:
            self._say(f"{error.filename or 'input or output'}: {error.strerror or error}")
        except Exception as error:
            if os.environ.get("TSINGY_TRACEBACK"):
                raise
            self._say(f"internal error, {error!r}; TSINGY_TRACEBACK=1 shows where")
        return 1

    def _say(self, message: str) -> None:
        print(f"{self.name}: {' '.join(message.splitlines())}", file=sys.stderr, flush=True)

    def _work(self, arguments: Sequence[str]) -> None:
        given, bare = split_command_line(arguments)
        values = self._parse(given)
        if bare and not self._takes_files:
            raise TsingyError(f"{bare[0]} is not a key=value word; the usage is {self.synopsis}")
        job = Job(
            self.name,
            self._say,
            threads=values.get("nthreads", 0),
            verbose=values.get("verb"),
            binary=values.get("out"),
            datapath=values.get("datapath"),
            scheduler=values.get("scheduler", "threads"),
        )
        try:
            self._main(
                job, *bare, **{p.name: values[p.name] for p in self._own if p.name in values}
            )
            job.commit()
        finally:
            job.close()

    def _parse(self, given: dict[str, str]) -> dict[str, Any]:
        known = {parameter.name: parameter for parameter in self.parameters}
        values = {key: known[key].parse(text) for key, text in given.items() if key in known}
        for key in given:
            if key not in known:
                self._say(f"warning: {key}= is unknown; the nearest key is {nearest(key, known)}=")
        for parameter in self.parameters:
            if parameter.required and parameter.name not in values:
                raise TsingyError(f"{parameter.name}= is missing; give {parameter.help.text}")
        return values


def program(
    *, synopsis: str, example: str, processing: bool = True, takes_files: bool = False
) -> Callable[[Callable[..., None]], Program]:
    """Declare ``main(job, *, key: Annotated[type, Help(...)] = default, ...)`` a program.

    `processing` adds ``nthreads=`` and ``scheduler=``. `takes_files` passes bare words on to main.
    """
    return lambda main: Program(main, synopsis, example, processing, takes_files)
