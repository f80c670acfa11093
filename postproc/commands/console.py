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
_SPEED_WINDOW_S = 600
"""The time left is estimated from this much of the past. Rich's own half minute may hold one page or none."""
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
"""With the marks that end a line or reverse the direction of the text."""

log = logging.getLogger("postproc")
"""Every module's logger in the package passes its messages on to this one."""


def _escaped(text: str) -> str:
    return _CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def printable(name: str) -> str:
    """Return a file's name for standard output. On a terminal, its control characters are escaped."""
    return _escaped(name) if sys.stdout.isatty() else name


class _ToStandardError(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        message = record.getMessage()
        if PIPED_FILE in message:  # The user knows nothing of the temporary file.
            piped = re.escape(os.path.join(tempfile.gettempdir(), "cjkpost-")) + r"\w+." + re.escape(PIPED_FILE)
            message = re.sub(piped, "standard input", message)
        label = "error: " if record.levelno >= logging.ERROR else ""
        # Looked up each time, since the progress bar puts a stream of its own there.
        print(f"cjkpost: {label}{_escaped(message)}", file=sys.stderr, flush=True)


def show_messages() -> None:
    log.addHandler(_ToStandardError())
    log.setLevel(logging.INFO)
    log.propagate = False


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], labels: int = 1) -> None:
    """Print aligned columns; the first `labels` of them are text, the others numbers."""
    from rich.cells import cell_len

    lines = [list(map(printable, line)) for line in (headings, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        cells = []
        for column, (cell, width) in enumerate(zip(line, widths, strict=True)):
            padding = " " * (width - cell_len(cell))  # A CJK character fills two cells, which `ljust` does not know.
            cells.append(cell + padding if column < labels else padding + cell)
        print("  ".join(cells).rstrip())


@contextmanager
def progress(unit: str) -> Iterator[Callable[[int, int], None]]:
    """Yield a function that takes what is done and the total: a bar on a terminal, a rare line in a log."""
    if not sys.stderr.isatty() or not log.isEnabledFor(logging.INFO):
        started = last_noted = time.monotonic()

        def note(done: int, total: int) -> None:
            nonlocal last_noted
            if done and time.monotonic() - last_noted > _LOG_EVERY_S:
                last_noted = time.monotonic()
                left = timedelta(seconds=round((last_noted - started) / done * (total - done)))
                log.info("%d of %d %s, %s left", done, total, unit, left)

        yield note
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    bar = Progress(
        *(BarColumn(), MofNCompleteColumn(), unit, TimeRemainingColumn(), "left"),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=sys.stdout.isatty(),  # Results that go to the same screen appear above the bar.
        speed_estimate_period=_SPEED_WINDOW_S,
        auto_refresh=False,  # That takes a thread, and then workers could not be forked.
    )
    with bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total, refresh=True)


def print_diff(name: str, pairs: Iterable[Sequence[str]]) -> None:
    """Show each changed line before and after, with the differing characters coloured on a terminal."""
    from rapidfuzz.distance import Levenshtein
    from rich.console import Console
    from rich.text import Text

    name = printable(name)
    console = Console(soft_wrap=True, highlight=False)
    console.print(Text(f"--- {name}\n+++ {name} (corrected)", "bold"))
    for old, new in pairs:
        before, after = Text("-" + old, "red"), Text("+" + new, "green")
        for tag, old_start, old_end, new_start, new_end in Levenshtein.opcodes(old, new).as_list():
            if tag != "equal":  # The sign in front shifts each place by one.
                before.stylize("reverse", old_start + 1, old_end + 1)
                after.stylize("reverse", new_start + 1, new_end + 1)
        console.print(before, after, sep="\n")
