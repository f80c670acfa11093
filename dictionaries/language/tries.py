"""Opens the shipped marisa tries."""

from __future__ import annotations

import mmap
from pathlib import Path

_MAPPED: dict[Path, mmap.mmap] = {}


def mapped(path: Path) -> mmap.mmap:
    """Return the file's bytes for `Trie.map`, which keeps no reference to them, so this module must.

    On Windows, marisa's own `mmap` and `load` cannot open a path with characters outside the system's code page.
    """
    with open(path, "rb") as file:
        # Of two threads that start together both must get the one that is kept, which `functools.cache` does not ensure.
        return _MAPPED.setdefault(path, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
