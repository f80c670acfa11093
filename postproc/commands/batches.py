"""Runs a batch for a command: chooses its state folder and workers, shows progress and lists the failures."""

from __future__ import annotations

import os
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, field
from pathlib import Path

import typer

from dictionaries.errors import UsageError
from dictionaries.language.profiles import PROFILES
from postproc.batch.job import Job
from postproc.batch.locks import Locks
from postproc.batch.plan import PIPED_FILE, Destination, Item
from postproc.batch.pools import open_pool
from postproc.batch.runner import Batch
from postproc.batch.state import clear, holds_pages
from postproc.commands.console import log, progress

_WHOLE_STATE = ""
"""The name of the lock that a run holds throughout if it will clear the state folder. No document has it."""


@dataclass(frozen=True)
class Run:
    """How a batch is run, from the options of the same names. Call it with the job."""

    jobs: int | None = None
    scheduler: str | None = None
    state: Path | None = None
    destination: Destination = field(default_factory=Destination)
    timeout_s: float = 0
    """For all the work on one page; 0 is no limit."""

    def __call__(
        self, job: Job, items: list[Item], report: Callable[[Item, str], None], inline_if_one: bool = False
    ) -> list[str]:
        """Return the failures, for `conclude` once all else is written.

        `report` gets each document's summary. With `inline_if_one`, a single task runs without a worker.
        """
        if self.scheduler and any(path.name == PIPED_FILE for item in items for path in item.inputs):
            raise UsageError("a cluster's workers cannot read standard input: save it on shared storage")
        started = time.monotonic()
        lasting_state = self.state or self.destination.state_folder
        with ExitStack() as stack:
            state_folder = lasting_state or Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="cjkpost-")))
            if lasting_state and not self.state:
                stack.callback(_remove_if_empty, lasting_state)
            locks = stack.enter_context(closing(Locks(state_folder)))
            # One output file needs no state once it is whole, unless the next run must tell it from the inputs.
            is_passing = self.destination.file and not self.state and not self.destination.among_inputs
            if is_passing:
                locks.acquire(_WHOLE_STATE, self.destination.file)
            batch = Batch(job, state_folder, locks, report)
            total = batch.add(items)
            workers = 0 if inline_if_one and total == 1 else self.jobs or cores()
            log.debug("%d %s; workers: %s", total, job.unit, self.scheduler or max(1, min(workers, total)))
            try:
                with progress(job.unit) as show, open_pool(job, workers, self.scheduler, self.timeout_s) as pool:
                    batch.run(pool, show)
            except BaseException as error:
                for failure in [*batch.failures, *batch.unfinished_failures()]:
                    log.error("%s", failure)
                if isinstance(error, KeyboardInterrupt):
                    log.warning("stopped; the same command resumes" if lasting_state else "stopped")
                raise
            if is_passing and not (batch.failures and holds_pages(state_folder)):
                clear(state_folder)
        if batch.resumed:
            log.info("%d %s were done already", batch.resumed, job.unit)
        log.debug("finished in %.1f seconds", time.monotonic() - started)
        return batch.failures


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def cores() -> int:
    """A container may allow fewer than the machine has."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def conclude(failures: list[str]) -> None:
    """List the failures, and end the command with exit code 1 if there are any."""
    for failure in failures:
        log.error("%s", failure)
    if failures:
        raise typer.Exit(1)


def announce_language(name: object, lang: str | None) -> None:
    if lang:
        log.info("%s: detected %s (%s)", name, lang, PROFILES[lang].title)
