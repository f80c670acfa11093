"""The scans that an OCR file's pages name: finding them, and naming them from another file's place."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from dictionaries.errors import InputError
from postproc.document import Document, Page
from spotter.images.file_types import SUFFIXES, is_image_or_pdf
from spotter.images.limits import MAX_PAGES


class ScanPage(NamedTuple):
    path: Path
    number: int
    """From 0."""


def image_name(scan: Path, output: Path | None) -> str:
    """Return the path by which an output file names a scan. For standard output it is the path as it was given."""
    if output is None or (output.exists() and not output.is_file()):
        return scan.as_posix()
    try:  # The system follows a link to a folder before it follows `..`.
        return Path(os.path.relpath(scan.parent.resolve() / scan.name, output.parent.resolve())).as_posix()
    except ValueError:  # On Windows, no relative path leads to another drive.
        return scan.absolute().as_posix()


def with_scan(page: Page, scan: ScanPage, output: Path | None) -> Page:
    """Return the page naming its scan as seen from the output. A name that leads there already stays."""
    named = Path(output.parent if output else "", page.image or "")
    is_right = os.path.isfile(named) and os.path.isfile(scan.path) and named.samefile(scan.path)
    return replace(page, image=page.image if is_right else image_name(scan.path, output), image_page=scan.number)


def named_pages(document: Document) -> list[ScanPage | None]:
    """Return what each page says of its scan. Results from before pages named theirs have the document's source."""
    if not any(page.image for page in document.pages) and _path(document.source).suffix.lower() in SUFFIXES:
        return [ScanPage(_path(document.source), number) for number in range(len(document.pages))]
    return [ScanPage(_path(page.image), page.image_page) if page.image else None for page in document.pages]


def _path(name: str) -> Path:
    """The file may have been written on Windows."""
    return Path(PureWindowsPath(name).as_posix())


def find_scans(document: Document, file: Path) -> list[ScanPage | None]:
    """Return the scan of each page of an OCR file, or None where it is not found.

    Other programs name it as seen from where they ran, and both may have been moved into one folder since.
    """
    named = named_pages(document)
    found = {}
    for path in {page.path for page in named if page}:
        places = (file.parent / path, path, file.parent / path.name)
        found[path] = next(filter(is_image_or_pdf, places), None)
    scans = [ScanPage(real, page.number) if page and (real := found[page.path]) else None for page in named]
    # A page that another program numbered within a book is the first of its own image.
    counts = {path: _page_count(path) for path in {scan.path for scan in scans if scan and scan.number}}
    uses = Counter(scan.path for scan in scans if scan)
    scans = [
        ScanPage(scan.path, 0) if scan and counts.get(scan.path) == uses[scan.path] == 1 else scan for scan in scans
    ]
    return [scan if scan and scan.number < counts.get(scan.path, 1) else None for scan in scans]


def _page_count(path: Path) -> int:
    from spotter.images.pages import count_pages

    try:
        return count_pages(path)
    except InputError:  # Whatever needs its pixels will say why it cannot be opened.
        return MAX_PAGES


def pages_of_scans(document: Document, scans: Sequence[Path]) -> list[ScanPage]:
    """Return the pages of the scans that a user gave for a document: those that it names, or else all in order."""
    from spotter.images.pages import count_pages

    every = [ScanPage(path, number) for path in scans for number in range(count_pages(path))]
    by_name = {(page.path.name, page.number): page for page in every}
    named = [page and by_name.get((page.path.name, page.number)) for page in named_pages(document)]
    found = list(dict.fromkeys(page for page in named if page))
    return found if len(found) == len(named) and len(by_name) == len(every) else every
