"""Drives a job over its documents: hands out pages, stores their results and finishes documents in order."""

from __future__ import annotations

import logging
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from dictionaries.errors import CjkpostError, InputError, MissingDependencyError, UsageError
from postproc.batch.job import Failure, Job, Results, Task
from postproc.batch.plan import Item, shown_name
from postproc.batch.pools import Pool
from postproc.batch.state import ItemState, item_state
from spotter.images.passwords import current_password

_FATAL = {UsageError.exit_code: UsageError, MissingDependencyError.exit_code: MissingDependencyError}
"""These would fail every other page too."""

log = logging.getLogger(__name__)


@dataclass
class _Document:
    """An item on its way through the batch."""

    item: Item
    needed: list[list[bool]]
    """For each input, which of its pages need work."""
    state: ItemState = field(init=False)
    """Set when its turn comes, since that takes a digest of each input."""
    tasks: list[Task] = field(default_factory=list)
    """One for each page, needed or not. Filled only while it is its turn."""
    waiting: int = 0
    """The number of its tasks that are in the pool."""
    handed_out: bool = False
    """Whether the pool has had all its tasks."""
    failed: int = 0

    @property
    def needed_count(self) -> int:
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
    """`add` the items, then `run` them in a pool."""

    job: Job
    state_folder: Path
    report: Callable[[Item, str], None] = lambda item, summary: None
    """Gets each document's summary, in order, whether it was done now or in an earlier run."""
    progress: Callable[[int, int], None] = lambda done, total: None
    failures: list[str] = field(default_factory=list)
    resumed: int = 0
    """The number of pages that an earlier run had done."""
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
        self._total = sum(document.needed_count for document in self._documents)
        return self._total

    def run(self, pool: Pool) -> None:
        """Keep the pool full, and finish each document once it and all before it have their pages."""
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
            self._take_result(running.pop(ticket), result)

    def _pages_to_do(self, unfinished: deque[_Document]) -> Iterator[_Page]:
        """Yield the pages that no earlier run has done. Each document joins `unfinished` as its turn comes."""
        fingerprint, first_fingerprint = self.job.fingerprint(), self.job.first_fingerprint()
        for document in self._documents:
            item = document.item
            try:
                fingerprints = [fingerprint]
                if first_fingerprint and all(map(self.job.counts_pages_as_at_first, item.inputs)):
                    fingerprints.append(first_fingerprint)
                document.state = item_state(self.state_folder, item, fingerprints)
            except InputError as error:
                self.failures.append(str(error))
                self._total -= document.needed_count
                continue
            unfinished.append(document)
            document.tasks = [
                Task(path.absolute(), page, shown_name(path), current_password())
                for path, pages in zip(item.inputs, document.needed, strict=True)
                for page in range(len(pages))
            ]
            is_complete = document.state.summary() is not None
            for number, is_needed in enumerate(chain.from_iterable(document.needed)):
                if not is_needed:
                    continue
                if is_complete or self._has_usable_page(document.state, number):
                    self._total -= 1
                    self.resumed += 1
                else:
                    document.waiting += 1
                    yield _Page(document, number)
            document.handed_out = True

    def _has_usable_page(self, state: ItemState, number: int) -> bool:
        if (stored := state.page(number)) is not None and not self.job.can_use(stored):
            state.drop_page(number)
        return state.has_page(number)

    def _take_result(self, page: _Page, result: bytes | Failure) -> None:
        document, number = page
        document.waiting -= 1
        self._done += 1
        if isinstance(result, bytes):
            # If this fails the disk is full, and going on would only waste the night.
            document.state.store_page(number, result)
            log.debug("%s: done", document.place(number))
            return
        if result.exit_code in _FATAL:
            raise _FATAL[result.exit_code](result.message)
        document.failed += 1
        name = document.tasks[number].name
        if result.message.startswith(f"{name},"):  # It names its page or line already.
            self.failures.append(result.message)
        else:
            cause = result.message.removeprefix(f"{name}: ")
            self.failures.append(f"{document.place(number)}: {cause}")

    def _finish(self, document: _Document) -> None:
        """Write the document's output, unless an earlier run did or no page succeeded, and report it."""
        state, item = document.state, document.item
        tasks, document.tasks = document.tasks, []  # A batch of a million pages should not keep them.
        if document.failed and document.failed == document.needed_count:
            return
        if (summary := state.summary()) is None:
            try:
                summary = self._write(document, Results(tasks, state.page, len(tasks) - document.needed_count))
            except CjkpostError as error:
                self.failures.append(str(error))
                return
        # What went to standard output can be written again only from its pages.
        if not document.failed and (item.output or state.summary() is not None):
            state.drop_pages()
        self.report(item, summary)

    def _write(self, document: _Document, results: Results) -> str:
        """Have the job write its outputs, record them, and return its summary."""
        state, item = document.state, document.item
        state.forget_output()
        if item.output:  # Beforehand too, since the run may be killed just as the file appears.
            state.note_outputs(item.inputs, [item.output], written=False)
        outputs, summary = self.job.finish(item, results)
        if outputs:
            state.note_outputs(item.inputs, outputs, written=True)
            log.debug("wrote %s", ", ".join(map(str, outputs)))
            # Without a record, the next run does the failed pages and writes the output again.
            if not document.failed:
                state.complete(outputs, summary)
        return summary
