"""A record of what scripts can rely on: names, signatures and program parameters, one fact a line.

At a release, ``python tests/released.py >> tests/released.txt`` adds the facts that are new.
"""

import dataclasses
import importlib
import inspect
import pkgutil
import runpy
from pathlib import Path

import tsingy

RECORD = Path(__file__).with_suffix(".txt")


def public_modules():
    names = (info.name for info in pkgutil.iter_modules(tsingy.__path__))
    modules = [importlib.import_module(f"tsingy.{name}") for name in names if name[0] != "_"]
    return [tsingy, *(module for module in modules if hasattr(module, "__all__"))]


def signature_facts(name, function):
    """What a call may do: give an argument by name or by position, or leave it out."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # an exception's class
        return
    for place, one in enumerate(parameters):
        if one.kind in (one.VAR_POSITIONAL, one.VAR_KEYWORD):
            yield f"{name} takes {one.kind.description} arguments"
        elif not one.name.startswith("_"):
            if one.kind != one.POSITIONAL_ONLY:
                yield f"{name} takes {one.name}="
            if one.kind != one.KEYWORD_ONLY:
                yield f"{name} takes {one.name} at {place}"
            if one.default is one.empty:
                yield f"{name} requires {one.name}"


def python_facts():
    for module in public_modules():
        for short in module.__all__:
            name, value = f"{module.__name__}.{short}", getattr(module, short)
            yield f"{name} exists"
            if callable(value):
                yield from signature_facts(name, value)
            if inspect.isclass(value):
                fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
                members = {*vars(value), *getattr(value, "_fields", ())}
                for member in sorted({*members, *(field.name for field in fields)}):
                    if not member.startswith("_"):
                        yield f"{name}.{member} exists"
                        if inspect.isroutine(part := getattr(value, member, None)):
                            yield from signature_facts(f"{name}.{member}", part)
                if hasattr(value, "_fields"):
                    yield f"{name} unpacks to {len(value._fields)}"


def program_facts():
    for source in sorted(RECORD.parent.parent.glob("user/M*.py")):
        main = runpy.run_path(str(source))["main"]
        yield f"{main.name} exists"
        for one in main.parameters:
            yield f"{main.name} takes {one.name}=, {one.kind.__name__}"
            yield from (f"{main.name} takes {one.name}={choice}" for choice in one.help.choices)
            if one.required:
                yield f"{main.name} requires {one.name}"


def facts():
    return [*python_facts(), *program_facts()]


def broken_promises(recorded, current):
    """The recorded facts that are gone, and what a released callable newly requires."""
    known = {fact.split()[0] for fact in recorded}
    gone = [fact for fact in recorded if fact not in current and " requires " not in fact]
    new = (fact for fact in current if " requires " in fact and fact not in recorded)
    return gone + [fact for fact in new if fact.split()[0] in known]


if __name__ == "__main__":
    old = RECORD.read_text().splitlines() if RECORD.exists() else []
    print(*(fact for fact in facts() if fact not in old), sep="\n")
