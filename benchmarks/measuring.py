"""Times commands, and prints results as Markdown tables."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from training.paths import ROOT

CJKPOST = [sys.executable, str(ROOT / "cli.py")]
ONE_THREAD = os.environ | {"OMP_THREAD_LIMIT": "1", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


class Cost(NamedTuple):
    cpu_s: float
    wall_s: float
    peak_mb: float
    """Of the largest single process."""

    @classmethod
    def total(cls, parts: Iterable[Cost]) -> Cost:
        cpu, wall, peak = zip(*parts, strict=True)
        return cls(sum(cpu), sum(wall), max(peak))


def measure(command: Sequence[object]) -> tuple[str, Cost]:
    """Return a command's output and its cost, with its start-up and all its child processes."""
    with tempfile.TemporaryDirectory() as scratch:
        report = Path(scratch, "cost.json")
        timed = [sys.executable, "-I", Path(__file__).with_name("timed.py"), report, *command]
        done = subprocess.run(list(map(str, timed)), capture_output=True, env=ONE_THREAD, check=False)
        if done.returncode:
            raise SystemExit(f"{command[:4]} failed: {done.stderr.decode()[-2000:]}")
        return done.stdout.decode(), Cost(*json.loads(report.read_bytes()))


def percent(part: float, whole: float, digits: int = 2) -> str:
    return f"{100 * part / whole:.{digits}f}" if whole else "-"


def table(title: str, heads: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n{title}\n\n| {' | '.join(heads)} |\n|---{'|--:' * (len(heads) - 1)}|")
    for row in rows:
        cells = ("-" if cell is None else f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)
