"""Runs a batch for a command: chooses its state folder and workers, shows progress and lists the failures."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

import typer

from dictionaries.language.profiles import PROFILES
from postproc.batch.job import Job
from postproc.batch.plan import Destination, Item
from postproc.batch.pools import open_pool
from postproc.batch.runner import Batch
from postproc.commands.console import progress, warn


@dataclass(frozen=True)
class Run:
    jobs: int | None = None
    scheduler: str | None = None
    state: Path | None = None
    destination: Destination = field(default_factory=Destination)

    def __call__(
        self, job: Job, items: list[Item], report: Callable[[Item, str], None], inline_if_one: bool = False
    ) -> list[str]:
        """Return the failures, for `conclude` once all else is written."""
        file, folder = self.destination.file, self.destination.folder
        beside = (
            file.with_name(f".{file.name[-60:]}.cjkpost") if file and (file.is_file() or not file.exists()) else None
        )
        with ExitStack() as stack:
            kept = self.state or (folder / ".cjkpost" if folder else beside)
            batch = Batch(
                job, kept or Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="cjkpost-"))), report
            )
            total = batch.add(items)
            cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
            batch.progress = stack.enter_context(progress(job.unit, prints_results=True))
            try:
                batch.run(
                    stack.enter_context(
                        open_pool(job, 0 if inline_if_one and total == 1 else self.jobs or cores, self.scheduler)
                    )
                )
            except BaseException as error:
                for failure in batch.failures:
                    warn(f"error: {failure}")
                if isinstance(error, KeyboardInterrupt):
                    warn("stopped" + ("; the same command resumes" if kept else ""))
                raise
        if beside and kept is beside and not (batch.failures and any(beside.glob("*.pages/*/*"))):
            shutil.rmtree(beside, ignore_errors=True)
        if batch.resumed:
            warn(f"{batch.resumed} {job.unit} were done already")
        return batch.failures


def conclude(failures: list[str]) -> None:
    for failure in failures:
        warn(f"error: {failure}")
    if failures:
        raise typer.Exit(1)


def announce_language(name: object, lang: str | None) -> None:
    if lang:
        warn(f"{name}: detected {lang} ({PROFILES[lang].title})")
