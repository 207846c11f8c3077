import os
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import tsingy
from support import SFSCALE, data_file, fails, madagascar, succeeds
from tsingy import Axis, TsingyError
from tsingy.io._reader import Reader

CUBE = np.fromfunction(lambda i3, i2, i1: 1 + i1 + 10 * i2 + 100 * i3, (2, 3, 5))
TYPES = {
    "float": "f4", "double": "f8", "int": "i4", "long": "i8", "short": "i2", "char": "i1",
    "uchar": "u1", "byte": "u1", "complex": "c8",
}  # fmt: skip


def save(keys, data, packed=False):
    if packed:
        Path("x.rsf").write_bytes(f'{keys} in="stdin"\n\f\f\4'.encode() + data)
    else:
        Path("x.rsf").write_text(f'{keys} in="my data@"')
        Path("my data@").write_bytes(data)
    return "x.rsf"


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("form", ["native", "xdr", "ascii"])
@pytest.mark.parametrize("kind", TYPES)
def test_every_format_and_form(kind, form, packed):
    scale = {"complex": 1 + 2j, "uchar": 2, "byte": 2}.get(kind, -1)
    truth = (CUBE * scale).astype(TYPES[kind])
    if form == "ascii":
        words = (f"{v.real} {v.imag}i" if kind == "complex" else str(v) for v in truth.flat)
        raw = "\n".join(words).encode()
    else:
        raw = truth.astype((">" if form == "xdr" else "=") + TYPES[kind]).tobytes()
    data, _ = tsingy.read(save(f"n1=5 n2=3 n3=2 data_format={form}_{kind}", raw, packed))
    assert_array_equal(data, truth, strict=True)


@pytest.mark.parametrize(
    "name",
    [f"native_{kind}" for kind in ("float", "int", "short", "complex")]
    + ["xdr_float", "ascii_float", "packed", "piped"],
)
def test_files_that_madagascar_wrote(name):
    data, axes = tsingy.read(data_file(f"rsf/{name}.rsf"))
    assert_array_equal(data, CUBE * (1 + 2j if "complex" in name else 1))
    assert axes[1:] == (Axis(3, 100, 25, "Offset", "m"), Axis(5, 0.1, 0.004, "Two-way time", "s"))


@pytest.mark.parametrize("dd", ["form=xdr", "form=ascii", "type=int", "type=short"])
def test_madagascar_converts_our_file_and_we_read_it_back(small_cube, dd):
    succeeds(f"{madagascar('sfdd')} {dd} < in.rsf > out.rsf")
    assert_array_equal(tsingy.read("out.rsf")[0], small_cube)


@pytest.mark.parametrize("form", ["xdr", "ascii"])
def test_madagascars_complex_forms(form):
    tsingy.write("in.rsf", [1 + 2j, -3 - 4j])
    succeeds(f"{madagascar('sfdd')} form={form} < in.rsf > out.rsf")
    assert_array_equal(tsingy.read("out.rsf")[0], [1 + 2j, -3 - 4j])


@pytest.mark.parametrize("packed", [False, True])
def test_long_text_is_not_cut_inside_a_number(packed):
    truth = np.arange(40000) * 1.5
    reader = Reader(save("n1=40000 esize=0", " ".join(map(str, truth)).encode(), packed))
    assert_array_equal(np.concatenate([reader.read(8000) for _ in range(5)]), truth)
    reader.close()


@pytest.mark.parametrize("length", range(65533, 65537))
def test_a_separator_across_two_reads(length):
    path = save("n1=1".ljust(length - len(' in="stdin"\n')), np.float32(7).tobytes(), packed=True)
    assert tsingy.read(path)[0] == [7]


def test_the_binary_is_sought_here_and_then_beside_the_header():
    path = os.path.abspath(save("n1=1", np.float32(1).tobytes()))
    os.mkdir("other")
    os.chdir("other")
    assert tsingy.read(path)[0] == [1]
    np.float32(2).tofile("my data@")
    with pytest.warns(UserWarning, match="other/my data@"):
        assert tsingy.read(path)[0] == [2]


def test_a_missing_binary_names_the_paths_tried():
    os.mkdir("a")
    Path("a/x.rsf").write_text("n1=1 in=gone@")
    with pytest.raises(TsingyError, match=r"tried \S+/gone@ and \S+/a/gone@"):
        tsingy.read("a/x.rsf")


@pytest.mark.parametrize("packed", [False, True])
def test_a_short_binary_is_refused_on_opening(packed):
    with pytest.raises(TsingyError, match=r"expected 60 bytes .* found 59"):
        Reader(save("n1=5 n2=3", bytes(59), packed))


def test_a_short_pipe_gives_the_bytes_and_leaves_nothing():
    save("n1=5 n2=3", bytes(59), packed=True)
    line = fails(f"cat x.rsf | {SFSCALE} > out.rsf")
    assert "expected 60 bytes" in line
    assert "found 59" in line
    assert sorted(os.listdir()) == ["out.rsf", "x.rsf"]
    assert not os.path.getsize("out.rsf")


@pytest.mark.parametrize(
    ("raw", "cause"),
    [
        (b"", "empty"),
        (b"Dear colleague,\n", "not an RSF header"),
        (bytes(4000), "binary.*sfobspyread"),
        (b"n1=3", "no in="),
        (b"n1=3 in=stdin", "no data follow"),
        (b"n1=3 in=.", "directory"),
        (b"n1=3 esize=0 in=stdin\n\f\f\4" + b"1 2    ", "expected 3 numbers.*found 2"),
        (b"n1=2 esize=0 in=stdin\n\f\f\4" + b"1,5 2,5", "1,5"),
        (b"n1=1 data_format=ascii_short in=stdin\n\f\f\4" + b"70000", "int16"),
    ],
)
def test_what_is_not_rsf_is_named(raw, cause):
    Path("x.rsf").write_bytes(raw)
    with pytest.raises(TsingyError, match=cause):
        tsingy.read("x.rsf")
