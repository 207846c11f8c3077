import pytest

from tsingy.dsp import _jit, _jit_key
from tsingy.dsp._jit_fingerprint import Fingerprint

PRELUDE = """
import enum, types, typing
from collections import namedtuple
import numpy as np

def module(**values):
    made = types.ModuleType("settings")
    vars(made).update(values)
    return made

def spike(at):
    values = np.zeros(2000)
    values[at] = 1
    return values
"""
# Each source, with @ standing for 1 and for 2, gives a function f that compiles differently.
CHANGES = {
    "helper's constant": "LIMIT = @\ndef g(x): return x + LIMIT\ndef f(x): return g(x)",
    "order of fields": "P = namedtuple('P', ['a b', 'b a'][@ - 1])\nf = lambda: P(1, 2).a",
    "field's default": "class P(typing.NamedTuple): a: int = @\nf = lambda: P().a",
    "fields of a constant": "C = namedtuple('P', 'a@')(0)\nf = lambda: C",
    "enum": "class E(enum.IntEnum): A = @\nf = lambda: E.A",
    "closure": "f = (lambda k: lambda: k)(@)",
    "closure over a function": "f = (lambda g: lambda: g())(lambda: @)",
    "default": "def f(x=spike(999 + @)): return x",
    "keyword default": "def f(*, x=@): return x",
    "order of arguments": "g = [lambda a, b: a, lambda b, a: b][@ - 1]\nf = lambda: g(a=1, b=2)",
    "module's attribute": "m = module(K=@)\nf = lambda: m.K",
    "module's function": "m = module(inner=module(g=lambda: @))\nf = lambda: m.inner.g()",
    "module passed on": "m = module(K=@)\ng = lambda n: n.K\nf = lambda: g(m)",
    "tuple of long arrays": "T = (spike(999 + @),)\nf = lambda: T[0]",
    "digits that a repr cuts": "T = (np.array([1 + @e-12]),)\nf = lambda: T[0]",
    "tuple of functions": "T = (lambda: @,)\nf = lambda: T[0]()",
    "repr that hides": "class P(typing.NamedTuple):\n a: int\n __repr__ = lambda _: ''\n"
    "C = P(@)\nf = lambda: C.a",
    "type of a number": "K = [np.float32, np.float64][@ - 1](1)\nf = lambda: K",
    "sign of zero": "K = [0.0, -0.0][@ - 1]\nf = lambda: K",
    "alias of a ufunc": "g = [np.sin, np.cos][@ - 1]\nf = lambda x: g(x)",
    "inner function's global": "K = @\ndef f(): return (lambda: K)()",
    "recursion": "def f(n): return f(n - 1) if n else @",
}


def defined(source):
    scope = {}
    exec(PRELUDE + source, scope)
    return scope["f"]


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_in_what_a_function_reaches_changes_the_fingerprint(change):
    sources = (CHANGES[change].replace("@", digit) for digit in "112")
    first, same, other = (Fingerprint(defined(source)).text for source in sources)
    assert first == same != other


@pytest.mark.parametrize(
    "value",
    [
        "types.SimpleNamespace(a=1)",
        "type('C', (), {'a': 1})",
        "[1]",
        "np.zeros(8)[::2]",
        "np.array([None])",
        "lambda: 1",  # not marked, so Numba can only have its body from elsewhere
    ],
)
def test_what_cannot_be_told_has_no_name_in_the_cache(value):
    assert _jit_key.cache_name(_jit.helper(defined(f"K = {value}\nf = lambda: K")), ()) is None


def test_a_global_that_only_shares_its_name_with_an_attribute_does_not_count():
    assert _jit_key.cache_name(_jit.helper(defined("size = [1]\nf = lambda x: x.size")), ())
