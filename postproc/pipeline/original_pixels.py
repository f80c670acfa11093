"""Carries a page that was read at another size back to the pixels of its file."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from postproc.document import Document, Line, Page
from spotter.boxes import Box
from spotter.images.pages import PageImage
from spotter.images.sizes import Geometry, Size


def in_original_pixels(page: Page, original: Geometry | None) -> Page:
    """`original` is that of the page's `PageImage`."""
    if original is None:
        return page
    read = Size(page.width, page.height)

    def carried(box: Box | None) -> Box | None:
        return box and original.box_from(box, read)

    def carried_line(line: Line) -> Line:
        characters = tuple(replace(char, box=carried(char.box)) for char in line.characters)
        return replace(line, characters=characters, box=carried(line.box))

    lines = tuple(map(carried_line, page.lines))
    unread = tuple(original.box_from(box, read) for box in page.unread)
    return replace(page, lines=lines, unread=unread, width=original.width, height=original.height, dpi=original.dpi)


def fitted_to_images(document: Document, images: Iterable[PageImage]) -> Document:
    """Scale a document that was measured in millimetres or inches to the pixels of its scans."""
    geometries = (image.geometry for image in images)
    pairs = ((page, next(geometries, None)) for page in document.pages)
    pages = tuple(in_original_pixels(page, scan) if page.width and page.height else page for page, scan in pairs)
    return replace(document, pages=pages)
