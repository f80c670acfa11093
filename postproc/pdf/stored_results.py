"""A searchable PDF from a document that was read earlier, and the scans of its pages."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import BinaryIO

from dictionaries.errors import InputError
from postproc.document import Document, Page
from postproc.pdf.character_layout import character_boxes
from postproc.pdf.signatures import check_signatures
from postproc.pdf.text_layer import write_searchable
from postproc.scans import ScanPage, named_pages
from spotter.images.pages import page_shape

_SHAPE_TOLERANCE = 0.02
"""A scan may have been resized since it was read, which rounds its sides."""


def placed_on_scans(
    document: Document, scans: Sequence[ScanPage | None], name: str, may_invalidate_signatures: bool
) -> Document:
    """Return the document with each page naming its scan. Raise unless all its text has a place on those."""
    pages = []
    for number, (page, scan, named) in enumerate(zip(document.pages, scans, named_pages(document), strict=True), 1):
        where = f"{name}, page {number}"
        if page.text.strip() and not (page.width and page.height and any(map(character_boxes, page.lines))):
            raise InputError(f"{where}: its text has no positions, which a PDF needs: read the scan with `cjkpost ocr`")
        if scan is None:
            missing = f"its scan {named.path} was not found" if named else "it has no scan"
            raise InputError(f"{where}: {missing}: give the scan, or its folder, with --image")
        if page.width and page.height:
            width, height = page_shape(*scan)
            if not math.isclose(page.width * height, page.height * width, rel_tol=_SHAPE_TOLERANCE):
                raise InputError(f"{where}: it was not read from {scan.path}, whose page has another shape")
        pages.append(replace(page, image=str(scan.path.absolute()), image_page=scan.number))
    for path in dict.fromkeys(scan.path for scan in scans if scan):
        check_signatures(path, may_invalidate_signatures)
    return replace(document, pages=tuple(pages))


def unplaced_lines(page: Page) -> list[str]:
    """Return the texts that a PDF would lack, since they have no box."""
    return [line.text for line in page.lines if line.text.strip() and not character_boxes(line)]


def write_on_scans(document: Document, output: BinaryIO) -> None:
    """Write what `placed_on_scans` returned. Its text replaces any hidden text that the scans have."""
    places = [(page.image or "", page.image_page) for page in document.pages]
    paths = list(dict.fromkeys(path for path, _ in places))
    write_searchable(paths, document.pages, output, replace_hidden=True, places=places)
