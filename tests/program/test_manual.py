import os
import pty
import subprocess

from support import SCALE
from tsingy.program._manual import as_markdown, as_text


def test_help_prints_the_declaration(sfscale, capsys):
    assert sfscale.run(["factor=bad", "--help"]) == 0
    manual = capsys.readouterr().out
    for part in (
        "sfscale - Multiply traces.",
        "sfscale < in.rsf > out.rsf",
        "factor=  (float, in volts; default: 1)",
        "nthreads=",
        "sfscale factor=2",
    ):
        assert part in manual


def test_the_page_comes_from_the_same_declaration(sfscale):
    assert "| `factor=` | float | 1 | volts | what to multiply by |" in as_markdown(sfscale)


def test_no_arguments_on_a_terminal(sfscale):
    keyboard, terminal = pty.openpty()
    done = subprocess.run(SCALE, stdin=terminal, capture_output=True, text=True, timeout=60)
    os.close(keyboard)
    os.close(terminal)
    assert (done.returncode, done.stdout.strip()) == (0, as_text(sfscale))
