"""The book as one static page, and its contents for the site."""

import json
import os
import re
from collections.abc import Iterator, Sequence
from html import escape
from pathlib import Path
from urllib.parse import quote

from tsingy.book._chapter import Chapter, Step
from tsingy.io._pending import write_whole

_HEAD = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>The Tsingy book</title>
<style>
body { font: 1rem/1.5 system-ui, sans-serif; color: #1d232a; background: #fff;
  max-width: 62rem; margin: 0 auto; padding: 1rem; overflow-wrap: break-word }
h2 { margin-top: 3rem; padding-top: 1rem; border-top: 1px solid #ccd2d9; line-height: 1.25 }
a { color: #0b5cad }
figure { margin: 2.5rem 0 }
img { display: block; max-width: 100%; max-height: 90vh; margin-bottom: .5rem }
pre { background: #f3f5f7; padding: .75rem; font-size: .8rem; overflow-x: auto }
table { border-collapse: collapse; width: 100%; margin: .5rem 0; font-size: .9rem }
th, td { text-align: left; vertical-align: top; padding: .4rem; border-bottom: 1px solid #ccd2d9 }
summary { cursor: pointer }
summary, .paper { color: #55606c }
.absent { background: #fff6df; padding: .75rem }
</style>
<h1>The Tsingy book</h1>"""


def _prose(text: str) -> str:
    """Escaped text, with Markdown's code spans kept and its links reduced to their words."""
    text = re.sub(r"\[([^\]]+)\]\([^)]+\)", r"\1", text)
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(text))


def _absent(step: Step) -> str:
    reason = step.skipped or f"`scons {step.only or 'book'}` makes it"
    return (
        f'<p class="absent">{_prose(f"{Path(step.targets[0]).name} is not built: {reason}.")}</p>'
    )


def _history(chapter: Chapter, step: Step) -> str:
    return "\n".join(str(each.work) for each in chapter.history(step))


def _rows(path: Path) -> list[list[str]]:
    """A built table, with the row that names its columns."""
    head = [] if path.suffix == ".scores" else [["Claim", "Paper or target", "Measured"]]
    return [*head, *json.loads(path.read_bytes())]


def _commands(chapter: Chapter, step: Step) -> str:
    lines = _history(chapter, step)
    return f"<details><summary>Commands</summary><pre>{escape(lines)}</pre></details>"


def _figure(chapter: Chapter, step: Step, page: Path) -> Iterator[str]:
    path = chapter.path(step.targets[0])
    yield "<figure>"
    if path.exists():
        link = quote(os.path.relpath(path, page.parent))
        yield f'<a href="{link}"><img src="{link}" alt="{escape(step.caption or path.stem)}"></a>'
    else:
        yield _absent(step)
    paper = f' <span class="paper">Rebuilds {_prose(step.paper)}.</span>' if step.paper else ""
    yield f"<figcaption>{_prose(step.caption)}{paper}{_commands(chapter, step)}</figcaption>"
    yield "</figure>"


def _claims(chapter: Chapter, step: Step) -> Iterator[str]:
    path = chapter.path(step.targets[0])
    yield f"<h3>{_prose(step.caption or 'Claims and measurements')}</h3>"
    if path.exists():
        head, *rows = _rows(path)
        yield f"<table><tr>{''.join(f'<th>{_prose(cell)}</th>' for cell in head)}</tr>"
        for row in rows:
            yield f"<tr>{''.join(f'<td>{_prose(cell)}</td>' for cell in row)}</tr>"
        yield "</table>"
    else:
        yield _absent(step)
    yield _commands(chapter, step)


def write_gallery(page: Path, chapters: Sequence[Chapter]) -> None:
    """Write the page that shows what has been built of `chapters`."""
    contents, body = [], []
    for chapter in chapters:
        title, summary = map(_prose, chapter.introduction())
        anchor = quote(chapter.folder.name)
        contents.append(f'<li><a href="#{anchor}">{title}</a></li>')
        body += [f'<h2 id="{anchor}">{title}</h2>', f"<p>{summary}</p>"]
        for step in chapter.shown(".png"):
            body += _figure(chapter, step, page)
        for step in chapter.shown(".scores", ".claims"):
            body += _claims(chapter, step)
    navigation = ["<nav><ul>", *contents, "</ul></nav>"] if len(chapters) > 1 else []
    page.parent.mkdir(exist_ok=True)
    write_whole(str(page), "\n".join([_HEAD, *navigation, *body, "</html>\n"]).encode())


def _built(chapter: Chapter, *endings: str) -> Iterator[tuple[Step, Path]]:
    paths = ((step, chapter.path(step.targets[0])) for step in chapter.shown(*endings))
    return ((step, path) for step, path in paths if path.exists())


def write_contents(file: Path, chapters: Sequence[Chapter]) -> None:
    """Write as JSON, by chapter, the figures and tables that have been built."""
    contents = {
        chapter.folder.name: {
            "title": chapter.introduction()[0],
            "figures": {
                path.stem: {
                    "caption": step.caption,
                    "paper": step.paper,
                    "commands": _history(chapter, step),
                }
                for step, path in _built(chapter, ".png")
            },
            "tables": [
                {"caption": step.caption, "rows": _rows(path)}
                for step, path in _built(chapter, ".scores", ".claims")
            ],
        }
        for chapter in chapters
    }
    file.parent.mkdir(exist_ok=True)
    write_whole(str(file), json.dumps(contents).encode())
