"""LaTeX becomes MathML as the site is built, so that a browser needs no script to show it."""

import html
import logging
import re
from typing import Any

from latex2mathml.converter import convert
from mkdocs.structure.pages import Page

_MARKED = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)
_log = logging.getLogger("mkdocs.hooks.equations")


def on_page_content(content: str, page: Page, **_: Any) -> str:
    """Replace each equation that the Markdown marked."""

    def rendered(marked: re.Match[str]) -> str:
        latex, block = html.unescape(marked[2]), marked[1] == "div"
        mathml = str(convert(latex, display="block" if block else "inline"))
        if unknown := re.search(r"\\[A-Za-z]+", mathml):
            _log.warning("%s: %s in $%s$ is not known", page.file.src_uri, unknown[0], latex)
        return f'<div class="equation">{mathml}</div>' if block else mathml

    return _MARKED.sub(rendered, content)
