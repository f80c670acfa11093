"""Keeps two runs from working on one document's state at the same time."""

from __future__ import annotations

import errno
import logging
import os
import sys
import time
import zlib
from contextlib import suppress
from pathlib import Path

from dictionaries.errors import InputError

FILE_NAME = "lock"
_RETRY_EVERY_S = 0.2
_HELD_BY_ANOTHER = (errno.EACCES, errno.EAGAIN, errno.EDEADLK)
_BYTES = 2**31 - 1
"""How many bytes of a file every system can lock. Two names that share one only take turns needlessly."""

log = logging.getLogger(__name__)


class Locks:
    """Named locks in a state folder, which the system releases when their process ends, however it ends.

    Each is one byte of one empty file. The lock libraries take a file for each lock, and a run on a cluster holds
    more locks than it may open files. Forked workers do not inherit these locks, as they would those of `flock`.
    """

    def __init__(self, folder: Path) -> None:
        self._path = folder / FILE_NAME
        self._file: int | None = None
        self._is_supported, self._has_waited = True, False

    def try_acquire(self, name: str) -> bool:
        """Take the lock and return True, unless another process has it."""
        while self._is_supported:
            file = self._opened()
            try:
                _lock(file, _byte_of(name))
            except OSError as error:
                if error.errno in _HELD_BY_ANOTHER:
                    return False
                log.warning(
                    "%s: cannot be locked (%s): start only one run at a time", self._path.parent, error.strerror
                )
                self._is_supported = False
            if self._is_current(file):
                break
            self._close_file()  # A run that has just ended removed it.
        return True

    def acquire(self, name: str, output: object) -> None:
        """Take the lock, waiting for it if need be. `output` is what the user is told that it guards."""
        if self.try_acquire(name):
            return
        # Two runs on one folder meet again and again.
        level, self._has_waited = logging.DEBUG if self._has_waited else logging.WARNING, True
        log.log(level, "%s: waiting for another run of cjkpost that is working on it", output)
        while not self.try_acquire(name):
            time.sleep(_RETRY_EVERY_S)

    def release(self, name: str) -> None:
        if self._file is not None:
            with suppress(OSError):
                _unlock(self._file, _byte_of(name))

    def close(self) -> None:
        """Release all locks, and remove their file unless another run holds one."""
        if self._file is None:
            return
        with suppress(OSError):
            if sys.platform == "win32":  # It removes no file that is open anywhere.
                self._close_file()
                self._path.unlink()
            else:
                if self._is_supported:
                    _lock(self._file, 0, _BYTES)
                if self._is_current(self._file):
                    self._path.unlink()
        self._close_file()

    def _opened(self) -> int:
        while self._file is None:
            try:
                self._path.parent.mkdir(parents=True, exist_ok=True)
                self._file = os.open(self._path, os.O_RDWR | os.O_CREAT, 0o666)
            except OSError as error:
                # A run that ends removes its empty state folder, perhaps between those two steps.
                if error.errno != errno.ENOENT or self._path.parent.exists() or error.filename != str(self._path):
                    raise InputError(f"{self._path.parent}: cannot be written: {error.strerror}") from error
        return self._file

    def _is_current(self, file: int) -> bool:
        try:
            return os.path.samestat(os.fstat(file), self._path.stat())
        except FileNotFoundError:
            return False

    def _close_file(self) -> None:
        if self._file is not None:
            os.close(self._file)
            self._file = None


def _byte_of(name: str) -> int:
    return zlib.crc32(name.encode()) % _BYTES


if sys.platform == "win32":
    import msvcrt

    def _lock(file: int, start: int, length: int = 1) -> None:
        os.lseek(file, start, os.SEEK_SET)
        msvcrt.locking(file, msvcrt.LK_NBLCK, length)

    def _unlock(file: int, start: int) -> None:
        os.lseek(file, start, os.SEEK_SET)
        msvcrt.locking(file, msvcrt.LK_UNLCK, 1)

else:
    import fcntl

    def _lock(file: int, start: int, length: int = 1) -> None:
        fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB, length, start)

    def _unlock(file: int, start: int) -> None:
        fcntl.lockf(file, fcntl.LOCK_UN, 1, start)
