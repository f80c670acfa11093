"""Loads the libraries that write to the environment as they are imported, and undoes that."""

from __future__ import annotations

import os
from functools import cache
from importlib import import_module

_SET_ON_IMPORT = {
    "cv2": ("LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "PATH"),
    "threadpoolctl": ("KMP_DUPLICATE_LIB_OK",),
}


@cache
def load_without_traces() -> None:
    """Call this on each way into the library that reads images. The environment is the host program's."""
    for module, names in _SET_ON_IMPORT.items():
        before = {name: os.environ.get(name) for name in names}
        import_module(module)
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value
