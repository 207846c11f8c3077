"""The words of a chapter's SConstruct."""

import contextlib
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from tsingy._errors import TsingyError
from tsingy.book._call import Call
from tsingy.book._chapter import Chapter, Step
from tsingy.book._fetch import Download
from tsingy.book._graph import add, current_chapter
from tsingy.book._pipeline import Pipeline, mentioned, parse

Names = str | Sequence[str] | None
Function = Callable[..., object]
_OVER = "+"  # among a figure's sources, it lays the next over the one before


@contextlib.contextmanager
def _declaring() -> Iterator[Chapter]:
    """Gives the chapter, and has SCons report a mistake with its line of the SConstruct."""
    from SCons.Errors import UserError

    try:
        yield current_chapter()
    except TsingyError as error:
        raise UserError(str(error)) from None


def _files(names: Names) -> list[str]:
    """File names: a string is split at white space, and a name without an ending is RSF."""
    words = names.split() if isinstance(names, str) else names or ()
    return [w if w == _OVER or re.search(r"\.[A-Za-z]\w*$", w) else f"{w}.rsf" for w in words]


def _plain(name: str) -> str:
    if not name or re.search(r'[/="\n]', name) or name.startswith(("-", ".")):
        raise TsingyError(f'cannot make {name!r}; give a plain name, without /, = or "')
    return name


def _targets(names: Names) -> list[str]:
    if not (targets := _files(names)):
        raise TsingyError("a step needs a target; name one")
    return [_plain(name) for name in targets]


def _sources(chapter: Chapter, names: Names) -> list[str]:
    """Products, or else files that are kept beside the SConstruct."""
    return [
        f"../{name}" if name not in chapter.makers and (chapter.folder / name).is_file() else name
        for name in _files(names)
    ]


def Flow(
    targets: Names, sources: Names, flow: str, *, stdin: bool = True, stdout: bool = True
) -> None:
    """Make `targets` from `sources` with a pipe of programs, such as ``robhilbert attr=phase``.

    The first source is standard input and the first target standard output, unless `stdin` or
    `stdout` is false. The flow names the others as ``${SOURCES[1]}`` and ``${TARGETS[1]}``.

    Examples
    --------
    >>> Flow("envelope", "ricker", "robhilbert method=fft")
    """
    with _declaring() as chapter:
        made, used = _targets(targets), _sources(chapter, sources)
        pipeline = Pipeline(
            parse(flow, used, made),
            used[0] if used and stdin else None,
            made[0] if stdout else None,
            chapter.folder,
        )
        add(chapter, Step(made, used, pipeline))


def _figure_pipeline(chapter: Chapter, flow: str, layout: list[str], figure: str) -> Pipeline:
    sources = [name for name in layout if name != _OVER]
    stages = parse(flow, sources, [figure])
    if stages[-1][0] != "sffigure":
        raise TsingyError(f"a Result's flow must end with figure, not {stages[-1][0]}")
    named = mentioned(flow, sources)
    panels = [name for name in layout if name not in named]
    piped = panels.pop(0) if len(panels) == 1 or (panels and len(stages) > 1) else None
    stages[-1][1:] = [*panels, *stages[-1][1:], f"file={figure}"]
    return Pipeline(stages, piped, None, chapter.folder)


