"""How cjkpost states in ALTO what ALTO has no attribute for: a cell's place, and each page's own image."""

from __future__ import annotations

import re

from spotter.tables import GridCell

PLACE = ("HPOS", "VPOS", "WIDTH", "HEIGHT")
CELL_TAG, HEADER_CELL_TAG, CONTINUED_TAG = "TableCell", "TableHeaderCell", "Continued"
CELL_ID = re.compile(r"(.*)_row_(\d{1,9})_column_(\d{1,9})_span_(\d{1,9})x(\d{1,9})")
IMAGE_LOCATION = re.compile(r"(?P<page>\S+)(?: is page (?P<number>\d{1,9}))?")


def cell_id(table_id: str, cell: GridCell) -> str:
    return f"{table_id}_row_{cell.row}_column_{cell.column}_span_{cell.row_span}x{cell.column_span}"


def image_location(page_id: str, image_page: int) -> str:
    """Return the `fileIdentifierLocation` that ties an image's name to a page."""
    return f"{page_id} is page {image_page + 1}" if image_page else page_id
