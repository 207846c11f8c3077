"""What a chapter's SConstruct declared: its steps, figures and claims."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol


class Work(Protocol):
    """What a step does. Its ``str`` is the command that a reader sees."""

    def signature(self) -> str:
        """Text that changes whenever the result could, its sources aside."""

    def run(self) -> None:
        """Make the targets."""


@dataclass(eq=False)
class Step:
    """Work and its files, named relative to the chapter's build folder.

    A figure or a table of claims is `shown` in the gallery. `skipped` says why it was not built,
    and `cause` says that without a file's name.
    """

    targets: list[str]
    sources: list[str]
    work: Work
    shown: bool = False
    caption: str = ""
    paper: str = ""
    only: str = ""
    skipped: str = ""
    cause: str = ""


@dataclass
class Chapter:
    """A folder with an SConstruct. `makers` maps every target to its step."""

    folder: Path
    makers: dict[str, Step] = field(default_factory=dict)

    def path(self, name: str) -> Path:
        """Where a step's file is."""
        return self.folder / name[3:] if name.startswith("../") else self.folder / "build" / name

    def shown(self, *endings: str) -> list[Step]:
        """The gallery's steps whose target has one of these endings, in their order."""
        return [step for name, step in self.makers.items() if step.shown and name.endswith(endings)]

    def inputs(self, step: Step) -> Iterable[Step]:
        """The steps that make the sources of `step`."""
        return (self.makers[name] for name in step.sources if name in self.makers)

    def history(self, step: Step) -> list[Step]:
        """Every step that leads to `step`, in an order that can be run, then `step` itself."""
        earlier = (each for maker in self.inputs(step) for each in self.history(maker))
        return [*dict.fromkeys(earlier), step]

    def introduction(self) -> tuple[str, str]:
        """The first heading and the first paragraph of the chapter's README.md."""
        readme = self.folder / "README.md"
        text = readme.read_text("utf-8-sig", "replace") if readme.is_file() else ""
        heading = re.search(r"^#+ +(.+)", text, re.MULTILINE)
        paragraphs = re.split(r"\n\s*\n", re.sub(r"(?m)^#.*", "", text).strip())
        return heading[1].strip() if heading else self.folder.name, " ".join(paragraphs[0].split())
