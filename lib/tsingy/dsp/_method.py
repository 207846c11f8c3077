"""What every public function of data has in common."""

import functools
import inspect
from collections.abc import Callable, Mapping
from typing import Any, TypeVar, cast, overload

from tsingy._errors import TsingyError
from tsingy._notices import notice, warning
from tsingy._units import NotSeconds
from tsingy.dsp._labelled import labelled
from tsingy.dsp._tiles import Tiling

_F = TypeVar("_F", bound=Callable[..., Any])
Tiler = Callable[..., Tiling]


@overload
def method(function: _F, /) -> _F: ...
@overload
def method(
    *, aliases: Mapping[str, str] | None = None, tiling: Tiler | None = None
) -> Callable[[_F], _F]: ...
def method(
    function: Callable[..., Any] | None = None,
    /,
    *,
    aliases: Mapping[str, str] | None = None,
    tiling: Tiler | None = None,
) -> Any:
    """Declare a public function of data: it takes xarray, and warns once of each notice.

    Parameters
    ----------
    aliases
        Released keywords, and the arguments that they stand for.
    tiling
        ``tiling(shape, **options)`` says how the function cuts a volume of that shape, given its
        keywords. A program then holds only a few tiles in memory, and gives the same numbers.
    """
    if function is None:
        return functools.partial(method, aliases=aliases, tiling=tiling)
    inner = labelled(function)

    @functools.wraps(function)
    def call(*arguments: Any, **options: Any) -> Any:
        for alias, name in (aliases or {}).items():
            if alias in options:
                if name in options:
                    raise TsingyError(f"{alias}= is another name for {name}=; give one of them")
                options[name] = options.pop(alias)
        with warning():
            if any(isinstance(options.get(name), NotSeconds) for name in ("dt", "t0")):
                notice(_not_seconds)
            return inner(*arguments, **options)

    vars(call)["_tiling"] = tiling
    if aliases:
        vars(call)["__signature__"] = _with_aliases(inspect.signature(function), aliases)
    return call


def _not_seconds() -> str:
    return (
        "an axis's d or o is taken as seconds, but that axis is in another unit; "
        "give dt=axis.dt and t0=axis.t0 for results in Hz and seconds"
    )


def _with_aliases(signature: inspect.Signature, aliases: Mapping[str, str]) -> inspect.Signature:
    own = signature.parameters
    more = [
        own[name].replace(name=alias, kind=own[name].KEYWORD_ONLY)
        for alias, name in aliases.items()
    ]
    return signature.replace(parameters=[*own.values(), *more])


def tiling_of(function: Callable[..., Any]) -> Tiler | None:
    """The `tiling` that `function` was declared with."""
    return cast(Tiler | None, getattr(function, "_tiling", None))
