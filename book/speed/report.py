"""The races' results as a table and a plot."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from matplotlib.figure import Figure

from book.speed.harness import Race, Timing


@dataclass(frozen=True)
class Outcome:
    """A race and its timings. Ours is timed on all threads, and `alone` on one."""

    race: Race
    ours: Timing
    peer: Timing
    floor: Timing
    alone: Timing

    @property
    def speedup(self) -> float:
        """How many times faster than the peer our command was."""
        return self.peer.seconds / self.ours.seconds


def ratio(value: float) -> str:
    """Two digits, which is more than a second run will repeat."""
    return f"{float(f'{value:.2g}'):g}" if value >= 10 else f"{value:#.2g}".rstrip(".")


def _row(outcome: Outcome) -> list[str]:
    race = outcome.race
    alone = outcome.peer.seconds / outcome.alone.seconds
    met = (alone if race.one_thread else outcome.speedup) >= (race.target or 0)
    verdict = f"{' on one thread' * race.one_thread}, {'met' if met else 'missed'}"
    return [
        race.name,
        race.peer_name,
        f"{outcome.peer.cores:.1f}",
        ratio(alone),
        ratio(outcome.speedup),
        f"{race.target:.2g}{verdict}" if race.target else "",
        ratio(outcome.ours.seconds / outcome.floor.seconds),
        f"{outcome.alone.mebibytes:.0f}",
    ]


def table(outcomes: Sequence[Outcome]) -> list[list[str]]:
    """The columns' names, and one row a race."""
    head = ["command", "peer", "peer's cores", "times faster, one thread", "all threads", "target"]
    return [[*head, "times a copy", "peak MiB"], *map(_row, outcomes)]


def plot(outcomes: Sequence[Outcome], title: str, path: Path) -> None:
    """Each command's speed relative to its peer, with its target and the speed of a copy."""
    figure = Figure(figsize=(9, 1.7 + 0.6 * len(outcomes)), layout="constrained")
    axes = figure.subplots()
    rows = range(len(outcomes))
    speedups = [outcome.speedup for outcome in outcomes]
    axes.axvline(1, color="0.3", linewidth=1, label="peer")
    axes.hlines(rows, 1, speedups, color="C0", linewidth=3)
    axes.plot(speedups, rows, "o", color="C0", markersize=9, label="Tsingy")
    targets = [(not one.race.one_thread and one.race.target) or float("nan") for one in outcomes]
    axes.plot(targets, rows, "|", color="C3", markersize=16, markeredgewidth=2, label="target")
    copies = [outcome.peer.seconds / outcome.floor.seconds for outcome in outcomes]
    axes.plot(copies, rows, "d", color="0.55", label="copying the bytes")
    for row, speedup in enumerate(speedups):
        axes.annotate(
            f"{speedup:.3g}", (speedup, row), (0, 10), textcoords="offset points", ha="center"
        )
    axes.set(xscale="log", xlabel="Times faster than the peer", ylim=(len(rows) - 0.5, -0.6))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set_yticks(rows, [f"{o.race.name}\nbeside {o.race.peer_name}" for o in outcomes])
    figure.suptitle(title, fontsize="medium")
    figure.legend(loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(path, dpi=130)
