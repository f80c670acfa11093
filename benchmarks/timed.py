"""Runs a command and writes its cost as JSON: `python timed.py REPORT COMMAND...`.

On Linux a process starts with the peak memory of the one that spawned it, so a small process must do the spawning.
"""

import json
import os
import sys
import time
from pathlib import Path

if __name__ == "__main__":
    start = time.perf_counter()
    _, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
    cost = usage.ru_utime + usage.ru_stime, time.perf_counter() - start, usage.ru_maxrss / 1024
    Path(sys.argv[1]).write_text(json.dumps(cost), encoding="utf-8")
    sys.exit(status != 0)
