"""From the lines, roles and cells that an hOCR, ALTO or PAGE file states to a page, and back to the file's lines."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, product
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from postproc.document import Character, Correction, Line, Page, Role, plain_characters
from postproc.formats.markup import Element, safe
from postproc.formats.source import distribute
from spotter.boxes import Box, union
from spotter.tables import Grid, GridCell

_ROLES_BY_LABEL: dict[str, Role] = {
    "paragraph": "paragraph",
    "heading": "heading",
    "listitem": "list_item",
    "caption": "caption",
    "footnote": "footnote",
    "footnotecontinued": "footnote",
    "table": "table",
    "figure": "figure",
    "header": "header",
    "footer": "footer",
    "pagenumber": "page_number",
}
_OURS_ALONE = ("paragraph", "table", "figure")
"""Other programs call any text a paragraph, and a table without cells or a figure may hold any text."""
_CELL_LINE_ID = re.compile(r"row_\d+_(\d{1,9})_from_(\d{1,9})")
"""As `regions.cell_line_id` makes it."""
_MOST_PLACES = 100_000
"""Rows times columns. No page holds more, so the file's numbers are wrong."""
_NOWHERE = Box(0, 0, 0, 0)


class StatedRegion(NamedTuple):
    element: Element
    role: Role | None
    level: int | None = None
    continues: bool = False


class StatedCell(NamedTuple):
    row: int
    column: int
    row_span: int
    column_span: int
    box: Box | None
    is_header: bool


class FileLine(NamedTuple):
    line: Line
    identifier: str
    region: StatedRegion | None
    """For a line in a cell, that is the table."""


def region_labelled(element: Element, labels: Iterable[str], is_ours: bool, continues: bool) -> StatedRegion | None:
    """Take the role from the first label that names one, such as `page-number`, `PageNumber` or `Heading2`."""
    for label in labels:
        plain = re.sub("[^a-z0-9]", "", label.lower())
        if (name := re.fullmatch("([a-z]+)([1-6])?", plain)) and (role := _ROLES_BY_LABEL.get(name[1])):
            if role in _OURS_ALONE and not is_ours:
                return None
            level = int(name[2]) if name[2] and role == "heading" else None
            return StatedRegion(element, role, level, continues or plain.endswith("continued"))
    return None


def grid_of(stated: Sequence[StatedCell], box: Box | None) -> Grid | None:
    """Return the grid, with the empty cells that the file leaves out; None if the cells overlap or have no places."""
    if not stated or any(min(c.row, c.column, c.row_span - 1, c.column_span - 1) < 0 for c in stated):
        return None
    rows, columns = max(c.row + c.row_span for c in stated), max(c.column + c.column_span for c in stated)
    if rows * columns > _MOST_PLACES or not (box := box or union(cell.box for cell in stated)):
        return None
    free = set(product(range(rows), range(columns)))
    for c in stated:
        places = set(product(range(c.row, c.row + c.row_span), range(c.column, c.column + c.column_span)))
        if not places <= free:
            return None
        free -= places
    cells = [GridCell(c.row, c.column, c.box or _NOWHERE, c.row_span, c.column_span) for c in stated]
    cells += [GridCell(row, column, _NOWHERE) for row, column in free]
    header_rows = min((cell.row for cell in stated if not cell.is_header), default=rows)
    has_header = any(cell.is_header for cell in stated)
    return Grid(tuple(sorted(cells, key=lambda cell: (cell.row, cell.column))), box, header_rows * has_header)


class StatedPage:
    """A file's page. The cells of a row that cjkpost wrote as lines of their own are one line again."""

    def __init__(self, blank: Page, file_lines: Sequence[FileLine], grids: Mapping[Element, Grid | None]) -> None:
        """`blank` has all but the lines and tables, and `grids` the grid of each table's element."""
        self._originals = [each.line.text for each in file_lines]
        self._rows = list(_rows(file_lines))
        # Boxes alone tie text to its cell, so a table with text that has none is read as plain lines.
        boxless = {each.region.element for each in file_lines if each.region and each.line.text and not each.line.box}
        tables = {element: grid for element, grid in grids.items() if grid and element not in boxless}
        places = {element: place for place, element in enumerate(tables)}
        lines, started = [], set()
        for row in self._rows:
            line, region = _joined([file_lines[index].line for index in row]), file_lines[row[0]].region
            if region and line.text.strip() and (region.element in tables or region.element not in grids):
                starts = region.element not in started and not region.continues
                table = places.get(region.element)
                line = replace(line, role=region.role, level=region.level, starts_block=starts, table=table)
                started.add(region.element)
            lines.append(line)
        # Tesseract takes many a piece of text for a picture too.
        text_boxes = [line.box for line in lines if line.box and not line.role and line.text]
        figures = tuple(box for box in blank.figures if not any(map(box.shared_area, text_boxes)))
        self.page = replace(blank, lines=tuple(lines), tables=tuple(tables.values()), figures=figures)

    def new_image(self, corrected: Page) -> str | None:
        """Return the image's name if it has changed, as it does for a file that is written to another folder."""
        return safe(corrected.image) if corrected.image and corrected.image != self.page.image else None

    def file_lines(self, corrected: Page) -> list[Line]:
        """Return the corrected text as the file's own lines, in the order in which they were given."""
        found: dict[int, Line] = {}
        for row, line in zip(self._rows, corrected.lines, strict=True):
            if len(row) == 1:
                found[row[0]] = line
            else:
                old_texts = [self._originals[index] for index in row]
                found.update(zip(row, map(_changed, old_texts, distribute(old_texts, [line])), strict=True))
        return [found[index] for index in range(len(found))]


def _rows(file_lines: Sequence[FileLine]) -> Iterator[list[int]]:
    """Yield the places of the file's lines that make up each line of the page."""
    for _, group in groupby(range(len(file_lines)), lambda index: file_lines[index].region):
        indices = list(group)
        ids = {index: found for index in indices if (found := _CELL_LINE_ID.fullmatch(file_lines[index].identifier))}
        if len(ids) < len(indices):
            yield from ([index] for index in indices)
        else:
            order = sorted((int(found[1]), int(found[2]), index) for index, found in ids.items())
            yield from ([index for *_, index in row] for _, row in groupby(order, lambda entry: entry[0]))


def _joined(parts: list[Line]) -> Line:
    filled = [part for part in parts if part.text]
    if len(filled) < 2:
        return (filled or parts)[0]
    characters = tuple(char for part in filled for char in (Character(" "), *part.characters))[1:]
    baseline = filled[0].baseline[:1] + filled[-1].baseline[-1:] if all(part.baseline for part in filled) else ()
    return replace(filled[0], characters=characters, box=union(part.box for part in filled), baseline=baseline)


def _changed(old: str, new: str) -> Line:
    steps = (step for step in Levenshtein.opcodes(old, new) if step.tag != "equal")
    corrections = tuple(
        Correction(step.dest_start, old[step.src_start : step.src_end], new[step.dest_start : step.dest_end], "", 1)
        for step in steps
    )
    return Line(plain_characters(new), corrections=corrections)


class ImagePlaces:
    """Tells each page's image and its place in it. Pages that name one image and no place are its pages in turn."""

    def __init__(self) -> None:
        self._pages_seen: Counter[str] = Counter()

    def placed(self, page: Page, image: str | None, place: int | None) -> Page:
        if not (image := (image or "").strip().replace("\\", "/")):
            return page
        self._pages_seen[image] += 1
        return replace(page, image=image, image_page=self._pages_seen[image] - 1 if place is None else max(place, 0))
