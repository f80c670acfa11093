"""Drives a job over its documents: hands out pages, stores their results and finishes documents in order."""

from __future__ import annotations

import logging
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import NamedTuple

from dictionaries.errors import CjkpostError, InputError, MissingDependencyError, UsageError
from postproc.batch.job import Failure, Job, Results, Task
from postproc.batch.locks import Locks
from postproc.batch.plan import Item, shown_name
from postproc.batch.pools import Pool
from postproc.batch.snapshots import InputChangedError, SizeAndTime, Snapshot, size_and_time
from postproc.batch.state import ItemState, item_state, state_name
from spotter.images.passwords import current_password

_FATAL = {UsageError.exit_code: UsageError, MissingDependencyError.exit_code: MissingDependencyError}
"""These would fail every other page too."""
_MOST_READINGS = 3
"""A file that changes during each of so many readings is still being written, and is left to the next run."""

log = logging.getLogger(__name__)


class _Count(NamedTuple):
    """What was found when a file's pages were counted."""

    size_and_time: SizeAndTime
    needed: list[bool]
    """Which of its pages need work."""
    error: str = ""


@dataclass
class _Reading:
    """One attempt at a document, from when its turn comes."""

    item: Item
    """Without the inputs that cannot be read."""
    snapshot: Snapshot
    state: ItemState
    tasks: list[Task]
    """One for each page, needed or not."""
    needed: list[int]
    """The numbers of the tasks that need work."""
    number: int
    """From 1."""
    waiting: int = 0
    """The number of its tasks that have no result yet."""
    resumed: int = 0
    failures: dict[int, str] = field(default_factory=dict)
    has_changed: bool = False

    def place(self, number: int) -> str:
        """Name a task for messages."""
        task = self.tasks[number]
        return f"{task.name}, page {task.page + 1}" if len(self.tasks) > len(self.item.inputs) else task.name


@dataclass
class _Document:
    """An item on its way through the batch."""

    item: Item
    counts: dict[Path, _Count] = field(default_factory=dict)
    reading: _Reading | None = None
    """None before its turn, and if none of its files can be read."""

    @property
    def needed_count(self) -> int:
        return sum(sum(counted.needed) for counted in self.counts.values())

    @property
    def errors(self) -> list[str]:
        return [counted.error for counted in self.counts.values() if counted.error]


class _Page(NamedTuple):
    reading: _Reading
    number: int
    """Among the reading's tasks."""


