"""Race the programs against their peers, and write the table and the plot."""

import argparse
import contextlib
import json
import math
import os
import platform
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from book.speed.harness import time_races
from book.speed.report import Outcome, plot, table
from tsingy import TsingyError
from tsingy.book._results import as_markdown, built, recorded

HERE = Path(__file__).parent


def run_races(name: str, scale: float, rounds: int, scratch: Path) -> list[Outcome]:
    """Make the input of ``races/<name>.py``, and time its races."""
    print(f"Racing {name}", flush=True)
    module = import_module(f"book.speed.races.{name}")
    with tempfile.TemporaryDirectory(dir=scratch) as folder, contextlib.chdir(folder):
        races = module.races(scale)
        times = time_races(races, Path(folder), rounds)
    outcomes = [
        Outcome(r, *(times[one] for one in (r.command, r.peer, r.floor, r.alone))) for r in races
    ]
    for one in outcomes:
        seconds = f"{one.ours.seconds:.3g} s, and {one.alone.seconds:.3g} s on one thread"
        peer = f"{one.race.peer_name} {one.peer.seconds:.3g} s"
        print(f"  {one.race.name}: {seconds}; {peer}", flush=True)
    return outcomes


def keep(rows: list[list[str]], *, whole: bool) -> None:
    """Leave `rows` for ``run.py results``. Unless they are the `whole` table, the others stay."""
    earlier = built(HERE).get("races") or recorded(HERE.parents[1]).get("speed/races", [])
    merged = {row[0]: row for row in ([] if whole else earlier) + rows}
    (HERE / "build" / "races.scores").write_text(json.dumps([*merged.values()]))


def main() -> None:
    """Run the races that the command line asks for."""
    known = sorted(path.stem for path in HERE.glob("races/[!_]*.py"))
    parser = argparse.ArgumentParser("speed", description=__doc__)
    parser.add_argument("--race", choices=known, help="one program alone")
    parser.add_argument("--scale", type=float, default=1.0, help="share of the full input")
    parser.add_argument("--rounds", type=int, default=3, help="timed runs of each command")
    parser.add_argument("--folder", type=Path, default=HERE, help="where build/ and Fig/ go")
    asked = parser.parse_args()
    if not 0 < asked.scale < math.inf or asked.rounds < 1:
        raise TsingyError("scale and rounds must be positive")
    build, figures = asked.folder.resolve() / "build", asked.folder.resolve() / "Fig"
    for folder in (build, figures):
        folder.mkdir(parents=True, exist_ok=True)
    os.environ["DATAPATH"] = "./"
    outcomes = [
        outcome
        for name in ([asked.race] if asked.race else known)
        for outcome in run_races(name, asked.scale, asked.rounds, build)
    ]
    title = f"Whole commands, best of {asked.rounds}, {os.cpu_count()} {platform.machine()} cores"
    if asked.scale != 1:
        title += f"; input at {asked.scale:g} of the targets' size"
    text, stem = f"{title}.\n\n{as_markdown(table(outcomes))}", asked.race or "speed"
    (build / f"{stem}.md").write_text(text)
    if asked.scale == 1 and asked.folder == HERE:
        keep(table(outcomes), whole=not asked.race)
    plot(outcomes, title, figures / f"{stem}.png")
    print(f"{text}\nWrote {build / stem}.md and {figures / stem}.png")


if __name__ == "__main__":
    try:
        main()
    except TsingyError as error:
        sys.exit(f"speed: {error}")
