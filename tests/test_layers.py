"""Data walks one way: no import goes upward or in a circle, and mains use public names."""

import ast
import graphlib
import importlib
from pathlib import Path

import pytest

import tsingy

LIB = Path(__file__).parent.parent / "lib"


def runtime_imports(node):
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.ImportFrom):
            yield from (f"{child.module}.{alias.name}" for alias in child.names)
        elif not (isinstance(child, ast.If) and ast.unparse(child.test) == "TYPE_CHECKING"):
            yield from runtime_imports(child)


def import_graph():
    """For each module, the modules of Tsingy that it imports, early or late."""
    paths = {
        ".".join(path.relative_to(LIB).with_suffix("").parts).removesuffix(".__init__"): path
        for path in LIB.rglob("*.py")
    }
    graph = {}
    for module, path in paths.items():
        names = runtime_imports(ast.parse(path.read_text()))
        homes = {name if name in paths else name.rpartition(".")[0] for name in names}
        graph[module] = homes & paths.keys() - {"tsingy"}  # which loads its parts on first use
    return graph


def test_no_imports_form_a_cycle():
    graph = import_graph()
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(graph)


def test_no_packages_form_a_cycle():
    graph = {}
    for one, other in package_edges():
        graph.setdefault(one, set()).add(other)
    order = list(graphlib.TopologicalSorter(graph).static_order())
    assert order.index("dsp") < order.index("io") < order.index("program")


def package_edges():
    edges = {(one, other) for one, others in import_graph().items() for other in others}
    pairs = {(f"{one}.".split(".")[1], other.split(".")[1]) for one, other in edges}
    return {(one, other) for one, other in pairs if one and one != other}


def test_science_and_plumbing_know_nothing_of_each_other():
    science, plumbing = {*tsingy._METHODS, "lateral", "synthetic"}, {"io", "program", "plot"}
    edges = package_edges()
    assert ("slope", "dsp") in edges
    assert not [(a, b) for a, b in edges if a in {*science, "dsp"} and b in {*plumbing, "book"}]
    assert not [(a, b) for a, b in edges if a in {*plumbing, "dsp"} and b in science]


@pytest.mark.parametrize(
    "main",
    [path for path in LIB.parent.glob("user/M*.py") if path.stem[1:6] not in ("obspy", "figur")],
    ids=lambda path: path.stem,
)
def test_the_methods_mains_use_public_names_only(main):
    tree = ast.parse(main.read_text())
    names = [name for name in runtime_imports(tree) if name.startswith("tsingy.")]
    assert "tsingy.program.program" in names
    for module, _, name in (name.rpartition(".") for name in names):
        assert "._" not in module
        assert name in (*importlib.import_module(module).__all__, *tsingy._METHODS)
    used = [node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)]
    assert not [name for name in used if name.startswith("_")]
