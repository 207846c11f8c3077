"""Matplotlib, set up to give the same bytes whoever runs it and wherever."""

import contextlib
import io
import logging
import os
import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from tsingy._errors import TsingyError
from tsingy.plot._model import Panel
from tsingy.program._job import Job

_MAX_PIXELS = 10**8
_UNDATED: dict[str, dict[str, Any]] = {
    "png": {},
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
}
_STYLE = {
    "axes.axisbelow": True,
    "axes.linewidth": 0.7,
    "axes.titlesize": "large",
    "figure.constrained_layout.h_pad": 0.06,
    "figure.constrained_layout.w_pad": 0.06,
    "legend.edgecolor": "0.8",
    "legend.fancybox": False,
    "legend.framealpha": 0.9,
    "agg.path.chunksize": 20_000,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "svg.hashsalt": "tsingy",
}


@contextlib.contextmanager
def _font_cache() -> Iterator[None]:
    """Without a home to write in, lend Matplotlib a folder; its own would be left behind."""
    if "MPLCONFIGDIR" in os.environ or os.access(os.path.expanduser("~"), os.W_OK):
        yield
        return
    with tempfile.TemporaryDirectory() as folder:
        os.environ["MPLCONFIGDIR"] = folder
        try:
            yield
        finally:
            del os.environ["MPLCONFIGDIR"]


def render(job: Job, panels: Sequence[Panel], options: Mapping[str, Any], form: str) -> bytes:
    """The figure as the bytes of a PNG, PDF or SVG file."""
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    os.environ.pop("MPLBACKEND", None)  # a notebook's backend may not be installed here
    with _font_cache(), warnings.catch_warnings(record=True) as caught:
        import matplotlib.style

        from tsingy.plot._compose import compose

        with matplotlib.style.context(["default", _STYLE | {"font.size": options["fontsize"]}]):
            figure = compose(panels, options, job.warn)
            if figure.get_figwidth() * figure.get_figheight() * options["dpi"] ** 2 > _MAX_PIXELS:
                raise TsingyError("the figure is over 10^8 pixels; lower dpi=, width= or height=")
            buffer = io.BytesIO()
            figure.savefig(buffer, format=form, dpi=options["dpi"], metadata=_UNDATED[form])
    for message in dict.fromkeys(_reworded(str(warning.message)) for warning in caught):
        if message:
            job.warn(message)
    return buffer.getvalue()


def _reworded(message: str) -> str:
    if "missing from" in message:
        return "the font lacks some of the labels' letters; they show as boxes"
    if "constrained_layout" in message:
        return "the panels are crowded; raise width= and height=, or lower fontsize="
    return "" if 'loc="best"' in message else message
