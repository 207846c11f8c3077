"""Every public function shows its use with ``>>>``, and what it shows is true."""

import doctest
import inspect

import pytest

from released import public_modules
from support import succeeds

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in public_modules()
    for name in module.__all__
}
FUNCTIONS = [name for name, value in PUBLIC.items() if inspect.isroutine(inspect.unwrap(value))]
CLASSES = [name for name, value in PUBLIC.items() if inspect.isclass(value)]
BUILDERS = [name for name in FUNCTIONS if name.startswith("tsingy.book.")]


def examples(name):
    return doctest.DocTestParser().get_examples(inspect.getdoc(PUBLIC[name]) or "")


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_has_an_example_that_uses_it(name):
    run = [one.source for one in examples(name) if not one.options.get(doctest.SKIP)]
    assert name.rpartition(".")[2] in "".join(run), f"give {name} an example with >>>"


@pytest.mark.parametrize(
    "name", [name for name in FUNCTIONS + CLASSES if name not in BUILDERS and examples(name)]
)
def test_the_example_is_true(name):
    """It is given its own function alone, and imports the rest as a reader must."""
    given, report = {name.rpartition(".")[2]: PUBLIC[name]}, []
    test = doctest.DocTest(examples(name), given, name, None, 0, None)
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    assert not runner.run(test, out=report.append).failed, "".join(report)


def test_the_examples_of_the_builders_make_a_chapter(tmp_path):
    (tmp_path / "steps.py").write_text(
        "from tsingy import Axis\n"
        "from tsingy.synthetic import ricker\n"
        "def wavelet(frequency):\n"
        "    time = Axis(51, -0.1, 0.004, 'Time', 's')\n"
        "    return ricker(time.values, frequency), [time]\n"
        "def peaks(*files):\n"
        "    return [('file', 'peak'), *((str(n), f'{one.data.max():.1f}') for n, one in\n"
        "        enumerate(files))]\n"
        "def peak_claim(file):\n"
        "    return [('The peak', '1.0', f'{file.data.max():.1f}')]\n"
    )
    lines = [one.source for name in BUILDERS for one in examples(name)]
    (tmp_path / "SConstruct").write_text("".join(["from tsingy.book import *\n", *lines]))
    succeeds("scons -Q")
    assert (tmp_path / "Fig" / "envelope.png").exists()
    gallery = (tmp_path / "build" / "index.html").read_text()
    assert "<td>The peak</td><td>1.0</td><td>1.0</td>" in gallery
    assert "<th>file</th><th>peak</th></tr>\n<tr><td>0</td><td>1.0</td>" in gallery
