"""Tells whether a document's files are still those that its pages were read from."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from dictionaries.errors import InputError
from spotter.digests import file_digest

SizeAndTime = tuple[int, int] | None
"""None for a file that is not there."""


class InputChangedError(InputError):
    def __init__(self, path: Path) -> None:
        super().__init__(f"{path}: the file changed while it was being read")


def size_and_time(path: Path) -> SizeAndTime:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


class Snapshot:
    """Files as they were at one time. It is given each one's size and time from before anything of it was read."""

    def __init__(self, sizes_and_times: Mapping[Path, SizeAndTime]) -> None:
        self._sizes_and_times = {path.absolute(): value for path, value in sizes_and_times.items()}
        self.digests = {path: file_digest(path) for path in sizes_and_times}

    def looks_changed(self, path: Path) -> bool:
        """A check that is quick enough for each page."""
        return size_and_time(path) != self._sizes_and_times[path.absolute()]

    def check(self) -> None:
        """Raise if a file has changed. The content counts too, since a file's time may be coarse or restored."""
        for path, digest in self.digests.items():
            with suppress(InputError):  # A file that can no longer be read has changed too.
                if not self.looks_changed(path) and file_digest(path) == digest:
                    continue
            raise InputChangedError(path)
