"""Compiles inner loops with Numba, also where nothing can be written."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numba


def compiled(function: Callable[..., Any]) -> Any:
    """Compile the function at its first call, and keep the result for later runs if there is a place for it."""
    try:
        return numba.njit(cache=True, fastmath=True)(function)
    except RuntimeError:  # A read-only installation without a home folder, as in a container.
        return numba.njit(fastmath=True)(function)
