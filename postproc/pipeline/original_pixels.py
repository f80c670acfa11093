"""Carries a page that was read at another size back to the pixels of its file."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from postproc.document import Document, Line, Page
from spotter.boxes import Box
from spotter.images.pages import PageImage
from spotter.images.sizes import Geometry, Size
from spotter.tables import Grid


def in_original_pixels(page: Page, original: Geometry | None) -> Page:
    """`original` is that of the page's `PageImage`."""
    if original is None:
        return page
    read = Size(page.width, page.height)
    across, down = original.width / read.width, original.height / read.height

    def carried(box: Box) -> Box:
        return original.box_from(box, read)

    def carried_line(line: Line) -> Line:
        is_upright = line.vertical != (page.rotation % 180 == 90)
        return replace(
            line,
            characters=tuple(replace(char, box=char.box and carried(char.box)) for char in line.characters),
            box=line.box and carried(line.box),
            baseline=tuple((round(x * across), round(y * down)) for x, y in line.baseline),
            type_size=line.type_size and round(line.type_size * (across if is_upright else down), 1),
        )

    def carried_grid(grid: Grid) -> Grid:
        cells = tuple(replace(cell, box=carried(cell.box)) for cell in grid.cells)
        return replace(grid, cells=cells, box=carried(grid.box))

    return replace(
        page,
        lines=tuple(map(carried_line, page.lines)),
        unread=tuple(map(carried, page.unread)),
        tables=tuple(map(carried_grid, page.tables)),
        figures=tuple(map(carried, page.figures)),
        width=original.width,
        height=original.height,
        dpi=original.dpi,
    )


def fitted_to_images(document: Document, images: Iterable[PageImage]) -> Document:
    """Scale a document that was measured in millimetres or inches to the pixels of its scans."""
    geometries = (image.geometry for image in images)
    pairs = ((page, next(geometries, None)) for page in document.pages)
    pages = tuple(in_original_pixels(page, scan) if page.width and page.height else page for page, scan in pairs)
    return replace(document, pages=pages)
