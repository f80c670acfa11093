"""Builds the self-contained review page."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from dictionaries.language.profiles import PROFILES
from dictionaries.language.scripts import fold
from postproc.document import Document, Line
from postproc.pipeline.from_both import correct_with_images
from postproc.pipeline.from_file import is_ocr_file, read_any
from postproc.pipeline.from_image import Settings
from postproc.pipeline.from_text import MIN_CONFIDENCE
from postproc.review.decisions import FORMAT, VERSION, text_digest
from postproc.review.wording import DOUBT, explain
from postproc.templates import data_url, render
from spotter.boxes import union
from spotter.images.pages import SUFFIXES, PageImage, load_pages

_LONGEST_SIDE_PX = 2400
"""A4 at 200 ppi: legible, and small enough to embed a whole book."""
_CANDIDATES = 9
"""One for each digit key."""


def _marks(line: Line, doubt_below: float) -> Iterator[dict[str, Any]]:
    """Yield the line's changes and doubtful characters in order. Spacing and width need no review."""
    changes = {
        change.start: change for change in line.corrections if fold(change.old).strip() != fold(change.new).strip()
    }
    covered = 0
    for start in range(len(line.text) + 1):
        char = line.characters[min(start, len(line.text) - 1)] if line.text else None
        if change := changes.get(start):
            covered = change.end
            about = {"original": change.old, "kind": "change", "why": explain(change), "confidence": change.confidence}
        elif (
            char and covered <= start < len(line.text) and char.confidence is not None and char.confidence < doubt_below
        ):
            covered = start + 1
            about = {"original": char.text, "kind": "doubt", "why": DOUBT, "confidence": char.confidence}
        else:
            continue
        marked = line.characters[start:covered]
        readings = marked[0].best_readings(_CANDIDATES) if len(marked) == 1 else []
        box = union(part.box for part in marked or line.characters[max(0, start - 1) : start + 1])
        yield about | {
            "start": start,
            "shown": line.text[start:covered],
            "box": box,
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
    named = Path(document.source)
    places = (named, source.parent / named, source.parent / named.name) if named.suffix.lower() in SUFFIXES else ()
    return document, image or next((place for place in places if place.is_file()), None)


def review_page(document: Document, images: Iterable[PageImage], doubt_below: float) -> str:
    pages, remaining = [], iter(images)
    for page in document.pages:
        image = next(remaining, None)
        width, height, _ = image.geometry if image else (0, 0, None)
        lines = [
            {
                "text": line.text,
                "vertical": line.vertical,
                "boxes": [char.box for char in line.characters],
                "marks": list(_marks(line, doubt_below)),
            }
            for line in page.lines
        ]
        picture = data_url(image.grey if image.colour is None else image.colour, _LONGEST_SIDE_PX) if image else None
        pages.append({"image": picture, "width": page.width or width, "height": page.height or height, "lines": lines})
    data = {
        "format": FORMAT,
        "version": VERSION,
        "source": document.source,
        "digest": text_digest(document),
        "pages": pages,
    }
    return render("review/review.html", data=data, lang=PROFILES[document.lang].tag if document.lang else "und")
