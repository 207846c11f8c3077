"""A survey of the paper's size: 180 sections to train on and 20 to pick, each 401 x 1501.

Madagascar has no such picker, so the peer only reads the survey. What counts is the time, beside
the paper's 5 to 10 hours, and a peak memory under 2 GB. A run fails if its picks are poor.
Each run is long, so rounds=1 will do.
"""

from pathlib import Path

import numpy as np

import tsingy
from book.speed.harness import Race
from tsingy.synthetic._survey import faulted_section

RUN = (
    "sfgabortrain < train.rsf picks=train-picks.rsf model=out.model"
    " && sfgaborpick < test.rsf model=out.model truth=test-picks.rsf report=out.txt > out.rsf"
    ' && awk \'$1 == "all" && $7 < 90 { print "poor picks:", $0; exit 1 }\' out.txt >&2'
)
READ = "cat train.rsf@ test.rsf@ > out.rsf@"


def write_survey(name: str, lines: np.ndarray) -> None:
    """The sections, one at a time, and their picks."""
    picks = []
    with open(f"{name}.rsf@", "wb") as binary:
        for line in lines:
            section, samples = faulted_section(line)
            section.tofile(binary)
            picks.append(0.6 + 0.002 * samples)
    axes = f"n1=1501 o1=0.6 d1=0.002 n2=401 n3={len(lines)}"
    Path(f"{name}.rsf").write_text(f"{axes} data_format=native_float in={name}.rsf@\n")
    tsingy.write(f"{name}-picks.rsf", picks)


def races(scale: float) -> list[Race]:
    """Write the input in the working folder, and return the race on it."""
    lines = np.linspace(0, 1, 10 * max(1, round(20 * scale)))
    unseen = np.arange(lines.size) % 10 == 5
    write_survey("train", lines[~unseen])
    write_survey("test", lines[unseen])
    return [Race("sfgabortrain, sfgaborpick", RUN, "copying the survey", READ, floor=READ)]
