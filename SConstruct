"""Tsingy's build; docs/book.md describes the targets."""

import subprocess
import sys
from pathlib import Path

from SCons.Script import ARGUMENTS, COMMAND_LINE_TARGETS, DefaultEnvironment, Help

from tsingy.book._contents import read_chapters

Help("""\
scons [book]        every chapter, and the gallery
scons book/NAME     one chapter
scons test          the tests
scons lint          ruff and mypy
scons docs          the pages under docs/programs
scons install       add the programs to the Madagascar in RSFROOT; scons uninstall removes them
scons limits        how memory and time grow with the input and with threads, and start-up
scons speed         the benchmarks; race=NAME runs one, scale=0.1 shrinks the input, rounds=5
""")

SPEED = [f"--{key}={ARGUMENTS[key]}" for key in ("race", "scale", "rounds") if key in ARGUMENTS]
TASKS = {
    "test": [["pytest", "--numprocesses=auto", "--maxprocesses=4"]],
    "lint": [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"]],
    "docs": [["tsingy.book._pages", "docs/programs"]],
    "install": [["tsingy._command", "install"]],
    "uninstall": [["tsingy._command", "uninstall"]],
    "limits": [["book.speed.limits"]],
    "speed": [["book.speed", *SPEED]],
}


def run_task(target, source, env):
    """Run every module of a task, and fail if any does."""
    commands = [[sys.executable, "-m", *words] for words in TASKS[str(target[0])]]
    return int(any([subprocess.call(command) for command in commands]))  # noqa: C419


env = DefaultEnvironment(tools=[])
env.SConsignFile(None)
for task in TASKS:
    env.AlwaysBuild(env.Alias(task, [], env.Action(run_task, None)))

if not COMMAND_LINE_TARGETS or set(COMMAND_LINE_TARGETS) - set(TASKS):
    env.Default(None)
    read_chapters(Path("book"))
