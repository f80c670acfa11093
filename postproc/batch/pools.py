"""Where the work runs: in this process, in local workers, or on a Dask cluster."""

from __future__ import annotations

import multiprocessing
import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Protocol

from postproc.batch.job import Failure, Job, Task, attempt
from postproc.batch.process import skip_pandas


class Pool(Protocol):
    @property
    def capacity(self) -> int:
        """How many tasks may be under way."""

    def submit(self, ticket: int, task: Task) -> None: ...

    def collect(self) -> tuple[int, bytes | Failure]:
        """Wait for any task to end; return its ticket and its result."""

    def close(self) -> None: ...


class InlinePool:
    """For work that starts no other program and is too short to be worth a worker."""

    capacity = 1

    def __init__(self, job: Job) -> None:
        self._job = job
        self._waiting: list[tuple[int, Task]] = []

    def submit(self, ticket: int, task: Task) -> None:
        self._waiting.append((ticket, task))

    def collect(self) -> tuple[int, bytes | Failure]:
        ticket, task = self._waiting.pop()
        return ticket, attempt(self._job, task)

    def close(self) -> None:
        self._waiting.clear()


class LocalPool:
    """One pipe for each worker. The standard pools fail every pending task when one worker dies."""

    def __init__(self, job: Job, size: int) -> None:
        self.capacity, self._job = size, job
        self._workers: dict[Connection, tuple[BaseProcess, str]] = {}
        self._busy: dict[Connection, int] = {}

    def submit(self, ticket: int, task: Task) -> None:
        for dead in [
            pipe for pipe, (process, _) in self._workers.items() if pipe not in self._busy and not process.is_alive()
        ]:
            self._stop(dead)
        pipe = next((pipe for pipe in self._workers if pipe not in self._busy), None) or self._start()
        self._busy[pipe] = ticket
        with suppress(OSError):  # If it has just died, `collect` finds that out.
            pipe.send(task)

    def collect(self) -> tuple[int, bytes | Failure]:
        ready = wait(list(self._busy))
        pipe = next(own for own in self._busy if own in ready)
        ticket = self._busy.pop(pipe)
        try:
            return ticket, pipe.recv()
        except (EOFError, OSError):
            return ticket, Failure(f"its worker died with status {self._stop(pipe)}")

    def close(self) -> None:
        for pipe in list(self._workers):
            self._stop(pipe)

    def _start(self) -> Connection:
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        scratch = tempfile.mkdtemp(prefix="cjkpost-")
        process = context.Process(target=_serve, args=(theirs, scratch), daemon=True)
        # A worker inherits this, so that Ctrl-C during its start-up prints no traceback.
        handler = (
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            if threading.current_thread() is threading.main_thread()
            else None
        )
        try:
            process.start()
        finally:
            if handler:
                signal.signal(signal.SIGINT, handler)
        theirs.close()
        self._workers[ours] = process, scratch
        with suppress(OSError):
            ours.send(self._job)
        return ours

    def _stop(self, pipe: Connection) -> int | None:
        process, scratch = self._workers.pop(pipe)
        if process.pid and hasattr(os, "killpg"):
            with suppress(OSError):
                os.killpg(process.pid, signal.SIGKILL)
        process.kill()
        process.join()
        pipe.close()
        shutil.rmtree(scratch, ignore_errors=True)
        return process.exitcode


def _serve(pipe: Connection, scratch: str) -> None:
    if hasattr(os, "setpgid"):
        os.setpgid(0, 0)  # The worker and its Tesseract can then be stopped together.
    tempfile.tempdir = scratch
    skip_pandas()
    threading.Thread(target=_follow_parent, args=(scratch,), daemon=True).start()
    with suppress(EOFError, OSError):
        job = pipe.recv()
        while True:
            pipe.send(attempt(job, pipe.recv()))
    _follow_parent(scratch)


def _follow_parent(scratch: str) -> None:
    """End this worker and its children once the main process is gone, even if that was killed outright."""
    if parent := multiprocessing.parent_process():
        parent.join()
    shutil.rmtree(scratch, ignore_errors=True)
    if hasattr(os, "killpg"):
        os.killpg(0, signal.SIGKILL)
    os._exit(1)


@contextmanager
def open_pool(job: Job, size: int, scheduler: str | None) -> Iterator[Pool]:
    """A size of 0 runs the work in this process."""
    pool: Pool
    if scheduler:
        from postproc.batch.cluster import DaskPool

        pool = DaskPool(job, scheduler)
    else:
        pool = LocalPool(job, size) if size else InlinePool(job)
    try:
        yield pool
    finally:
        pool.close()