def Result(
    name: str,
    sources: Names,
    flow: str | Function | None = None,
    *,
    caption: str = "",
    paper: str = "",
    only: str = "",
    **options: object,
) -> None:
    """Make ``Fig/<name>.png`` and show it in the gallery.

    Parameters
    ----------
    sources
        Those that `flow` does not name are the panels; ``"line + picks"`` is an overlay.
        ``Result(name, flow)`` draws `name`.
    flow
        A flow that ends with ``figure``, or a function, called with `options` as by `Compute`,
        that returns a Matplotlib figure.
    caption, paper
        The reader's caption, and the paper's figure that this one rebuilds.
    only
        Leave the figure out of the default build; ``scons <only>`` makes it.

    Examples
    --------
    >>> Result("envelope", "ricker envelope", "figure", caption="A wavelet and its envelope.")
    """
    with _declaring() as chapter:
        if flow is None:
            sources, flow = [name], str(sources)
        figure, layout = f"../Fig/{_plain(name)}.png", _sources(chapter, sources)
        used = [source for source in layout if source != _OVER]
        work: Call | Pipeline
        if callable(flow):
            work = Call(flow, used, [figure], options, chapter.folder)
        elif options:
            raise TsingyError(f"Result has no {next(iter(options))}=; put it in the flow")
        else:
            work = _figure_pipeline(chapter, flow, layout, figure)
        add(chapter, Step([figure], used, work, True, caption, paper, only))


def Compute(targets: Names, sources: Names, function: Function, /, **options: object) -> None:
    """Make `targets` from what ``function(*sources, **options)`` returns.

    The function lives in a module beside the SConstruct, and runs in a process of its own. An RSF
    source arrives as a `Dataset`, any other as a path. For an RSF target it returns
    ``(array, axes)``, ``(array, axes, header keys)``, or an array, which takes the axes of a source
    of its shape; for any other, text or bytes; for several targets, a tuple of these.

    Examples
    --------
    >>> from steps import wavelet  # steps.py, beside the SConstruct
    >>> Compute("ricker", None, wavelet, frequency=25)
    """
    with _declaring() as chapter:
        made, used = _targets(targets), _sources(chapter, sources)
        add(chapter, Step(made, used, Call(function, used, made, options, chapter.folder)))


def Claims(
    name: str,
    sources: Names,
    function: Function,
    /,
    *,
    caption: str = "",
    only: str = "",
    **options: object,
) -> None:
    """Show a table in the gallery: rows of (claim, the paper's value, what we measure).

    `function` returns the rows, and is called as by `Compute`. `caption` and `only` are `Result`'s.

    Examples
    --------
    >>> from steps import peak_claim
    >>> Claims("peak", "envelope", peak_claim)
    """
    _table(f"{name}.claims", sources, function, caption, only, options)


def Scores(
    name: str,
    sources: Names,
    function: Function,
    /,
    *,
    caption: str = "",
    only: str = "",
    **options: object,
) -> None:
    """Show a table in the gallery, as `Claims` does, and let the manual quote it.

    `function` returns the rows, of which the first names the columns.

    Examples
    --------
    >>> from steps import peaks
    >>> Scores("peaks", "ricker envelope", peaks, caption="The largest sample of each.")
    """
    _table(f"{name}.scores", sources, function, caption, only, options)


def _table(
    file: str,
    sources: Names,
    function: Function,
    caption: str,
    only: str,
    options: dict[str, object],
) -> None:
    with _declaring() as chapter:
        made, used = [_plain(file)], _sources(chapter, sources)
        work = Call(function, used, made, options, chapter.folder)
        add(chapter, Step(made, used, work, True, caption, only=only))


def Fetch(name: str, url: str = "", sha256: str = "") -> str:
    """Get a file, and return its name as a source.

    It is one of the book's, such as ``field/cdp700.su``, or any other, with its `url` and `sha256`.
    It comes from the folder TSINGY_DATA if it is there. Offline, what needs it is skipped.

    Examples
    --------
    >>> Flow("cmp", Fetch("field/cdp700.su"), "obspyread file=$SOURCE", stdin=False)
    """
    with _declaring() as chapter:
        target, work = _plain(Path(name).name), Download(name, chapter.path(""), url, sha256)
        if _files([target]) != [target]:
            raise TsingyError(f"{target} would be taken for {target}.rsf; give it an ending")
        earlier = chapter.makers.get(target)
        if not earlier or earlier.work.signature() != work.signature():
            add(chapter, Step([target], [], work))
        return target
