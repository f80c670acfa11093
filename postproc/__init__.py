"""cjkpost: a post-processor around Tesseract for Chinese, Japanese and Korean. Only the names below are public."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from dictionaries.errors import CjkpostError, InputError, MissingDependencyError, UsageError
from postproc.version import __version__

if TYPE_CHECKING:
    from postproc.api import correct, dumps, load, ocr
    from postproc.document import Block, Candidate, Cell, Character, Correction, Document, Keyword, Line, Page, Table
    from postproc.integrations import pytesseract
    from postproc.values.correcting import CorrectedValue, correct_values
    from spotter.boxes import Box

__all__ = [
    "Block", "Box", "Candidate", "Cell", "Character", "CjkpostError", "CorrectedValue", "Correction", "Document",
    "InputError", "Keyword", "Line", "MissingDependencyError", "Page", "Table", "UsageError", "__version__", "correct",
    "correct_values", "dumps", "load", "ocr", "pytesseract",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    # OCRmyPDF imports this package on every run, and the command before it handles Ctrl-C. So all loads on use.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    if name == "pytesseract":
        import_module("spotter.libraries").load_without_traces()
        return import_module("postproc.integrations.pytesseract")
    if name in ("CorrectedValue", "correct_values"):
        return getattr(import_module("postproc.values.correcting"), name)
    return getattr(import_module("postproc.document" if name[0].isupper() else "postproc.api"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
