"""A program's manual, for the terminal and for docs/."""

import textwrap
from typing import TYPE_CHECKING

from tsingy.program._parameters import Parameter

if TYPE_CHECKING:
    from tsingy.program._program import Program


def _kind(parameter: Parameter) -> str:
    if parameter.help.file:
        return f"{parameter.help.file} file"
    return "string" if parameter.kind is str else parameter.kind.__name__


def _default(parameter: Parameter) -> str:
    value = parameter.default
    if parameter.required:
        return "required"
    if value is None:
        return parameter.help.unset or "none"
    if isinstance(value, bool):
        return "y" if value else "n"
    return f"{value:g}" if isinstance(value, float) else str(value)


def _meaning(parameter: Parameter) -> str:
    choices = ", ".join(parameter.help.choices)
    return f"{parameter.help.text}. One of: {choices}" if choices else parameter.help.text


def as_text(program: "Program") -> str:
    """The manual that ``--help`` prints."""
    entries = []
    for parameter in program.parameters:
        unit = f", in {parameter.help.unit}" if parameter.help.unit else ""
        entries.append(
            f"{parameter.name}=  ({_kind(parameter)}{unit}; default: {_default(parameter)})"
        )
        entries.append(textwrap.indent(textwrap.fill(_meaning(parameter), 88), "    "))
    sections = {
        "NAME": f"{program.name} - {program.purpose}",
        "SYNOPSIS": program.synopsis,
        "DESCRIPTION": program.details,
        "PARAMETERS": "\n".join(entries),
        "EXAMPLE": program.example,
    }
    return "\n\n".join(
        f"{head}\n{textwrap.indent(body, '    ')}" for head, body in sections.items()
    )


def as_markdown(program: "Program") -> str:
    """The program's page under docs/programs."""
    rows = [
        f"| `{p.name}=` | {_kind(p)} | {_default(p)} | {p.help.unit} | {_meaning(p)} |"
        for p in program.parameters
    ]
    head = ["| parameter | type | default | unit | meaning |", "|---|---|---|---|---|"]
    paragraphs = [
        f"<!-- Made from user/M{program.name[2:]}.py by `python3 run.py docs`. -->",
        f"# {program.name}",
        program.purpose,
        textwrap.indent(program.synopsis, "    "),
        program.details,
        "\n".join(head + rows),
        "## Example",
        textwrap.indent(program.example, "    "),
    ]
    return "\n\n".join(paragraphs) + "\n"
