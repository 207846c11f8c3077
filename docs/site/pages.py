"""The site's pages: the repository's Markdown under its own paths, and the API reference."""

import importlib
import posixpath
import re
from pathlib import Path
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page

ROOT = Path(__file__).parents[2]
_KEPT = "*.md", "docs/**/*.md", "docs/**/*.jpg", "docs/**/*.png", "book/*/*.md", "book/*/*.jpg"
_LINK = re.compile(r"(?<=\]\()(?!\w+:)[^)#\s]+")


def _found(*patterns: str) -> list[str]:
    paths = (path for pattern in patterns for path in sorted(ROOT.glob(pattern)))
    return [path.relative_to(ROOT).as_posix() for path in paths]


def _public_names() -> dict[str, list[str]]:
    folders = (Path(path).parent.name for path in _found("lib/tsingy/[a-z]*/__init__.py"))
    modules = map(importlib.import_module, ["tsingy", *(f"tsingy.{name}" for name in folders)])
    return {module.__name__: module.__all__ for module in modules if hasattr(module, "__all__")}


def _reference(module: str, names: list[str]) -> str:
    summary = (importlib.import_module(module).__doc__ or "").splitlines()[0]
    ordered = sorted(names, key=lambda name: (name[0].isupper(), name))  # functions first
    return "\n\n".join([f"# {module}", summary, *(f"::: {module}.{name}" for name in ordered)])


def _source_file(page: str, link: str) -> str | None:
    """The file that a link names, if that is neither a page nor a picture."""
    name = posixpath.normpath(posixpath.join(posixpath.dirname(page), link))
    is_source = (ROOT / name).is_file() and not name.endswith((".md", ".jpg", ".png"))
    return name if is_source else None


def _listing(name: str) -> str:
    language = "python" if name.endswith((".py", "SConstruct", "SConscript")) else "text"
    return f"# {name}\n\n````{language}\n{(ROOT / name).read_text('utf-8')}````\n"


def on_config(config: MkDocsConfig) -> None:
    """Add the programs, the modules and the chapters to the navigation."""
    sections = {title: entries for item in config.nav for title, entries in item.items()}
    sections["Programs"] += _found("docs/programs/*.md")
    sections["Python"] += [f"api/{module}.md" for module in _public_names()]
    sections["Book"].append({"Chapters": _found("book/*/*.md")})


def on_files(files: Files, config: MkDocsConfig) -> None:
    """Bring in the pages and pictures, and make a page of each other file that they link to."""
    sources = set()
    for name in _found(*_KEPT):
        files.append(File(name, str(ROOT), config.site_dir, config.use_directory_urls))
        if name.endswith(".md"):
            links = _LINK.findall((ROOT / name).read_text("utf-8"))
            sources |= {source for link in links if (source := _source_file(name, link))}
    for name in sorted(sources):
        page = File(f"{name}.md", None, config.site_dir, False, inclusion=InclusionLevel.NOT_IN_NAV)
        page.content_string = _listing(name)
        files.append(page)
    for module, names in _public_names().items():
        files.append(File.generated(config, f"api/{module}.md", content=_reference(module, names)))


def on_page_markdown(markdown: str, page: Page, **_: Any) -> str:
    """Lead links to the pages that were made of source files, and modules to their reference."""
    name = page.file.src_uri
    markdown = _LINK.sub(lambda link: link[0] + ".md" * bool(_source_file(name, link[0])), markdown)
    if name == "docs/python.md":
        markdown = re.sub(r"(?m)^\| `(tsingy[.\w]*)` \|", r"| [`\1`](../api/\1.md) |", markdown)
    return markdown
