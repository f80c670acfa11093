"""Runs a job's pages on Dask distributed. Workers read the inputs themselves, at the same paths."""

from __future__ import annotations

from typing import Any

from dictionaries.base.errors import CjkpostError, MissingDependencyError
from postproc.batch.job import Failure, Job, Task, attempt
from postproc.batch.process import limit_threads

_CONNECT_S = 15


def _held(job: Job) -> Job:
    limit_threads()
    return job


class DaskPool:
    def __init__(self, job: Job, address: str) -> None:
        try:
            import distributed
        except ImportError as error:
            raise MissingDependencyError("--scheduler needs Dask: install cjkpost with the extra [dask]") from error
        try:
            self._client: Any = distributed.Client(address, timeout=_CONNECT_S, set_as_default=False)  # type: ignore[no-untyped-call]
        except (OSError, ValueError) as error:
            raise CjkpostError(f"{address}: no Dask scheduler answers there ({error})") from error
        # As a task's result the job reaches each worker once, and is made again if its holder dies.
        self._job = self._client.submit(_held, job, pure=False)
        self._running: Any = distributed.as_completed(loop=self._client.loop)  # type: ignore[no-untyped-call]
        self._tickets: dict[Any, int] = {}
        self.capacity = 2

    def submit(self, ticket: int, task: Task) -> None:
        if ticket % 16 == 0:
            self.capacity = 2 * max(1, sum(self._client.nthreads().values()))
        future = self._client.submit(attempt, self._job, task, pure=False)
        self._tickets[future] = ticket
        self._running.add(future)

    def collect(self) -> tuple[int, bytes | Failure]:
        future = next(self._running)
        ticket = self._tickets.pop(future)
        try:
            return ticket, future.result()
        except Exception as error:  # Dask gives up on a page that has killed several workers.
            if self._client.status != "running":
                raise CjkpostError("the Dask scheduler is gone; run the same command again to resume") from error
            return ticket, Failure(f"the cluster could not do it: {type(error).__name__}: {error}")

    def close(self) -> None:
        self._client.close()
