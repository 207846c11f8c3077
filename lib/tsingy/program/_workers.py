"""Who does the work: this process's threads, or a Dask cluster."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from tsingy import _process
from tsingy.dsp._threads import thread_count
from tsingy.io._writer import Writer
from tsingy.program._loop import Block, Work, in_order
from tsingy.program._pool import Pool

if TYPE_CHECKING:
    from tsingy.program._cluster import Cluster


class Workers:
    """The workers that ``nthreads=`` and ``scheduler=`` name. They start with their first task."""

    def __init__(self, threads: int, scheduler: str, warn: Callable[[str], None]) -> None:
        self.threads, self._scheduler, self._warn = thread_count(threads), scheduler, warn
        self._cluster: Cluster | None = None
        self._pool = Pool(self.threads)
        self.remote = scheduler != "threads"
        # The outputs of our own programs keep step with their input, so a block's place is known.
        self.share_files = not self.remote and self.threads > 1 and _process.ours

    def results(
        self,
        work: Work,
        tasks: Iterable[Mapping[str, object]],
        direct: Mapping[Any, Writer],
        *,
        large: bool = False,
    ) -> Iterator[Block]:
        """``work(**task)`` in order. A cluster writes, and leaves out, the arrays in `direct`.

        Fewer tasks wait in memory if they are `large`.
        """
        if self.remote:
            from tsingy.program._cluster import Cluster

            self._cluster = self._cluster or Cluster(self._scheduler, self.threads, self._warn)
            yield from self._cluster.results(work, tasks, direct)
            return
        # With every core ours, the system can share them out among a few more tasks than that.
        ours = self.share_files and self.threads == thread_count(0)
        if ours and isinstance(tasks, list) and self.threads < len(tasks) < 2 * self.threads:
            yield from self._pool.all_at_once(work, tasks)
        else:
            yield from in_order(work, tasks, self._pool, depth=2 * self.threads - large)
        self._pool.finish(work)

    def close(self) -> None:
        """Let the workers go."""
        self._pool.close()
        if self._cluster:
            self._cluster.close()
