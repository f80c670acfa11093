"""Opens the shipped marisa tries."""

from __future__ import annotations

import mmap
from functools import cache
from pathlib import Path


@cache
def mapped(path: Path) -> mmap.mmap:
    """Return the file's bytes for `Trie.map`, which keeps no reference to them, so the cache must.

    On Windows, marisa's own `mmap` and `load` cannot open a path with characters outside the system's code page.
    """
    with open(path, "rb") as file:
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
