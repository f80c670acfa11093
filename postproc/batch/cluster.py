"""Runs a job's pages on Dask distributed. Workers read the inputs themselves, at the same paths."""

from __future__ import annotations

import logging
import time
from queue import Empty, SimpleQueue
from typing import Any

from dictionaries.errors import CjkpostError, MissingDependencyError, UsageError
from postproc.batch.job import Failure, Job, Outcome, Task
from postproc.batch.process import limit_threads
from postproc.batch.time_limits import attempt_within
from postproc.version import __version__

_CONNECT_S = 15
_LOOK_EVERY_S = 2
"""How often the scheduler is asked which workers it has."""
_REMIND_EVERY_S = 60
"""How often the user is told that it has none."""
_TASKS_A_THREAD = 2
"""One runs while the next is on its way."""
_TLS_ADVICE = (
    "tls:// needs certificates: set distributed.comm.tls.ca-file, .client.cert and .client.key in Dask's configuration"
)

log = logging.getLogger(__name__)


def _hold_on_worker(job: Job) -> Job:
    limit_threads()
    return job


def _attempt_on_worker(job: Job, task: Task, timeout_s: float, wanted_version: str) -> bytes | Failure:
    if __version__ != wanted_version:  # It joined after the last look at the workers.
        message = f"a Dask worker has cjkpost {__version__}, and not {wanted_version}: install the same on all"
        return Failure(message, MissingDependencyError.exit_code)
    return attempt_within(job, task, timeout_s)


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError as error:
        raise MissingDependencyError("--scheduler needs Dask: install cjkpost with the extra [dask]") from error
    try:
        security: Any = None
        if address.startswith("tls://"):
            security = distributed.Security(require_encryption=True)  # type: ignore[no-untyped-call]
            if not (security.tls_ca_file and security.tls_client_cert):
                raise UsageError(f"{address}: {_TLS_ADVICE}")
        return distributed.Client(address, timeout=_CONNECT_S, set_as_default=False, security=security)  # type: ignore[no-untyped-call]
    except UsageError:  # It is a ValueError too.
        raise
    except (OSError, ValueError, TypeError, RuntimeError, ImportError) as error:
        raise CjkpostError(f"{address}: no Dask scheduler answers there ({error})") from error


class DaskPool:
    """A `Pool` whose capacity follows the size of the cluster."""

    def __init__(self, job: Job, address: str, timeout_s: float = 0) -> None:
        self._client, self._address, self._timeout_s = _connect(address), address, timeout_s
        self._tickets: dict[Any, int] = {}
        self._ended: SimpleQueue[Any] = SimpleQueue()
        self._checked_workers: set[str] = set()
        self._next_look = self._next_reminder = 0.0
        self.capacity = _TASKS_A_THREAD
        try:
            self._look_at_workers()
        except BaseException:
            self.close()
            raise
        # As a task's result the job reaches each worker once, and is made again if its holder dies.
        self._job = self._client.submit(_hold_on_worker, job, pure=False)

    def submit(self, ticket: int, task: Task) -> None:
        future = self._client.submit(_attempt_on_worker, self._job, task, self._timeout_s, __version__, pure=False)
        self._tickets[future] = ticket
        future.add_done_callback(self._ended.put)

    def collect(self) -> Outcome:
        future = self._next_ended()
        ticket = self._tickets.pop(future)
        try:
            return Outcome(ticket, future.result())
        except Exception as error:  # Dask gives up on a page that has killed several workers.
            self._look_at_workers()
            return Outcome(ticket, Failure(f"the cluster could not do it: {type(error).__name__}: {error}"))

    def close(self) -> None:
        self._client.close()

    def _next_ended(self) -> Any:
        while True:
            if time.monotonic() >= self._next_look:
                self._look_at_workers()
            try:
                return self._ended.get(timeout=_LOOK_EVERY_S)
            except Empty:
                continue

    def _look_at_workers(self) -> None:
        """Follow the cluster's size, say so if it is empty, and refuse newcomers with another release."""
        gone = CjkpostError("the Dask scheduler is gone; run the same command again to resume")
        if self._client.status != "running":
            raise gone
        try:
            threads_by_worker = self._client.nthreads()
            self._check_releases(sorted(threads_by_worker.keys() - self._checked_workers))
        except OSError as error:
            raise gone from error
        self.capacity = _TASKS_A_THREAD * max(1, sum(threads_by_worker.values()))
        self._next_look = time.monotonic() + _LOOK_EVERY_S
        # Waiting is right, since a cluster may start its workers only once there are tasks.
        if not threads_by_worker and time.monotonic() >= self._next_reminder:
            log.warning("%s has no workers; waiting for one: dask worker %s", self._address, self._address)
            self._next_reminder = time.monotonic() + _REMIND_EVERY_S

    def _check_releases(self, workers: list[str]) -> None:
        # A local function travels as code, so it runs on a worker with any release of cjkpost, or with none.
        def release() -> str:
            try:
                from postproc.version import SOFTWARE
            except ImportError:
                return "no cjkpost"
            return SOFTWARE

        # A worker that has just died does not answer, and needs no check.
        answers = self._client.run(release, workers=workers, on_error="ignore") if workers else {}
        for worker, found in answers.items():
            if found != release():
                raise MissingDependencyError(
                    f"the Dask worker {worker} has {found}, and this machine {release()}: install the same on all"
                )
        self._checked_workers.update(answers)
