"""cjkpost: a post-processor around Tesseract for Chinese, Japanese and Korean. Only the names below are public."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from dictionaries.errors import CjkpostError, InputError, MissingDependencyError, UsageError
from postproc.document import Candidate, Character, Correction, Document, Keyword, Line, Page
from postproc.version import __version__
from spotter.boxes import Box
from spotter.libraries import load_without_traces

if TYPE_CHECKING:
    from postproc.api import correct, dumps, load, ocr
    from postproc.integrations import pytesseract

__all__ = [
    "Box", "Candidate", "Character", "CjkpostError", "Correction", "Document", "InputError", "Keyword", "Line",
    "MissingDependencyError", "Page", "UsageError", "__version__", "correct", "dumps", "load", "ocr", "pytesseract",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    # OCRmyPDF imports this package on every run, so the heavy parts load only when they are used.
    if name == "pytesseract":
        load_without_traces()
        return import_module("postproc.integrations.pytesseract")
    if name in __all__:
        return getattr(import_module("postproc.api"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
