import contextlib
from pathlib import Path

import numpy as np
import pytest

import tsingy
from tsingy.io._reader import Reader


@pytest.mark.parametrize("form", ["separate", "packed", "text"])
def test_skipping_lands_where_reading_would(form):
    tsingy.write("x.rsf", np.arange(40000), packed=form == "packed")
    if form == "text":
        np.savetxt("x.txt", np.arange(40000), "%d")
        Path("x.rsf").write_text("n1=40000 data_format=ascii_float in=x.txt")
    with contextlib.closing(Reader("x.rsf")) as reader:
        found = []
        for count in (0, 5, 30000, 9991):
            reader.skip(count)
            found += reader.read(1).tolist()
    assert found == [0, 6, 30007, 39999]
