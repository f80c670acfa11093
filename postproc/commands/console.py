"""Messages, progress and tables. Results go to standard output, all else to standard error."""

from __future__ import annotations

import logging
import os
import re
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta

from postproc.batch.plan import PIPED_FILE

_LOG_EVERY_S = 30

log = logging.getLogger("postproc")
"""Every module's logger in the package passes its messages on to this one."""


class _ToStandardError(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        message = record.getMessage()
        if PIPED_FILE in message:
            piped = re.escape(os.path.join(tempfile.gettempdir(), "cjkpost-")) + r"\w+." + re.escape(PIPED_FILE)
            message = re.sub(piped, "standard input", message)
        label = "error: " if record.levelno >= logging.ERROR else ""
        # Looked up each time, since the progress bar puts a stream of its own there.
        print(f"cjkpost: {label}{message}", file=sys.stderr, flush=True)


def show_messages() -> None:
    log.addHandler(_ToStandardError())
    log.setLevel(logging.INFO)
    log.propagate = False


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], labels: int = 1) -> None:
    """Print aligned columns; the first `labels` of them are text, the others numbers."""
    from rich.cells import cell_len

    lines = [headings, *rows]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        padding = [" " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True)]
        print(
            "  ".join(
                cell + pad if index < labels else pad + cell
                for index, (cell, pad) in enumerate(zip(line, padding, strict=True))
            ).rstrip()
        )


@contextmanager
def progress(unit: str, prints_results: bool) -> Iterator[Callable[[int, int], None]]:
    """Yield a function that takes what is done and the total: a bar on a terminal, a rare line in a log."""
    if not sys.stderr.isatty() or not log.isEnabledFor(logging.INFO):
        started = last = time.monotonic()

        def note(done: int, total: int) -> None:
            nonlocal last
            if done and time.monotonic() - last > _LOG_EVERY_S:
                last = time.monotonic()
                left = timedelta(seconds=round((last - started) / done * (total - done)))
                log.info("%d of %d %s, %s left", done, total, unit, left)

        yield note
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    columns = (BarColumn(), MofNCompleteColumn(), unit, TimeRemainingColumn(), "left")
    shared_screen = prints_results and sys.stdout.isatty()
    with Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=shared_screen, speed_estimate_period=600
    ) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def print_diff(name: str, pairs: Iterable[Sequence[str]]) -> None:
    """Show each changed line before and after, with the differing characters coloured on a terminal."""
    from rapidfuzz.distance import Levenshtein
    from rich.console import Console
    from rich.text import Text

    console = Console(soft_wrap=True, highlight=False)
    console.print(Text(f"--- {name}\n+++ {name} (corrected)", "bold"))
    for old, new in pairs:
        before, after = Text("-" + old, "red"), Text("+" + new, "green")
        for tag, start, end, first, last in Levenshtein.opcodes(old, new).as_list():
            if tag != "equal":
                before.stylize("reverse", start + 1, end + 1)
                after.stylize("reverse", first + 1, last + 1)
        console.print(before, after, sep="\n")
