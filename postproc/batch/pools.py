"""Where the work runs: in this process, in local workers, or on a Dask cluster."""

from __future__ import annotations

import logging
import math
import multiprocessing
import os
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Protocol

from postproc.batch.job import Failure, Job, Outcome, Task, attempt, timed_out
from postproc.batch.process import skip_pandas
from postproc.batch.time_limits import attempt_within

_MOST_WORKERS_ON_WINDOWS = 61
"""Windows waits on 64 handles at most, and Python needs three of them."""
_STARTED = "started"
"""A worker's word that it has taken up its task, so that its own start-up does not count against the page."""
_LONGEST_WAIT_S = 3600.0
"""The system's wait takes no endless time, so a long one is made in parts."""

log = logging.getLogger(__name__)


class Pool(Protocol):
    """Tasks go in with a ticket, a number of the caller's choice, and their outcomes come back in any order."""

    @property
    def capacity(self) -> int:
        """How many tasks may be under way."""

    def submit(self, ticket: int, task: Task) -> None: ...

    def collect(self) -> Outcome:
        """Wait for any task to end."""

    def close(self) -> None: ...


class InlinePool:
    """For work that starts no other program and is too short to be worth a worker."""

    capacity = 1

    def __init__(self, job: Job, timeout_s: float = 0) -> None:
        self._job, self._timeout_s = job, timeout_s
        self._waiting: list[tuple[int, Task]] = []

    def submit(self, ticket: int, task: Task) -> None:
        self._waiting.append((ticket, task))

    def collect(self) -> Outcome:
        ticket, task = self._waiting.pop()
        return Outcome(ticket, attempt_within(self._job, task, self._timeout_s))

    def close(self) -> None:
        self._waiting.clear()


@dataclass
class _Worker:
    process: BaseProcess
    pipe: Connection
    scratch: str
    """Its folder for temporary files, which is removed even if it is killed."""


@dataclass
class _Assignment:
    worker: _Worker
    ticket: int
    deadline: float = math.inf


class LocalPool:
    """One pipe for each worker.

    The standard pools fail every pending task when one worker dies. Pebble's does not, but in a trial it left a
    timed-out task's child process running, and so would leave each hung Tesseract.
    """

    def __init__(self, job: Job, size: int, timeout_s: float = 0) -> None:
        if sys.platform == "win32" and size > _MOST_WORKERS_ON_WINDOWS:
            log.warning("using %d workers, the most that Windows allows, and not %d", _MOST_WORKERS_ON_WINDOWS, size)
            size = _MOST_WORKERS_ON_WINDOWS
        self.capacity, self._job, self._timeout_s = size, job, timeout_s
        self._idle: list[_Worker] = []
        self._busy: dict[Connection, _Assignment] = {}

    def submit(self, ticket: int, task: Task) -> None:
        """Give the task to an idle worker, or to a new one: workers start only when there is work for them."""
        while self._idle and not self._idle[-1].process.is_alive():
            _stop(self._idle.pop())
        is_new = not self._idle
        with _stop_signals_held():
            worker = _start() if is_new else self._idle.pop()
            self._busy[worker.pipe] = _Assignment(worker, ticket)
        with suppress(OSError):  # If it has just died, `collect` finds that out.
            if is_new:
                worker.pipe.send(self._job)
            worker.pipe.send(task)

    def collect(self) -> Outcome:
        while True:
            first_due = min(self._busy.values(), key=lambda assignment: assignment.deadline)
            time_left_s = max(first_due.deadline - time.monotonic(), 0)
            ready = wait(list(self._busy), min(time_left_s, _LONGEST_WAIT_S))
            if first_due.deadline <= time.monotonic() and first_due.worker.pipe not in ready:
                _stop(self._busy.pop(first_due.worker.pipe).worker)
                return Outcome(first_due.ticket, timed_out(self._timeout_s))
            for pipe in [pipe for pipe in self._busy if pipe in ready]:
                if outcome := self._receive(pipe):
                    return outcome

    def _receive(self, pipe: Connection) -> Outcome | None:
        """Take a worker's message. Return None if it only says that the work has started."""
        assignment = self._busy[pipe]
        try:
            message = pipe.recv()
        except (EOFError, OSError):
            status = _stop(self._busy.pop(pipe).worker)
            return Outcome(assignment.ticket, Failure(f"its worker died with status {status}"))
        if isinstance(message, str):  # `_STARTED`; a result is bytes or a failure.
            assignment.deadline = time.monotonic() + (self._timeout_s or math.inf)
            return None
        self._idle.append(self._busy.pop(pipe).worker)
        return Outcome(assignment.ticket, message)

    def close(self) -> None:
        while self._busy:
            _stop(self._busy.popitem()[1].worker)
        while self._idle:
            _stop(self._idle.pop())


