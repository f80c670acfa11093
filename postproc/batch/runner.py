"""Drives a job over its documents: hands out pages, stores their results and finishes documents in order."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from dictionaries.base.errors import CjkpostError, InputError, MissingDependencyError, UsageError
from postproc.batch.job import Failure, Job, Results, Task
from postproc.batch.plan import Item
from postproc.batch.pools import Pool
from postproc.batch.state import ItemState, item_state

_FATAL = {UsageError.exit_code: UsageError, MissingDependencyError.exit_code: MissingDependencyError}
"""These would fail every other page too."""


@dataclass
class _Document:
    item: Item
    needed: list[list[bool]]
    """For each input, which of its pages need work."""
    state: ItemState | None = None
    tasks: list[Task] = field(default_factory=list)
    waiting: int = 0
    handed_out: bool = False
    failed: int = 0

    @property
    def size(self) -> int:
        return sum(map(sum, self.needed))


@dataclass
class Batch:
    job: Job
    state_folder: Path
    report: Callable[[Item, str], None] = lambda item, summary: None
    """Gets each document's summary, in order, whether it was done now or in an earlier run."""
    progress: Callable[[int, int], None] = lambda done, total: None
    failures: list[str] = field(default_factory=list)
    resumed: int = 0
    _documents: list[_Document] = field(default_factory=list)
    _done: int = 0
    _total: int = 0

    def add(self, items: list[Item]) -> int:
        """Count the items' pages, and return the number that need work."""
        for item in items:
            needed = {}
            for path in item.inputs:
                try:
                    needed[path] = self.job.pages(path)
                except InputError as error:
                    self.failures.append(str(error))
            if needed:
                self._documents.append(_Document(Item(tuple(needed), item.output), list(needed.values())))
        self._total = sum(document.size for document in self._documents)
        return self._total

    def run(self, pool: Pool) -> None:
        unfinished: deque[_Document] = deque()
        running: dict[int, tuple[_Document, int]] = {}
        supply = enumerate(self._pages_to_do(unfinished))
        while True:
            while len(running) < pool.capacity and (following := next(supply, None)):
                ticket, (document, number) = following
                running[ticket] = document, number
                pool.submit(ticket, document.tasks[number])
            while unfinished and unfinished[0].handed_out and not unfinished[0].waiting:
                self._finish(unfinished.popleft())
            self.progress(self._done, self._total)
            if not running:
                return
            ticket, result = pool.collect()
            self._store(*running.pop(ticket), result)

    def _pages_to_do(self, unfinished: deque[_Document]) -> Iterator[tuple[_Document, int]]:
        fingerprint = self.job.fingerprint()
        for document in self._documents:
            try:
                state = document.state = item_state(self.state_folder, document.item, fingerprint)
            except InputError as error:
                self.failures.append(str(error))
                self._total -= document.size
                continue
            unfinished.append(document)
            pages = list(zip(document.item.inputs, document.needed, strict=True))
            document.tasks = [Task(path.absolute(), page, str(path)) for path, own in pages for page in range(len(own))]
            complete = state.summary() is not None
            for number in (number for number, needed in enumerate(flag for _, own in pages for flag in own) if needed):
                if complete or state.has_page(number):
                    self._total, self.resumed = self._total - 1, self.resumed + 1
                else:
                    document.waiting += 1
                    yield document, number
            document.handed_out = True

    def _store(self, document: _Document, number: int, result: bytes | Failure) -> None:
        document.waiting, self._done = document.waiting - 1, self._done + 1
        if isinstance(result, bytes) and document.state:
            # If this fails the disk is full, and going on would only waste the night.
            document.state.store_page(number, result)
        elif isinstance(result, Failure):
            if result.exit_code in _FATAL:
                raise _FATAL[result.exit_code](result.message)
            task = document.tasks[number]
            place = task.name + f", page {task.page + 1}" * (len(document.tasks) > len(document.item.inputs))
            named = result.message.startswith(f"{task.name},")
            self.failures.append(
                result.message if named else f"{place}: {result.message.removeprefix(task.name + ': ')}"
            )
            document.failed += 1

    def _finish(self, document: _Document) -> None:
        state, tasks, document.tasks = document.state, document.tasks, []
        if state is None or (document.failed and document.failed == document.size):
            return
        if (summary := state.summary()) is None:
            state.forget_output()
            results = Results(
                tasks, lambda number: state.page(number) if state.has_page(number) else None, len(tasks) - document.size
            )
            try:
                outputs, summary = self.job.finish(document.item, results)
            except CjkpostError as error:
                self.failures.append(str(error))
                return
            # Without a record, the next run does the failed pages and writes the output again.
            if outputs and not document.failed:
                state.complete(outputs, summary)
        if not document.failed and (document.item.output or state.summary() is not None):
            state.drop_pages()
        self.report(document.item, summary)
