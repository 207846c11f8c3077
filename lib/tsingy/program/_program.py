"""A program: a main function, with its command line, manual and failures taken care of."""

import contextlib
import copy
import functools
import inspect
import os
import re
import sys
import warnings
from collections.abc import Callable, Sequence
from typing import Any, NoReturn, overload

from tsingy import _process
from tsingy._errors import TsingyError
from tsingy.program._declaration import declared, name_of, takes_words
from tsingy.program._job import Job, Rehearsed
from tsingy.program._parameters import Help, Parameter, nearest, split_command_line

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
_DRY_RUN = Parameter("--dryrun", bool, False, Help("the header alone, as sfomp and sfmpi ask"))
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
        name: str | None,
        synopsis: str | None,
        example: str,
        processing: bool,
        takes_files: bool,
        collect_garbage: bool,
    ) -> None:
        self._main = main
        self._synopsis = synopsis
        self._common = (_PROCESSING if processing else []) + _COMMON
        self._takes_files = takes_files or takes_words(main)
        self.name = name or name_of(main)
        self.purpose, _, details = inspect.cleandoc(main.__doc__ or "").partition("\n")
        self.details = details.strip()
        self.example = example
        self.collect_garbage = collect_garbage
        self.package = ""  # of a plugin

    @functools.cached_property
    def _own(self) -> list[Parameter]:
        """Read late, so that a mistake in the declaration is one line like any other."""
        own = declared(self._main)
        for name in sorted({p.name for p in own} & {p.name for p in self._common}):
            raise TsingyError(f"every program has the parameter {name}; give yours another name")
        return own

    @property
    def parameters(self) -> list[Parameter]:
        """Those of main, and those that every program has."""
        return self._own + self._common

    @property
    def synopsis(self) -> str:
        """How the program is called."""
        if self._synopsis is not None:
            return f"{self.name} {self._synopsis}"
        files = ["[file ...]"] if self._takes_files else []
        keys = [f"{p.name}=" if p.required else f"[{p.name}=]" for p in self._own]
        return " ".join([self.name, "< in.rsf", *files, *keys, "> out.rsf"])

    def from_package(self, name: str, package: str) -> "Program":
        """This program as the plugin `name`, once its declaration is found sound."""
        plugin = copy.copy(self)
        plugin.name, plugin.package, plugin._own = name, package, self._own
        return plugin

    def __call__(self) -> NoReturn:
        """Run on the command line, and end the process."""
        if re.fullmatch(r"sf\w+", called := os.path.basename(sys.argv[0])):
            self.name = called  # by pip's script
        _process.run(self.name, lambda: self, tidy=True)

    def run(self, arguments: Sequence[str]) -> int:
        """Run with these command-line words, and return the exit status."""
        try:
            if "--help" in arguments or "-h" in arguments or (not arguments and os.isatty(0)):
                from tsingy.program._manual import as_text

                print(as_text(self), flush=True)
                return 0
            # Standard output carries RSF alone, whatever a main prints.
            with warnings.catch_warnings(), contextlib.redirect_stdout(sys.stderr):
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
        dry = _DRY_RUN.parse(given.pop(_DRY_RUN.name, "n"))
        values = self._parse(given, quiet=dry)
        if bare and not self._takes_files:
            raise TsingyError(f"{bare[0]} is not a key=value word; the usage is {self.synopsis}")
        if dry:
            warnings.simplefilter("ignore")  # the real runs say all that there is to say
            if not re.search(r"> ?\S+\.rsf", self.synopsis):
                return  # a program that has no header to show
        job = Job(
            self.name,
            (lambda _: None) if dry else self._say,
            threads=values.get("nthreads", 0),
            verbose=values.get("verb"),
            binary=values.get("out"),
            datapath=values.get("datapath"),
            scheduler=values.get("scheduler", "threads"),
            dry=dry,
        )
        with contextlib.closing(job), contextlib.suppress(Rehearsed):
            self._main(
                job, *bare, **{p.name: values[p.name] for p in self._own if p.name in values}
            )
            if not dry:
                job.commit()

    def _parse(self, given: dict[str, str], *, quiet: bool = False) -> dict[str, Any]:
        known = {parameter.name: parameter for parameter in self.parameters}
        values = {key: known[key].parse(text) for key, text in given.items() if key in known}
        for key in given:
            if key not in known and not quiet:
                self._say(f"warning: {key}= is unknown; the nearest key is {nearest(key, known)}=")
        for parameter in self.parameters:
            if parameter.required and parameter.name not in values:
                wanted = parameter.help.text or "it a value"
                raise TsingyError(f"{parameter.name}= is missing; give {wanted}")
        return values


@overload
def program(main: Callable[..., None], /) -> Program: ...
@overload
def program(
    *,
    name: str | None = None,
    synopsis: str | None = None,
    example: str = "",
    processing: bool = True,
    takes_files: bool = False,
    collect_garbage: bool = True,
) -> Callable[[Callable[..., None]], Program]: ...
def program(
    main: Callable[..., None] | None = None,
    /,
    *,
    name: str | None = None,
    synopsis: str | None = None,
    example: str = "",
    processing: bool = True,
    takes_files: bool = False,
    collect_garbage: bool = True,
) -> Any:
    """Make ``main(job, *, key: type = default, ...)`` a program, which ``main()`` then runs.

    Its docstring and signature are its manual; ``Annotated[type, Help(...)]`` describes a key.

    Parameters
    ----------
    name
        What messages and the manual call it. By default, ``Mname.py`` or ``name.py`` is sfname.
    synopsis, example
        For the manual: what follows the name on a command line, and whole commands.
    processing
        Add ``nthreads=`` and ``scheduler=``.
    takes_files
        Pass bare words on to main, as a main with ``*words`` has anyway.
    collect_garbage
        False spares a short program that makes many objects the time of Python's collector.

    Examples
    --------
    >>> @program(name="sfdouble")
    ... def main(job, factor: float = 2):
    ...     '''Multiply every sample.'''
    ...     job.map(lambda traces: factor * traces, job.input())
    >>> main.name, main.parameters[0].name
    ('sfdouble', 'factor')
    """

    def declare(main: Callable[..., None]) -> Program:
        return Program(main, name, synopsis, example, processing, takes_files, collect_garbage)

    return declare if main is None else declare(main)
