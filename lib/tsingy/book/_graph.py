"""Steps as SCons nodes.

A step depends on its signature and on the data of its sources. For an RSF source that is a small
file of hashes, remade when the header or the binary changes, so that a new date in a header
rebuilds nothing further. A skipped step leaves no target, so the next build tries it again.
"""

import functools
import os
import sys
import threading
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from tsingy._errors import TsingyError
from tsingy.book._chapter import Chapter, Step
from tsingy.book._digests import data_digest
from tsingy.book._fetch import Unavailable
from tsingy.book._gallery import write_contents, write_gallery

_chapters: dict[Path, Chapter] = {}
_reported: set[Step] = set()
_gallery_lock = threading.Lock()


@functools.cache
def _environment() -> Any:
    from SCons.Environment import Environment

    environment = Environment(tools=[])
    # One record a folder, shared by the top build and by the chapter built alone.
    environment.SConsignFile(None)
    for name in ("TSINGY_DATA", "RSFROOT"):  # steps run in other folders
        if os.environ.get(name):
            os.environ[name] = os.path.join(environment.GetLaunchDir(), os.environ[name])
    environment.Default(_alias(environment, "book"))
    return environment


def _top() -> Path:
    return Path(_environment().fs.Top.abspath)


def _say(line: str) -> None:
    sys.stdout.write(line + "\n")  # in one piece, since other steps print too
    sys.stdout.flush()


def _skipped() -> Iterator[str]:
    """One line for each cause, with the figures and tables that it cost each chapter."""
    causes: dict[str, Counter[str]] = {}
    for chapter in _chapters.values():
        for step in chapter.shown(""):
            if step.skipped and step not in _reported:
                _reported.add(step)
                causes.setdefault(step.cause, Counter())[chapter.folder.name] += 1
    for cause, counts in causes.items():
        chapters = ", ".join(f"{count} in {name}" for name, count in counts.items())
        yield f"Skipped figures and tables ({chapters}): {cause}"


def _publish(target: Any, source: Any, env: Any) -> None:
    with _gallery_lock:
        page = _top() / "build" / "index.html"
        write_gallery(page, list(_chapters.values()))
        for line in _skipped():
            _say(line)
        _say(f"The gallery is {page}")


def list_contents(target: Any, source: Any, env: Any) -> None:
    """The action that tells the site what has been built."""
    write_contents(_top() / "build" / "contents.json", list(_chapters.values()))


def _alias(environment: Any, name: str) -> Any:
    """A named target that ends by writing the gallery."""
    from SCons.Node.Alias import default_ans

    if not default_ans.lookup(name):
        alias = environment.Alias(name, [], environment.Action(_publish, None))
        environment.AlwaysBuild(alias)
        environment.Clean(alias, environment.File("#build/index.html"))
    return default_ans.lookup(name)


def _aliases(chapter: Chapter) -> list[Any]:
    """The whole book, and the chapter as a user names it from the top."""
    name = os.path.relpath(chapter.folder, _top())
    names = ["book"] if name == os.curdir else ["book", name, name + os.sep]
    return [_alias(_environment(), name) for name in names]


def current_chapter() -> Chapter:
    """The chapter whose SConstruct is being read."""
    environment = _environment()
    here = environment.fs.getcwd()
    folder = Path(here.abspath)
    if folder not in _chapters:
        _chapters[folder] = Chapter(folder)
        environment.Clean(_aliases(_chapters[folder]), [here.Dir("build"), here.Dir("Fig")])
    return _chapters[folder]


def _node(path: Path) -> Any:
    return _environment().fs.File(str(path))


def _with_binaries(chapter: Chapter, names: list[str]) -> list[Path]:
    binaries = [name + "@" for name in names if name.endswith(".rsf")]
    return [chapter.path(name) for name in names + binaries]


def _write_digest(target: Any, source: Any, env: Any) -> None:
    Path(target[0].abspath).write_text(data_digest(Path(source[0].abspath)))


def _data_of(chapter: Chapter, name: str) -> Any:
    """The node that changes when the data in a source do."""
    environment = _environment()
    if not name.endswith(".rsf"):
        return _node(chapter.path(name))
    if name.startswith("../"):
        return environment.Value(name + data_digest(chapter.path(name)))
    digest = _node(chapter.path(f".digests/{name}.sha256"))
    if not digest.has_builder():
        files = [_node(path) for path in _with_binaries(chapter, [name])]
        environment.Command(digest, files, environment.Action(_write_digest, None))
    return digest


def _run(chapter: Chapter, step: Step) -> None:
    for maker in chapter.inputs(step):
        if maker.skipped:
            raise Unavailable(maker.skipped, maker.cause)
    _say(f"{chapter.folder.name}: {step.work}")
    chapter.path("").mkdir(exist_ok=True)
    step.work.run()
    for name in step.targets:
        if not chapter.path(name).exists():
            raise TsingyError(f"the step did not make {name}; name it, as in key=${{TARGETS[1]}}")
    for path in _with_binaries(chapter, step.targets):
        path.touch()  # a packed file has no binary, and SCons would miss it for ever


def _perform(target: Any, source: Any, env: Any) -> str | None:
    chapter, step = target[0].attributes.tsingy
    try:
        _run(chapter, step)
    except Unavailable as reason:
        step.skipped, step.cause = str(reason), reason.cause
    except (TsingyError, OSError) as error:
        for path in _with_binaries(chapter, step.targets):
            path.unlink(missing_ok=True)
        return str(error)
    return None


def add(chapter: Chapter, step: Step) -> None:
    """Put `step` in the build."""
    environment = _environment()
    for name in step.targets:
        if name in chapter.makers:
            raise TsingyError(f"two steps make {name}; give each its own name")
        if any(f"../{name}" in other.sources for other in chapter.makers.values()):
            raise TsingyError(f"{name} is both made and kept beside the SConstruct; rename one")
        chapter.makers[name] = step
    targets = [_node(path) for path in _with_binaries(chapter, step.targets)]
    for node in targets:
        node.attributes.tsingy = chapter, step
    sources = [_data_of(chapter, name) for name in dict.fromkeys(step.sources)]
    sources.append(environment.Value(step.work.signature()))
    environment.Command(targets, sources, environment.Action(_perform, None))
    if step.shown:
        aliases = [_alias(environment, step.only)] if step.only else _aliases(chapter)
        environment.Depends(aliases, targets)
