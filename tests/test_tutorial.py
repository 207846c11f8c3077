"""The README's first pipeline and the tutorial, typed in as they stand."""

import re
import textwrap
from pathlib import Path

import numpy as np
from matplotlib.image import imread

import tsingy
from support import data_file, succeeds
from tsingy.book import _example, _quick

ROOT = Path(__file__).parent.parent


def follow(page):
    """Save the files that a page of the tutorial lists, and run its commands."""
    text = (ROOT / "docs" / "tutorial" / page).read_text()
    for name, content in re.findall(r'```\w+ title="(.*)"\n((?s:.*?))```', text):
        Path(name).write_text(content)
    prose = re.sub(r"```.*?```", "", text, flags=re.DOTALL)
    commands = textwrap.dedent("".join(re.findall(r"(?m)^    .*\n", prose)))
    succeeds(f"set -e\n{commands}")


def is_drawn(figure):
    return (imread(figure)[..., :3].min(axis=-1) < 0.95).mean() > 0.1


def test_the_first_pipeline_recovers_the_section_and_draws_it(capsys):
    _quick.main(ROOT / "README.md", Path("empty"))
    assert is_drawn(capsys.readouterr().out.split("The figure is ")[1].strip())
    truth = _example.reflections(np.zeros(1))[:, 0]
    assert np.corrcoef(tsingy.read("empty/stack.rsf")[0].ravel(), truth.ravel())[0, 1] > 0.9


def test_the_tutorial_goes_from_files_to_figures():
    for name in ("barna_shot.su", "cdp601to610.su", "cube.zip"):
        data_file(f"field/{name}")
    for page in ("README.md", "shot.md", "line.md", "cube.md"):
        follow(page)
    figures = "shot", "line", "stack", "inline", "maps"
    assert [name for name in figures if not is_drawn(f"{name}.png")] == []
    written = tsingy.io.read_field("clean.sgy")
    np.testing.assert_array_equal(written.data, tsingy.read("clean.rsf")[0])
    assert (written.offsets.min(), written.offsets.max()) == (-4605, 4811)
    assert Path("picks.iesx").read_text().count("PROFILE") == 3
