"""Tsingy's build; docs/book.md describes the targets."""

import subprocess
import sys
from pathlib import Path

from SCons.Script import ARGUMENTS, COMMAND_LINE_TARGETS, DefaultEnvironment, Help

from tsingy.book._contents import read_chapters
from tsingy.book._graph import list_contents

Help("""\
scons quick         the README's first pipeline, which ends in a figure
scons [book]        every chapter, and the gallery
scons book/NAME     one chapter
scons tables        the slow tables, which the book leaves out
scons results       the book and those tables; then record them, and rewrite the pages' figures
scons site          the manual and the gallery as one site, in build/site
scons test          the tests
scons lint          ruff and mypy
scons docs          the pages under docs/programs
scons install       add the programs to the Madagascar in RSFROOT; scons uninstall removes them
scons limits        how memory and time grow with the input and with threads, and start-up
scons speed         the benchmarks; race=NAME runs one, scale=0.1 shrinks the input, rounds=5
""")

SPEED = [f"--{key}={ARGUMENTS[key]}" for key in ("race", "scale", "rounds") if key in ARGUMENTS]
TASKS = {
    "quick": [["tsingy.book._quick", "README.md", "build/quick"]],
    "results": [["tsingy.book._results"]],
    "site": [["mkdocs", "build"]],
    "test": [["pytest", "--numprocesses=auto", "--maxprocesses=4"]],
    "lint": [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"]],
    "docs": [["tsingy.book._pages", "docs/programs"]],
    "install": [["tsingy._command", "install"]],
    "uninstall": [["tsingy._command", "uninstall"]],
    "limits": [["book.speed.limits"]],
    "speed": [["book.speed", *SPEED]],
}
WITHOUT_THE_BOOK = set(TASKS) - {"results", "site"}


def run_task(target, source, env):
    """Run every module of a task, and fail if any does."""
    commands = [[sys.executable, "-m", *words] for words in TASKS[str(target[0])]]
    return int(any([subprocess.call(command) for command in commands]))  # noqa: C419


def name_the_site(target, source, env):
    print(f"The site is {Path('build/site/index.html').resolve()}")


env = DefaultEnvironment(tools=[])
env.SConsignFile(None)
for task in TASKS:
    actions = [list_contents, run_task, name_the_site] if task == "site" else [run_task]
    env.AlwaysBuild(env.Alias(task, [], [env.Action(action, None) for action in actions]))

if not COMMAND_LINE_TARGETS or set(COMMAND_LINE_TARGETS) - WITHOUT_THE_BOOK:
    env.Default(None)
    read_chapters(Path("book"))
    env.Depends(env.Alias("results"), env.Alias(["book", "tables"]))
