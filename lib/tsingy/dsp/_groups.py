"""Which traces are neighbours.

Methods that learn from neighbouring traces and the loop that streams them cut the data at the same
places, which depend on its shape alone. So a program and its function give the same numbers.
"""

from collections.abc import Iterator, Sequence

GROUP_TRACES = 256
GROUP_SAMPLES = 1 << 20


def panel_length(shape: Sequence[int]) -> int:
    """The traces in a panel: the length of the fastest axis, after time, that has more than one."""
    return next((length for length in reversed(shape[:-1]) if length > 1), 1)


def group_sizes(traces: int, samples: int) -> list[int]:
    """Cut a panel into groups of nearly equal size."""
    most = max(1, min(GROUP_TRACES, GROUP_SAMPLES // samples))
    count = -(-traces // most)
    small, larger = divmod(traces, count)
    return [small + 1] * larger + [small] * (count - larger)


def groups(panels: int, traces: int, samples: int) -> Iterator[tuple[int, slice]]:
    """The index of every group in an array of this shape."""
    sizes = group_sizes(traces, samples)
    for panel in range(panels):
        first = 0
        for size in sizes:
            yield panel, slice(first, first + size)
            first += size
