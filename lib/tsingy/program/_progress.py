"""The bar that a long job shows."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator

_QUIET_SECONDS = 1.0


@contextlib.contextmanager
def progress_bar(program: str, total: int, *, wanted: bool) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with each number of samples done, of `total`."""
    shown_from = time.monotonic() + _QUIET_SECONDS
    bar, done = None, 0

    def advance(samples: int) -> None:
        nonlocal bar, done
        done += samples
        if bar is not None:
            bar.update(samples)
        elif wanted and done < total and time.monotonic() > shown_from:
            from tqdm import tqdm

            bar = tqdm(
                desc=program, total=total, initial=done, file=sys.stderr,
                unit=" samples", unit_scale=True, leave=False,
            )  # fmt: skip

    try:
        yield advance
    finally:
        if bar is not None:
            bar.close()
