"""Data walks one way: the package has no import cycles, and science knows no files or programs."""

import ast
import graphlib
from pathlib import Path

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


def test_science_imports_no_plumbing():
    science = tuple(f"tsingy.{name}" for name in (*tsingy._METHODS, "dsp"))
    plumbing = ("tsingy.io", "tsingy.program", "tsingy.plot", "tsingy.book")
    edges = [(one, other) for one, others in import_graph().items() for other in others]
    assert ("tsingy.slope._tls", "tsingy.slope._band") in edges
    assert not [
        edge for edge in edges if edge[0].startswith(science) and edge[1].startswith(plumbing)
    ]
