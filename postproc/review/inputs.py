"""Loads the documents to review, each as `correct` will see it when it applies the decisions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from postproc.document import Document
from postproc.formats.registry import read_source
from postproc.pipeline.from_both import correct_with_images
from postproc.pipeline.from_file import is_ocr_file, read_any
from postproc.pipeline.from_image import Settings
from postproc.pipeline.from_text import MIN_CONFIDENCE
from postproc.pipeline.original_pixels import fitted_to_images
from postproc.review.decisions.files import holds_decisions
from postproc.review.page_data import Data, details
from postproc.review.scans import page_images
from postproc.scans import ScanPage, find_scans, pages_of_scans
from spotter.images.pages import load_page

_BEST_FIRST = (".json", ".hocr", ".xml", ".alto", ".page", ".tsv", ".html", ".htm", ".xhtml", ".txt")
"""The earlier formats keep more of what a review needs: candidates, confidences and boxes."""


class Input(NamedTuple):
    name: str
    """Its file's path within the folder."""
    document: Document
    scans: Sequence[ScanPage | None]

    def page_details(self, doubt_below: float) -> Iterator[Data]:
        images = page_images(self.document, self.scans, self.name)
        return (details(page, image, doubt_below) for page, image in zip(self.document.pages, images, strict=True))


def load_input(file: Path, place: Path, images: Sequence[Path], settings: Settings) -> Input:
    """Read or correct the file, unless it is one of cjkpost's results. `images` are the scans given for it."""
    name = place.as_posix()
    if not (is_ocr_file(file) and images):
        document = read_any(file, settings, correct=True)
        own_pages = [ScanPage(file, number) for number in range(len(document.pages))]
        return Input(name, document, find_scans(document, file) if is_ocr_file(file) else own_pages)
    source = read_source(file, settings.language.profile)
    document, scans = source.document, pages_of_scans(source.document, images)
    if source.has_physical_units:
        document = fitted_to_images(document, (load_page(*scan) for scan in scans))
    if not any(software.startswith("cjkpost") for software in document.software):
        pages = (load_page(*scan) for scan in scans)
        document = correct_with_images(document, pages, settings.language.profile, settings.dictionary, MIN_CONFIDENCE)
    return Input(name, document, scans)


def one_format_each(files: dict[Path, Path]) -> dict[Path, Path]:
    """Of a folder's files, keep the best format of each document, and no decisions, review page or true text."""
    kept: dict[Path, Path] = {}
    for path in sorted(files, key=_rank):
        if not (holds_decisions(path) or _is_review_page(path) or path.name.endswith(".gt.txt")):
            kept.setdefault(path.with_suffix(""), path)
    return {path: files[path] for path in sorted(kept.values())}


def _rank(path: Path) -> int:
    suffix = path.suffix.lower()
    return _BEST_FIRST.index(suffix) if suffix in _BEST_FIRST else len(_BEST_FIRST)


def _is_review_page(path: Path) -> bool:
    if path.suffix != ".html" or not path.is_file():
        return False
    with path.open("rb") as file:
        return b"<title>Review: " in file.read(1000)
