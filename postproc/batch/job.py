"""What a kind of batch must supply: work for one page, and the assembly of a document."""

from __future__ import annotations

import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, NamedTuple

from dictionaries.errors import CjkpostError
from dictionaries.files import atomic_output
from postproc.batch.plan import Item
from spotter.images.passwords import using_password


class Task(NamedTuple):
    """One page's work."""

    path: Path
    page: int
    """Within its file, from 0."""
    name: str
    """The path as the user gave it; `path` is absolute, since workers may run elsewhere."""
    password: str = ""
    output: Path | None = None
    """Its document's, and absolute too."""


class Failure(NamedTuple):
    """Why a task gave no result."""

    message: str
    exit_code: int = 1


class Outcome(NamedTuple):
    """How the task ended that was given to a pool with this ticket."""

    ticket: int
    result: bytes | Failure


def timed_out(limit_s: float) -> Failure:
    return Failure(f"it did not finish within {limit_s:g} seconds; --timeout allows more")


@dataclass(frozen=True)
class Results:
    """A document's page results, read from disk each time that they are gone through."""

    tasks: Sequence[Task]
    load: Callable[[int], bytes | None]
    """Gives None for a page that failed or needed no work."""
    digests: Sequence[str] = ()
    """Of each input, as it was read."""
    check_inputs: Callable[[], None] = lambda: None
    """Raises if an input has changed since. Give it to `sink`."""

    def __iter__(self) -> Iterator[tuple[Task, bytes | None]]:
        return ((task, self.load(number)) for number, task in enumerate(self.tasks))


class Finished(NamedTuple):
    outputs: list[Path]
    summary: str = ""
    """What must be reported again when a later run finds the document done."""


class Job(ABC):
    """Sent to every worker, so it holds settings only."""

    unit = "pages"
    """What a task is called in messages."""

    @abstractmethod
    def fingerprint(self) -> str:
        """Return a digest of the user's settings. It names no release or model, so a batch outlasts an upgrade."""

    def first_fingerprint(self) -> str:
        """Return the fingerprint that cjkpost 0.1.0 gave the same settings; empty if it had no such job or settings."""
        return ""

    def counts_pages_as_at_first(self, path: Path) -> bool:
        """Whether the pages that cjkpost 0.1.0 stored for the file have today's numbers. It counted thumbnails."""
        from spotter.images.pdf_files import is_pdf
        from spotter.images.pictures import has_thumbnails

        return is_pdf(path) or not has_thumbnails(path)

    def can_use(self, stored: bytes) -> bool:
        """Whether a page's result from an earlier run can be read. If not, the page is done again."""
        return True

    def pages(self, path: Path) -> list[bool]:
        """Return for each page of the file whether it needs work."""
        from spotter.images.pages import count_pages

        return [True] * count_pages(path)

    def further_inputs(self, item: Item) -> list[Path]:
        """Return the other files that the item's result depends on. If one changes, the item is done again."""
        return []

    def outputs(self, item: Item) -> list[Path]:
        """Return the item's output files, as far as they are known before it is read."""
        return [item.output] if item.output else []

    @abstractmethod
    def work(self, task: Task) -> bytes:
        """Do one page. This runs in a worker."""

    @abstractmethod
    def finish(self, item: Item, results: Results) -> Finished:
        """Write the document's output."""


def sink(output: Path | None, check: Callable[[], None] | None = None) -> AbstractContextManager[BinaryIO]:
    """Open an output file, or standard output for None. `check` may raise to keep the old file."""
    return atomic_output(output, check) if output else nullcontext(sys.stdout.buffer)


def attempt(job: Job, task: Task) -> bytes | Failure:
    """Do one page. Whatever goes wrong costs that page only."""
    try:
        with using_password(task.password):
            return job.work(task)
    except CjkpostError as error:  # Its message has the absolute path, which the user did not type.
        return Failure(str(error).replace(str(task.path), task.name), error.exit_code)
    except MemoryError:
        return Failure("out of memory")
    except OSError as error:
        return Failure(str(error))
    except Exception as error:
        return Failure(f"internal error, please report it: {type(error).__name__}: {error}")
