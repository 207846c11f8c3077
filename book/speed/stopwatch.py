"""Run one bash command, and print its seconds, its peak MiB and the cores that it kept busy.

A child's peak memory starts at its parent's, so the parent must be a process as small as this.
"""

import os
import sys
import time

start = time.perf_counter()
child = os.posix_spawnp(
    "bash",
    ["bash", "-o", "pipefail", "-c", sys.argv[1]],
    os.environ,
    file_actions=[(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)],
)
_, status, usage = os.wait4(child, 0)
seconds, unit = time.perf_counter() - start, 2**20 if sys.platform == "darwin" else 2**10
print(seconds, usage.ru_maxrss / unit, (usage.ru_utime + usage.ru_stime) / seconds)
sys.exit(status != 0)
