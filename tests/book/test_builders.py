import numpy as np
import pytest
from matplotlib.image import imread

import tsingy

STEPS = """
import numpy as np
import tsingy
from constants import GAIN

def cosines(hertz):
    time = tsingy.Axis(500, 0, 0.004, "Time", "s")
    traces = GAIN * np.cos(2 * np.pi * hertz * time.values) * np.ones((4, 1))
    return traces, (tsingy.Axis(4), time), {"half": "n"}

def halves(traces):
    return traces.data / 2, f"{traces.data.max():g}"

def middle(traces):
    return [("median <b>", "3", round(float(np.median(traces.data)), 1))]
"""
COPY = '#!/bin/sh\nsed "s/in=.*/in=$1@/"\ncp "$2@" "$1@"\necho "copied $(date) $$"\n'
TEXT = "def rows(path):\n    return [('text', '', path.read_text())]\n"


def test_a_chapter_builds_shows_and_cleans(book):
    book.write("a/README.md", "# Tones & <i>noise</i>\n\nTwo\nlines.\n\nNot this.\n")
    book.write("a/steps.py", STEPS)
    book.write("a/constants.py", "GAIN = 3")
    book.write(
        "a/SConstruct",
        """from steps import *
Result("both", ["a $tone; x", "+", "envelope"], "figure", caption="<script>", paper="Figure 2")
Compute(["a $tone; x"], None, cosines, hertz=25)
Flow("envelope phase", ["a $tone; x"], "robhilbert method=fft phase=${TARGETS[1]}")
Compute("half peak.txt", ["a $tone; x"], halves)
Claims("level", "envelope", middle)
Claims("rest", "half", middle, only="tables")
""",
    )
    folder = book.top / "book" / "a"
    assert book.scons()[-1] == f"The gallery is {book.top}/build/index.html"
    assert imread(folder / "Fig" / "both.png").std() > 0.05
    assert tsingy.read(folder / "build" / "phase.rsf")[0].shape == (4, 500)
    assert tsingy.read_keys(folder / "build" / "phase.rsf")["half"] == "n"
    page = book.gallery()
    for text in (
        "Tones &amp; &lt;i&gt;noise",
        "<p>Two lines.</p>",
        'src="../book/a/Fig/both.png"',
        "Rebuilds Figure 2",
        "sfrobhilbert method=fft phase=phase.rsf &gt; envelope.rsf",
        "<td>median &lt;b&gt;</td><td>3</td><td>3</td>",
        "<code>scons tables</code>",
    ):
        assert text in page
    assert "<script>" not in page

    assert not (folder / "build" / "half.rsf").exists()
    assert len(book.steps("tables")) == 2
    half, axes = tsingy.read(folder / "build" / "half.rsf")
    assert (half.max(), axes[-1].d) == (1.5, 0.004)
    assert (folder / "build" / "peak.txt").read_text() == "3"

    assert book.steps(folder="book/a") == []
    book.scons("-c")
    assert not [path for path in book.top.rglob("*") if path.suffix in (".rsf", ".rsf@", ".png")]


def test_only_what_changed_is_rebuilt(book):
    script = """from steps import *
Compute("tone", None, cosines, hertz=25)
Flow("copy", "tone", "./copy $TARGET $SOURCE %s")
Claims("level", "copy", middle)
"""
    book.write("a/steps.py", STEPS)
    book.write("a/constants.py", "GAIN = 3")
    book.write("a/copy", COPY)
    book.write("a/SConstruct", script % "")
    build = book.top / "book" / "a" / "build"
    assert len(book.steps()) == 3

    book.write("a/SConstruct", script % "idle=1")
    (step,) = book.steps()  # the header's history is new, but the data are not
    assert "idle=1" in step

    (build / "copy.rsf@").unlink()
    assert len(book.steps()) == 1

    np.full(2000, 7, "f4").tofile(build / "tone.rsf@")
    assert len(book.steps()) == 2
    assert "<td>7</td>" in book.gallery()

    book.write("a/constants.py", "GAIN = 0.0")
    assert len(book.steps()) == 3
    assert "<td>0</td>" in book.gallery()


def test_chapters_keep_their_own_helpers_and_build_singly(book):
    for name in "ab":
        book.write(f"{name}/steps.py", TEXT.replace("rows", f"rows_{name}"))
        book.write(f"{name}/note.txt", f"from {name}")
        script = f"from steps import rows_{name}\nClaims('c', 'note.txt', rows_{name})"
        book.write(f"{name}/SConstruct", script)
    assert [step[0] for step in book.steps("book/b")] == ["b"]
    assert [step[0] for step in book.steps()] == ["a"]
    assert "from a" in book.gallery()
    assert "from b" in book.gallery()


@pytest.mark.parametrize(
    ("flow", "cause"),
    [
        ("./fail | ./pass", "./fail failed with status 3"),
        ("nosuchprogram", "sfnosuchprogram is neither"),
        ("./pass", "did not make y.txt"),
    ],
)
def test_a_failed_flow_names_its_cause_and_leaves_nothing(book, flow, cause):
    book.write("a/fail", "#!/bin/sh\necho partial; exit 3")
    book.write("a/pass", "#!/bin/sh\ncat")
    book.write("a/SConstruct", f"Flow('x.txt y.txt', None, {flow!r})")
    assert cause in book.scons("build/x.txt", folder="book/a", status=2)[-1]
    assert not (book.top / "book/a/build/x.txt").exists()


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("Compute('x', None, lambda: 1)", "beside the SConstruct"),
        ("Flow('x', None, 'a'); Flow('x', None, 'b')", "two steps make x.rsf"),
        ("Result('x', 'robhilbert')", "must end with figure"),
        ("Fetch('field/cdp70.su')", "nearest name is field/cdp700.su"),
    ],
)
def test_a_mistake_in_a_chapter_is_named(book, script, cause):
    book.write("a/SConstruct", script)
    output = "\n".join(book.scons(status=2))
    assert cause in output
    assert "Traceback" not in output


def test_offline_what_needs_the_data_is_skipped(book, empty_cache):
    book.write("a/steps.py", TEXT)
    book.write("a/note.txt", "still here")
    book.write(
        "a/SConstruct",
        """from steps import rows
Flow("line", Fetch("field/6.dat"), "obspyread file=$SOURCE", stdin=False)
Result("line", "figure")
Claims("local", "note.txt", rows)
""",
    )
    for _ in range(2):
        (line,) = [line for line in book.scons() if "Skipped" in line]
        assert "(1 in a): " in line
        assert "TSINGY_DATA" in line
        assert "still here" in book.gallery()
        assert "line.png is not built: field/6.dat" in book.gallery()
