"""What a main's file and signature declare: the program's name and its parameters."""

import inspect
import os
import re
import sys
import types
import typing
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Any, Literal

from tsingy._errors import TsingyError
from tsingy.program._parameters import Help, Parameter

_DEFAULTS: dict[Any, tuple[type, ...]] = {  # each type of parameter, and those of its default
    bool: (bool,),
    int: (int,),
    float: (int, float),
    str: (str,),
}


def name_of(main: Callable[..., None]) -> str:
    """``sfname``, from ``Mname.py``, ``sfname.py``, ``name.py`` or ``name/__main__.py``."""
    folder, file = os.path.split(os.path.abspath(inspect.unwrap(main).__code__.co_filename))
    stem = os.path.splitext(file)[0]
    if stem.startswith("<"):  # not from a file
        stem = main.__name__
    elif stem in ("__init__", "__main__"):
        stem = os.path.basename(folder)
    return "sf" + re.sub(r"^(M(?=[a-z0-9_]+$)|sf(?=.))", "", stem)


def takes_words(main: Callable[..., None]) -> bool:
    """Whether `main` has ``*words``."""
    return any(a.kind is a.VAR_POSITIONAL for a in inspect.signature(main).parameters.values())


def declared(main: Callable[..., None]) -> list[Parameter]:
    """The parameters of `main`: each of its arguments after the job, or an error that names it."""
    arguments = iter(inspect.signature(main).parameters.values())
    job = next(arguments, None)
    if job is None or job.kind > job.POSITIONAL_OR_KEYWORD or job.default is not job.empty:
        raise TsingyError(f"{main.__name__} must take the job first, as in main(job, *, rect1=10)")
    if inspect.isgeneratorfunction(main) or inspect.iscoroutinefunction(main):
        raise TsingyError(f"{main.__name__} must be a plain function, without yield or async")
    parameters = []
    for argument in arguments:
        if argument.kind is argument.VAR_POSITIONAL:
            continue
        try:
            if argument.kind < argument.VAR_POSITIONAL and (
                argument.kind is argument.POSITIONAL_ONLY or takes_words(main)
            ):
                raise TsingyError("it cannot be given by name; put it after the *")
            parameters += _parameters(argument, inspect.unwrap(main).__globals__)
        except TsingyError as error:
            raise TsingyError(f"cannot understand the parameter {argument.name}: {error}") from None
    return parameters


def _parameters(argument: inspect.Parameter, scope: dict[str, Any]) -> list[Parameter]:
    required = argument.default is argument.empty
    default = None if required else argument.default
    annotation = argument.annotation
    if annotation is argument.empty and default is None:
        raise TsingyError("give it a type or a default")
    kind, help_ = _read(type(default) if annotation is argument.empty else annotation, scope)
    pathlib = sys.modules.get("pathlib")
    allowed = _DEFAULTS | ({pathlib.Path: (pathlib.Path,)} if pathlib else {})
    if pathlib and kind is type(pathlib.Path()):
        kind = pathlib.Path
    if not isinstance(kind, type) or kind not in allowed:
        shown = kind.__name__ if isinstance(kind, type) else kind
        raise TsingyError(f"its type is {shown}; use bool, int, float, str, Path or a Literal")
    if default is not None and not isinstance(default, allowed[kind]):
        raise TsingyError(f"its default, {default!r}, is no {kind.__name__}")
    if (argument.kind is argument.VAR_KEYWORD) != bool(help_.each):
        raise TsingyError("**keywords and Help(each=...), which lists them, go together")
    if not help_.each:
        return [Parameter(argument.name, kind, default, help_, required)]
    return [
        Parameter(key, kind, None, replace(help_, text=help_.text.format(meaning), each={}))
        for key, meaning in help_.each.items()
    ]


def _read(annotation: Any, scope: dict[str, Any], help_: Help | None = None) -> tuple[Any, Help]:
    """The type inside an annotation, whatever is wrapped around it, and its help."""
    if isinstance(annotation, str | typing.ForwardRef):
        text = annotation if isinstance(annotation, str) else annotation.__forward_arg__
        try:
            annotation = eval(text, scope)
        except Exception as error:
            raise TsingyError(f"{error}; define what {text} names at the top of the file") from None
        return _read(annotation, scope, help_)
    origin, members = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is Annotated:
        notes = [Help(note) if isinstance(note, str) else note for note in members[1:]]
        if not all(isinstance(note, Help) for note in notes):
            raise TsingyError("only Help(...) or a text may follow the type in Annotated")
        return _read(members[0], scope, help_ or notes[-1])
    if origin in (typing.Union, types.UnionType) and len(members) == 2 and type(None) in members:
        return _read(members[1 - members.index(type(None))], scope, help_)
    help_ = help_ or Help("")
    if origin is Literal and {type(member) for member in members} in ({str}, {int}):
        return type(members[0]), replace(help_, choices=[str(member) for member in members])
    return annotation, help_
