"""Reading a file within a limit, and writing one whole or not at all."""

from __future__ import annotations

import hashlib
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from dictionaries.errors import InputError

StrPath = str | os.PathLike[str]


def read_bytes(path: StrPath, limit: int, head: int = -1) -> bytes:
    """Return the file, or its first `head` bytes, unless the file is larger than the limit."""
    try:
        with open(path, "rb") as file:
            if (size := os.fstat(file.fileno()).st_size) > limit:
                raise InputError(f"{path}: {size:,} bytes is over the limit of {limit:,}")
            return file.read(head)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error


@contextmanager
def atomic_output(path: StrPath, check: Callable[[], None] | None = None) -> Iterator[BinaryIO]:
    """Yield a file that takes the path's place only when the block ends well. Links and permissions stay.

    `check` is called at the last moment, and keeps the old file by raising.
    """
    target = Path(os.path.realpath(path))
    try:
        if Path(path).is_char_device() or Path(path).is_fifo():
            with open(path, "wb") as stream:
                yield stream
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        with _replacement(target, check) as file:
            yield file
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from error


@contextmanager
def _replacement(target: Path, check: Callable[[], None] | None) -> Iterator[BinaryIO]:
    # A fixed name, so that the next attempt takes over what a killed one left. The target's own may be too long.
    partial = target.with_name(f".{hashlib.sha256(os.fsencode(target.name)).hexdigest()[:16]}.partial")
    partial.unlink(missing_ok=True)
    # Until it has the old file's permissions, nobody else may open it.
    mode = 0o600 if target.exists() else 0o666
    ours = None
    try:
        with open(partial, "x+b", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            ours = os.fstat(file.fileno())
            if target.is_file():
                _copy_permissions(target, partial)
            yield file
            file.flush()
            os.fsync(file.fileno())
        if not _is_same_file(partial, ours):
            raise OSError("another program is writing it")
        if check:
            check()
        partial.replace(target)
    finally:
        with suppress(OSError):
            if ours and _is_same_file(partial, ours):
                partial.unlink()


def _is_same_file(path: Path, status: os.stat_result) -> bool:
    return path.exists() and os.path.samestat(path.stat(), status)


def _copy_permissions(old: Path, new: Path) -> None:
    status = old.stat()
    if hasattr(os, "chown"):
        # Only root may give a file away, but any member of its group may keep that.
        for owner in (-1, status.st_uid):
            with suppress(OSError):
                os.chown(new, owner, status.st_gid)
    with suppress(OSError):  # Some file systems have no permissions.
        shutil.copystat(old, new)  # With extended attributes, which hold access lists.
        os.utime(new)


def write_bytes(path: StrPath, data: bytes) -> None:
    """Write the file atomically."""
    with atomic_output(path) as file:
        file.write(data)
