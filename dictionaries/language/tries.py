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
        # Two threads that start together must both get the map that is kept. `functools.cache` does not ensure that.
        return _MAPPED.setdefault(path, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
