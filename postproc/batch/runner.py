"""Drives a job over its documents: hands out pages, stores their results and finishes documents in order."""

from __future__ import annotations

import logging
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from dictionaries.base.errors import CjkpostError, InputError, MissingDependencyError, UsageError
from dictionaries.base.passwords import current_password
from postproc.batch.job import Failure, Job, Results, Task
from postproc.batch.plan import Item, shown_name
from postproc.batch.pools import Pool
from postproc.batch.state import ItemState, item_state

_FATAL = {UsageError.exit_code: UsageError, MissingDependencyError.exit_code: MissingDependencyError}
"""These would fail every other page too."""

log = logging.getLogger(__name__)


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

    def place(self, number: int) -> str:
        """Name a task for messages."""
        task = self.tasks[number]
        return f"{task.name}, page {task.page + 1}" if len(self.tasks) > len(self.item.inputs) else task.name


class _Page(NamedTuple):
    document: _Document
    number: int
    """Among the document's tasks."""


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
        running: dict[int, _Page] = {}
        supply = enumerate(self._pages_to_do(unfinished))
        while True:
            while len(running) < pool.capacity and (following := next(supply, None)):
                ticket, page = following
                running[ticket] = page
                pool.submit(ticket, page.document.tasks[page.number])
            while unfinished and unfinished[0].handed_out and not unfinished[0].waiting:
                self._finish(unfinished.popleft())
            self.progress(self._done, self._total)
            if not running:
                return
            ticket, result = pool.collect()
            self._store(*running.pop(ticket), result)

    def _pages_to_do(self, unfinished: deque[_Document]) -> Iterator[_Page]:
        fingerprint, first_fingerprint = self.job.fingerprint(), self.job.first_fingerprint()
        for document in self._documents:
            item = document.item
            try:
                as_before = first_fingerprint and all(map(self.job.counts_pages_as_at_first, item.inputs))
                fingerprints = [fingerprint, first_fingerprint] if as_before else [fingerprint]
                state = document.state = item_state(self.state_folder, item, fingerprints)
            except InputError as error:
                self.failures.append(str(error))
                self._total -= document.size
                continue
            unfinished.append(document)
            document.tasks = [
                Task(path.absolute(), page, shown_name(path), current_password())
                for path, pages in zip(item.inputs, document.needed, strict=True)
                for page in range(len(pages))
            ]
            complete = state.summary() is not None
            for number, needed in enumerate(chain.from_iterable(document.needed)):
                if needed and (complete or self._has_usable_page(state, number)):
                    self._total, self.resumed = self._total - 1, self.resumed + 1
                elif needed:
                    document.waiting += 1
                    yield _Page(document, number)
            document.handed_out = True

    def _has_usable_page(self, state: ItemState, number: int) -> bool:
        if state.has_page(number) and not self.job.can_use(state.page(number)):
            state.drop_page(number)
        return state.has_page(number)

    def _store(self, document: _Document, number: int, result: bytes | Failure) -> None:
        document.waiting, self._done = document.waiting - 1, self._done + 1
        if isinstance(result, bytes) and document.state:
            # If this fails the disk is full, and going on would only waste the night.
            document.state.store_page(number, result)
            log.debug("%s: done", document.place(number))
        elif isinstance(result, Failure):
            if result.exit_code in _FATAL:
                raise _FATAL[result.exit_code](result.message)
            name = document.tasks[number].name
            names_its_place = result.message.startswith(f"{name},")
            cause = result.message.removeprefix(f"{name}: ")
            self.failures.append(result.message if names_its_place else f"{document.place(number)}: {cause}")
            document.failed += 1

    def _finish(self, document: _Document) -> None:
        state, item, tasks, document.tasks = document.state, document.item, document.tasks, []
        if state is None or (document.failed and document.failed == document.size):
            return
        if (summary := state.summary()) is None:
            state.forget_output()
            results = Results(
                tasks, lambda number: state.page(number) if state.has_page(number) else None, len(tasks) - document.size
            )
            try:
                if item.output:  # Beforehand too, since the run may be killed just as the file appears.
                    state.note_outputs(item.inputs, [item.output], written=False)
                outputs, summary = self.job.finish(item, results)
            except CjkpostError as error:
                self.failures.append(str(error))
                return
            if outputs:
                state.note_outputs(item.inputs, outputs, written=True)
                log.debug("wrote %s", ", ".join(map(str, outputs)))
            # Without a record, the next run does the failed pages and writes the output again.
            if outputs and not document.failed:
                state.complete(outputs, summary)
        if not document.failed and (item.output or state.summary() is not None):
            state.drop_pages()
        self.report(item, summary)