class Batch:
    """`add` the items, then `run` them in a pool.

    A document's state is locked from its turn until it is finished. Its output is written only if all its pages
    come from the bytes that its files still hold; otherwise it is read again.
    """

    def __init__(self, job: Job, state_folder: Path, locks: Locks, report: Callable[[Item, str], None]) -> None:
        """`report` gets each document's summary, in order, whether it was done now or in an earlier run."""
        self._job, self._state_folder, self._locks, self._report = job, state_folder, locks, report
        self._fingerprint, self._first_fingerprint = job.fingerprint(), job.first_fingerprint()
        self.failures: list[str] = []
        self.resumed = 0
        """The number of pages that an earlier run had done."""
        self._queued: deque[_Document] = deque()
        self._started: deque[_Document] = deque()
        self._pages_to_do: deque[_Page] = deque()
        self._done = self._total = 0

    def add(self, items: list[Item]) -> int:
        """Count the items' pages, and return the number that need work."""
        for item in items:
            self._queued.append(document := _Document(item))
            self._count_pages(document)
        return self._total

    def run(self, pool: Pool, progress: Callable[[int, int], None]) -> None:
        """Keep the pool full, and finish each document once it and all before it have their pages."""
        running: dict[int, _Page] = {}
        tickets = count()
        while self._queued or self._started:
            while len(running) < pool.capacity and self._pages_to_do:
                running[ticket := next(tickets)] = page = self._pages_to_do.popleft()
                pool.submit(ticket, page.reading.tasks[page.number])
            if self._finish_first() or (len(running) < pool.capacity and self._start_next()):
                continue
            progress(self._done, self._total)
            ticket, result = pool.collect()
            self._take_result(running.pop(ticket), result)

    def unfinished_failures(self) -> list[str]:
        """Return the failures of the documents that a stopped run did not finish."""
        documents = [*self._started, *self._queued]
        pages = [failure for each in documents if each.reading for failure in each.reading.failures.values()]
        return pages + [error for document in documents for error in document.errors]

    def _count_pages(self, document: _Document) -> None:
        """Count the pages of those files that have changed since they were last counted."""
        self._total -= document.needed_count
        for path in document.item.inputs:
            now = size_and_time(path)
            if path not in document.counts or document.counts[path].size_and_time != now:
                try:
                    document.counts[path] = _Count(now, self._job.pages(path))
                except InputError as error:
                    document.counts[path] = _Count(now, [], str(error))
        self._total += document.needed_count

    def _start_next(self) -> bool:
        """Give the next document its turn. Return False if there is none, or if it must wait for another run."""
        if not self._queued:
            return False
        item = self._queued[0].item
        name = state_name(self._state_folder, item)
        if not self._started:  # Two runs that waited while they held locks could wait for each other.
            self._locks.acquire(name, item.output or item.inputs[0])
        elif not self._locks.try_acquire(name):
            return False
        self._started.append(document := self._queued.popleft())
        self._start_reading(document, 1)
        return True

    def _start_reading(self, document: _Document, number: int) -> None:
        """Queue the document's pages that no earlier run has done."""
        self._count_pages(document)
        try:
            document.reading = reading = self._new_reading(document, number)
        except InputError as error:
            document.reading = None
            self.failures.append(str(error))
            self._total -= document.needed_count
            return
        if reading is None:
            return
        is_complete = reading.state.summary() is not None
        for page in reading.needed:
            if is_complete or self._has_usable_page(reading.state, page):
                reading.resumed += 1
            else:
                reading.waiting += 1
                self._pages_to_do.append(_Page(reading, page))
        self._total -= reading.resumed

    def _new_reading(self, document: _Document, number: int) -> _Reading | None:
        counts = {path: counted for path, counted in document.counts.items() if not counted.error}
        if not counts:
            return None
        item = Item(tuple(counts), document.item.output)
        further = {path: size_and_time(path) for path in self._job.further_inputs(item)}
        snapshot = Snapshot({path: counted.size_and_time for path, counted in counts.items()} | further)
        fingerprints = [self._fingerprint]
        if self._first_fingerprint and all(map(self._job.counts_pages_as_at_first, item.inputs)):
            fingerprints.append(self._first_fingerprint)
        state = item_state(self._state_folder, item, list(snapshot.digests.values()), fingerprints)
        tasks = [
            Task(path.absolute(), page, shown_name(path), current_password(), item.output and item.output.absolute())
            for path, counted in counts.items()
            for page in range(len(counted.needed))
        ]
        needs = (is_needed for counted in counts.values() for is_needed in counted.needed)
        return _Reading(item, snapshot, state, tasks, [page for page, need in enumerate(needs) if need], number)

    def _has_usable_page(self, state: ItemState, number: int) -> bool:
        if (stored := state.page(number)) is not None and not self._job.can_use(stored):
            state.drop_page(number)
        return state.has_page(number)

    def _take_result(self, page: _Page, result: bytes | Failure) -> None:
        reading, number = page
        task = reading.tasks[number]
        reading.waiting -= 1
        self._done += 1
        if reading.has_changed or reading.snapshot.looks_changed(task.path):
            reading.has_changed = True
            self._give_up_pages(reading)
        elif isinstance(result, bytes):
            # If this fails the disk is full, and going on would only waste the night.
            reading.state.store_page(number, result)
            log.debug("%s: done", reading.place(number))
        elif result.exit_code in _FATAL:
            raise _FATAL[result.exit_code](result.message)
        elif result.message.startswith(f"{task.name},"):  # It names its page or line already.
            reading.failures[number] = result.message
        else:
            reading.failures[number] = f"{reading.place(number)}: {result.message.removeprefix(f'{task.name}: ')}"

    def _give_up_pages(self, reading: _Reading) -> None:
        others = deque(page for page in self._pages_to_do if page.reading is not reading)
        given_up = len(self._pages_to_do) - len(others)
        self._pages_to_do = others
        reading.waiting -= given_up
        self._total -= given_up

    def _finish_first(self) -> bool:
        """Finish the first document or begin it anew. Return False if it still waits for pages."""
        if not self._started:
            return False
        document = self._started[0]
        if reading := document.reading:
            if reading.waiting:
                return False
            try:
                self._finish(reading)
            except InputChangedError as error:
                if self._may_read_again(reading, error):
                    self._total += document.needed_count  # Its pages count a second time.
                    self._start_reading(document, reading.number + 1)
                    return True
        self.failures += document.errors
        self._locks.release(state_name(self._state_folder, self._started.popleft().item))
        return True

    def _may_read_again(self, reading: _Reading, error: InputChangedError) -> bool:
        reading.state.drop_pages()
        if reading.item.output in reading.item.inputs:
            self.failures.append(f"{error}, so it is left as it now is: run the command again")
        elif reading.number == _MOST_READINGS:
            self.failures.append(f"{error}, {_MOST_READINGS} times: run the command again once it is complete")
        else:
            log.info("%s, and is read again", error)
            return True
        return False

    def _finish(self, reading: _Reading) -> None:
        """Write the document's output, unless an earlier run did or no page succeeded, and report it."""
        state, item = reading.state, reading.item
        summary = state.summary()
        if summary is None:
            reading.snapshot.check()
        if reading.has_changed:  # It has changed back since.
            raise InputChangedError(item.inputs[0])
        try:
            if summary is None and not (reading.failures and len(reading.failures) == len(reading.needed)):
                summary = self._write(reading)
        except InputChangedError:
            raise
        except CjkpostError as error:
            reading.snapshot.check()  # A file that has changed explains any error.
            self.failures.append(str(error))
        self.failures += reading.failures.values()
        self.resumed += reading.resumed
        if summary is None:
            return
        # What went to standard output can be written again only from its pages.
        if not reading.failures and (item.output or state.summary() is not None):
            state.drop_pages()
        self._report(item, summary)

    def _write(self, reading: _Reading) -> str:
        """Have the job write its outputs, record them, and return its summary."""
        state, item, snapshot = reading.state, reading.item, reading.snapshot
        expected = {number for number in reading.needed if number not in reading.failures}

        def load(number: int) -> bytes | None:
            if (result := state.page(number)) is None and number in expected:
                raise InputError(
                    f"{reading.place(number)}: its result is gone from {self._state_folder}: run the command again"
                )
            return result

        state.forget_output()
        if item.output:  # Beforehand too, since the run may be killed just as a file appears.
            state.note_outputs(item.inputs, self._job.outputs(item), written=False)
        digests = [snapshot.digests[path] for path in item.inputs]
        outputs, summary = self._job.finish(item, Results(reading.tasks, load, digests, snapshot.check))
        if outputs:
            state.note_outputs(item.inputs, outputs, written=True)
            log.debug("wrote %s", ", ".join(map(str, outputs)))
            # Without a record, the next run does the failed pages and writes the output again.
            if not reading.failures:
                state.complete(outputs, summary)
        return summary
