"""A program's manual, for the terminal and for docs/."""

import textwrap
from typing import TYPE_CHECKING

from tsingy.program._parameters import Parameter

if TYPE_CHECKING:
    from tsingy.program._program import Program


def _kind(parameter: Parameter) -> str:
    if parameter.help.file:
        return f"{parameter.help.file} file"
    return {"str": "string", "Path": "file"}.get(parameter.kind.__name__, parameter.kind.__name__)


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
    choices = ", ".join(map(str, parameter.help.choices))
    return ". ".join(filter(None, [parameter.help.text, choices and f"One of: {choices}"]))


def as_text(program: "Program") -> str:
    """The manual that ``--help`` prints."""
    entries = []
    for parameter in program.parameters:
        unit = f", in {parameter.help.unit}" if parameter.help.unit else ""
        entries.append(
            f"{parameter.name}=  ({_kind(parameter)}{unit}; default: {_default(parameter)})"
        )
        entries += [f"    {line}" for line in textwrap.wrap(_meaning(parameter), 88)]
    sections = {
        "NAME": " - ".join(filter(None, [program.name, program.purpose])),
        "SYNOPSIS": program.synopsis,
        "DESCRIPTION": program.details,
        "PARAMETERS": "\n".join(entries),
        "EXAMPLE": program.example,
    }
    return "\n\n".join(
        f"{head}\n{textwrap.indent(body, '    ')}" for head, body in sections.items() if body
    )


def as_markdown(program: "Program") -> str:
    """The program's page under docs/programs."""
    rows = [
        f"| `{p.name}=` | {_kind(p)} | {_default(p)} | {p.help.unit} | {_meaning(p)} |"
        for p in program.parameters
    ]
    head = ["| parameter | type | default | unit | meaning |", "|---|---|---|---|---|"]
    source = f"user/M{program.name[2:]}.py by `python3 run.py docs`"
    if program.package:
        source = f"{program.package} by `tsingy pages`"
    paragraphs = [
        f"<!-- Made from {source}. -->",
        f"# {program.name}",
        program.purpose,
        textwrap.indent(program.synopsis, "    "),
        program.details,
        "\n".join(head + rows),
        program.example and "## Example",
        textwrap.indent(program.example, "    "),
    ]
    return "\n\n".join(filter(None, paragraphs)) + "\n"
