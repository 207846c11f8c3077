"""Where the slopes in a file lie: on the traces, or between them."""

import re

from tsingy.io._header import Header, pairs

# Madagascar's estimators that destroy plane waves between each trace and the next.
_DESTRUCTORS = {"sfdip", "sfdip2", "sffdip", "sftwodip2"}


def grid_of(header: Header) -> str | None:
    """The grid of a file of slopes. Headers are inherited, so the latest word on it counts."""
    grid, ours = None, False
    for line in header.text.split("\n"):
        if history := re.match(r"(\S+)\t(\S+)\t.*@", line):
            ours = history[1].startswith("tsingy-") and history[2] != "tsingy.write"
            grid = "between" if history[2] in _DESTRUCTORS else grid
        keys = dict(pairs(line))
        if ours and keys.get("label") == "Slope":  # before it says otherwise, or if it never does
            grid = "trace"
        grid = keys.get("grid") or grid
    return grid