def _can_fork() -> bool:
    """A forked worker need not import everything again, but it would inherit the held locks of any other thread."""
    try:
        return sys.platform == "linux" and len(os.listdir("/proc/self/task")) == 1
    except OSError:
        return False


@contextmanager
def _handled(number: signal.Signals, handler: Callable[..., None] | signal.Handlers) -> Iterator[None]:
    in_main_thread = threading.current_thread() is threading.main_thread()
    usual = signal.signal(number, handler) if in_main_thread else None
    try:
        yield
    finally:
        if usual is not None:
            signal.signal(number, usual)


@contextmanager
def _stop_signals_held() -> Iterator[None]:
    """Put Ctrl-C and `kill` off until the block ends. Within a fork they would print a traceback and be lost."""
    held: list[int] = []

    def hold(number: int, _: object) -> None:
        held.append(number)

    with _handled(signal.SIGINT, hold), _handled(signal.SIGTERM, hold):
        yield
    if held:
        signal.raise_signal(held[0])


def _start() -> _Worker:
    forks = _can_fork()
    context = multiprocessing.get_context("fork") if forks else multiprocessing.get_context("spawn")
    our_end, its_end = context.Pipe()
    scratch = tempfile.mkdtemp(prefix="cjkpost-")
    process = context.Process(target=_serve, args=(its_end, scratch), daemon=True)
    # A new interpreter inherits no handler, but it does inherit that Ctrl-C is ignored.
    with nullcontext() if forks else _handled(signal.SIGINT, signal.SIG_IGN):
        process.start()
    its_end.close()
    return _Worker(process, our_end, scratch)


def _stop(worker: _Worker) -> int | None:
    """End the worker and its children, and return its exit status."""
    if worker.process.pid and hasattr(os, "killpg"):
        with suppress(OSError):
            os.killpg(worker.process.pid, signal.SIGKILL)
    worker.process.kill()
    worker.process.join()
    worker.pipe.close()
    shutil.rmtree(worker.scratch, ignore_errors=True)
    return worker.process.exitcode


def _serve(pipe: Connection, scratch: str) -> None:
    """Be a worker: take the job, then its tasks one by one."""
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # A fork inherits the command's handlers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "setpgid"):
        os.setpgid(0, 0)  # The worker and its Tesseract can then be stopped together.
    tempfile.tempdir = scratch
    skip_pandas()
    threading.Thread(target=_follow_parent, args=(scratch,), daemon=True).start()
    with suppress(EOFError, OSError):
        job = pipe.recv()
        while True:
            task = pipe.recv()
            pipe.send(_STARTED)
            pipe.send(attempt(job, task))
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
def open_pool(job: Job, size: int, scheduler: str | None, timeout_s: float = 0) -> Iterator[Pool]:
    """A size of 0 runs the work in this process. The time limit is for all of one task's work; 0 is none."""
    pool: Pool
    if scheduler:
        from postproc.batch.cluster import DaskPool

        pool = DaskPool(job, scheduler, timeout_s)
    else:
        pool = LocalPool(job, size, timeout_s) if size else InlinePool(job, timeout_s)
    try:
        yield pool
    finally:
        pool.close()
