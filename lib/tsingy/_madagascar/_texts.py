"""The files that are put in Madagascar: a script for each program, and a module of manuals."""

import shlex
import sys
import textwrap
from collections.abc import Sequence

import tsingy
from tsingy._catalogue import command
from tsingy.program._manual import _default, _kind, _meaning
from tsingy.program._program import Program

MARK = "# Added by `tsingy install`; `tsingy uninstall` removes it."
_TYPES = {"input file": "file", "output file": "file"}


def script(program: Program) -> str:
    """A command that needs nothing from the environment, which rsf.proj scrubs."""
    python = shlex.quote(sys.executable)
    gone = shlex.quote(f"{program.name}: {sys.executable} is gone; run tsingy install again")
    return (
        f"#!/bin/sh\n{MARK}\n# Tsingy {tsingy.__version__}\n"
        f"[ -x {python} ] || {{ echo {gone} >&2; exit 1; }}\n"
        f'exec {shlex.join(command(program.name))} "$@"\n'
    )


def manuals(programs: Sequence[Program]) -> str:
    """A module that enters `programs` in the table behind sfdoc, rsf.proj and m8r.

    It runs in Madagascar's Python, which need not have Tsingy.
    """
    lines = [MARK, "import rsf.doc"]
    for program in programs:
        name, source = program.name, program.package or f"tsingy/user/M{program.name[2:]}.py"
        comments = f"{program.details}\n"
        if program.example:
            comments += f"\nExample:\n{textwrap.indent(program.example, '    ')}\n"
        lines += [
            "",
            f"{name} = rsf.doc.rsfprog({name!a}, {source!a}, {program.purpose!a})",
            f"{name}.synopsis({program.synopsis!a}, {comments!a})",
            f"{name}.version({program.package or f'Tsingy {tsingy.__version__}'!a})",
        ]
        for parameter in program.parameters:
            kind, default, meaning = _kind(parameter), _default(parameter), _meaning(parameter)
            notes = [kind] * (kind in _TYPES) + [f"in {parameter.help.unit}"] * bool(
                parameter.help.unit
            )
            if parameter.default is None:
                notes += (
                    [default]
                    if parameter.required
                    else [f"default: {default}"] * (default != "none")
                )
                default = ""
            meaning += f" ({'; '.join(notes)})" if notes else ""
            fields = _TYPES.get(kind, kind), default, "", meaning
            lines.append(f"{name}.par({parameter.name!a}, rsf.doc.rsfpar{fields!a})")
        lines.append(f"rsf.doc.progs.setdefault({name!a}, {name})")
    return "\n".join(lines) + "\n"
