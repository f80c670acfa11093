"""Finds keywords in page images without running Tesseract. Only the names below are public."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from spotter.boxes import Box
from spotter.libraries import load_without_traces

if TYPE_CHECKING:
    from spotter.hits import Hit
    from spotter.spotting import spot

__all__ = ["Box", "Hit", "spot"]


def __getattr__(name: str) -> Any:
    # OpenCV and the models load only when they are used.
    if name in ("Hit", "spot"):
        load_without_traces()
        return getattr(import_module("spotter.hits" if name == "Hit" else "spotter.spotting"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
