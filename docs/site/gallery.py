"""The gallery of thumbnails, and each chapter's figures and tables below its README.

They are those that have been built, as `tsingy.book._gallery.write_contents` lists them.
"""

import io
import json
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page
from PIL import Image

from tsingy.book._results import as_markdown

ROOT = Path(__file__).parents[2]
_THUMBNAIL = 400, 300  # pixels


def _chapters() -> dict[str, Any]:
    contents = ROOT / "build" / "contents.json"
    if not contents.is_file():
        raise PluginError(f"{contents} is missing; build the site with python3 run.py site")
    return dict(json.loads(contents.read_bytes()))


def _thumbnail(path: Path) -> bytes:
    with Image.open(path) as image, io.BytesIO() as file:
        image.thumbnail(_THUMBNAIL)
        image.convert("RGB").save(file, "JPEG", quality=85)
        return file.getvalue()


def _gallery(chapters: dict[str, Any]) -> Iterator[str]:
    yield "# Gallery"
    yield "A figure leads to its caption and to the commands that made it."
    for name, chapter in chapters.items():
        yield f"## [{chapter['title']}]({name}/README.md)"
        cards = [
            f'<a href="{name}/index.html#figure-{stem}" title="{escape(figure["caption"])}">'
            f'<img src="{name}/thumbnails/{stem}.jpg" alt="">{stem}</a>'
            for stem, figure in chapter["figures"].items()
        ]
        if cards:
            yield f'<div class="thumbnails">{"".join(cards)}</div>'
        else:
            yield f"No figure of this chapter has been built; `python3 run.py book/{name}` does so."


def _products(chapter: dict[str, Any]) -> Iterator[str]:
    if chapter["figures"]:
        yield "## Figures of this build"
    for stem, figure in chapter["figures"].items():
        yield f'<p id="figure-{stem}"><a href="Fig/{stem}.png">'
        yield f'<img src="Fig/{stem}.png" alt="{escape(figure["caption"] or stem)}"></a></p>'
        yield figure["caption"] + (f" Rebuilds {figure['paper']}." if figure["paper"] else "")
        commands = f"<pre><code>{escape(figure['commands'])}</code></pre>"
        yield f"<details><summary>Commands</summary>{commands}</details>"
    if chapter["tables"]:
        yield "## Tables of this build"
    for table in chapter["tables"]:
        yield table["caption"]
        yield as_markdown(table["rows"])


def on_files(files: Files, config: MkDocsConfig) -> None:
    """Add the gallery, the figures and their thumbnails."""
    chapters = _chapters()
    files.append(File.generated(config, "book/gallery.md", content="\n\n".join(_gallery(chapters))))
    for name, chapter in chapters.items():
        for stem in chapter["figures"]:
            figure, small = f"book/{name}/Fig/{stem}.png", f"book/{name}/thumbnails/{stem}.jpg"
            files.append(File.generated(config, figure, abs_src_path=str(ROOT / figure)))
            files.append(File.generated(config, small, content=_thumbnail(ROOT / figure)))


def on_page_markdown(markdown: str, page: Page, **_: Any) -> str:
    """Continue a chapter's README with what has been built of it."""
    for name, chapter in _chapters().items():
        if page.file.src_uri == f"book/{name}/README.md":
            return "\n\n".join([markdown, *_products(chapter)])
    return markdown
