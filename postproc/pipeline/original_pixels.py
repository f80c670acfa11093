"""Carries a page that was read at another size back to the pixels of its file."""

from __future__ import annotations

from dataclasses import replace

from postproc.document import Line, Page
from spotter.boxes import Box
from spotter.images.geometry import Geometry, Size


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
    return replace(page, lines=lines, width=original.width, height=original.height, dpi=original.dpi)
