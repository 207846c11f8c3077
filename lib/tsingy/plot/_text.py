"""Words on a figure."""

import textwrap


def caption(label: str, unit: str) -> str:
    """An axis's words, such as ``Time (s)``."""
    return literal(f"{label} ({unit})" if label and unit else label or unit)


def literal(text: str, width: int = 70) -> str:
    """`text`, wrapped, in the form that Matplotlib prints as it stands and not as a formula."""
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return textwrap.fill(printable, width, max_lines=3, placeholder="...").replace("$", r"\$")
