"""Builds the self-contained review page."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from dictionaries.language.profiles import PROFILES
from dictionaries.language.scripts import fold
from postproc.document import Document, Line, Page
from postproc.html_pages import data_url, render
from postproc.pipeline.from_both import correct_with_images
from postproc.pipeline.from_file import is_ocr_file, read_any
from postproc.pipeline.from_image import Settings
from postproc.pipeline.from_text import MIN_CONFIDENCE
from postproc.review.decisions.files import FORMAT
from postproc.review.decisions.records import text_digest
from postproc.review.wording import DOUBT, explain
from spotter.boxes import union
from spotter.images.pages import SUFFIXES, PageImage, load_pages

_LONGEST_SIDE_PX = 2400
"""A4 at 200 ppi: legible, and small enough to embed a whole book."""
_CANDIDATES = 9
"""One for each digit key."""


class _Mark(NamedTuple):
    """A stretch of a line that the reviewer should look at."""

    start: int
    end: int
    original: str
    kind: str
    """`change` or `doubt`, which are classes in review.css."""
    why: str
    confidence: float


def _marks(line: Line, doubt_below: float) -> Iterator[_Mark]:
    """Yield the line's changes and doubtful characters in order. Spacing and width need no review."""
    changes = {
        change.start: change for change in line.corrections if fold(change.old).strip() != fold(change.new).strip()
    }
    changed_until = 0
    for start in range(len(line.text) + 1):  # A deletion may stand after the last character.
        if change := changes.get(start):
            changed_until = change.end
            yield _Mark(start, change.end, change.old, "change", explain(change), change.confidence)
        elif changed_until <= start < len(line.text):
            char = line.characters[start]
            if char.confidence is not None and char.confidence < doubt_below:
                yield _Mark(start, start + 1, char.text, "doubt", DOUBT, char.confidence)


def _mark_data(mark: _Mark, line: Line) -> dict[str, object]:
    marked = line.characters[mark.start : mark.end]
    readings = marked[0].best_readings(_CANDIDATES) if len(marked) == 1 else []
    # A deletion has no character, so its two neighbours show its place.
    framed = marked or line.characters[max(0, mark.start - 1) : mark.start + 1]
    return mark._asdict() | {
        "shown": line.text[mark.start : mark.end],
        "box": union(char.box for char in framed),
        "candidates": [(reading.text, reading.probability) for reading in readings],
    }


def document_and_scan(source: Path, image: Path | None, settings: Settings) -> tuple[Document, Path | None]:
    """Return the document to review, read or corrected if it is not one of cjkpost's results, and its scan."""
    if not is_ocr_file(source):
        return read_any(source, settings, correct=True), source
    document = read_any(source, settings, correct=image is None)
    if image and not any(software.startswith("cjkpost") for software in document.software):
        profile = settings.language.profile
        document = correct_with_images(document, load_pages(image), profile, settings.dictionary, MIN_CONFIDENCE)
    return document, image or _find_scan(Path(document.source), source.parent)


def _find_scan(named: Path, result_folder: Path) -> Path | None:
    """A result names its scan as seen from where `ocr` ran, and both may have been moved since."""
    if named.suffix.lower() not in SUFFIXES:
        return None
    places = (named, result_folder / named, result_folder / named.name)
    return next((place for place in places if place.is_file()), None)


def _page_data(page: Page, image: PageImage | None, doubt_below: float) -> dict[str, object]:
    width, height, picture = page.width, page.height, None
    if image:
        width, height = width or image.geometry.width, height or image.geometry.height
        picture = data_url(image.grey if image.colour is None else image.colour, _LONGEST_SIDE_PX)
    lines = [
        {
            "text": line.text,
            "vertical": line.vertical,
            "boxes": [char.box for char in line.characters],
            "marks": [_mark_data(mark, line) for mark in _marks(line, doubt_below)],
        }
        for line in page.lines
    ]
    return {"image": picture, "width": width, "height": height, "lines": lines}


def review_page(document: Document, images: Iterable[PageImage], doubt_below: float) -> str:
    """Return the HTML, with the data for review.js in it. Pages beyond the images show their text only."""
    remaining_images = iter(images)
    pages = [_page_data(page, next(remaining_images, None), doubt_below) for page in document.pages]
    data = {
        "format": FORMAT,
        "version": 1,
        "source": document.source,
        "digest": text_digest(document),
        "pages": pages,
    }
    return render("review/review.html", data=data, lang=PROFILES[document.lang].tag if document.lang else "und")
