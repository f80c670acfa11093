"""Picks the pipeline that a file needs: an image is read, and an OCR file is loaded."""

from __future__ import annotations

from pathlib import Path

from postproc.document import Document
from postproc.formats import registry
from postproc.pipeline.from_image import Settings, draft_page, whole_document
from postproc.pipeline.from_text import correct_document
from spotter.images.pages import load_pages


def is_ocr_file(path: Path) -> bool:
    return path.suffix.lower() in registry.TEXT_SUFFIXES


def read_any(path: Path, settings: Settings, correct: bool) -> Document:
    """Read an image or PDF, or load an OCR file. `correct` corrects a file that cjkpost did not write."""
    if not is_ocr_file(path):
        return whole_document([draft_page(page, settings) for page in load_pages(path)], str(path), settings)
    source = registry.read_source(path, settings.language.profile)
    if correct and source.format != "json":
        return correct_document(source.document, settings.language.profile, settings.dictionary)
    return source.document
