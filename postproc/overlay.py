"""Draws a page's lines with their order and roles, its tables' cells, its figures and its unread areas on its image."""

from __future__ import annotations

from PIL import Image, ImageDraw, ImageFont

from postproc.document import MARGIN_ROLES, Line, Page
from postproc.formats.geometry import DOWN, UP, line_direction
from postproc.formats.regions import TableRegion, TextRegion, regions
from spotter.boxes import Box
from spotter.images.pages import PageImage
from spotter.marking import backdrop

_Colour = tuple[int, int, int]

_BLOCK_COLOURS = ((0, 130, 60), (0, 90, 220))
"""Neighbouring blocks of body text differ in colour. Red is kept for what is unread."""
_TABLE_COLOUR, _FIGURE_COLOUR, _UNREAD_COLOUR = (225, 120, 0), (130, 90, 40), (230, 20, 20)
_ROLE_COLOURS: dict[str | None, _Colour] = {
    "heading": (150, 60, 200),
    "caption": (0, 150, 160),
    "footnote": (0, 150, 160),
    "table": _TABLE_COLOUR,
    "figure": _FIGURE_COLOUR,
    **dict.fromkeys(MARGIN_ROLES, (110, 110, 110)),
}
# The rest were chosen by eye.
_LINE_OPACITY, _AREA_OPACITY = 40, 50
"""Of the fills, out of 255."""
_STROKES_A_SIDE, _DIGITS_A_SIDE = 1100, 130
"""Strokes and numbers grow with the page: so many of them would fill its longer side."""
_SMALLEST_DIGITS_PX = 10


def overlay(image: PageImage, page: Page) -> Image.Image:
    picture = backdrop(image)
    drawing = _Drawing(picture, page)
    for box in page.figures:
        drawing.frame(box, _FIGURE_COLOUR, "figure")
    for index, region in enumerate(regions(page)):
        if isinstance(region, TableRegion):
            drawing.table(region)
        else:
            drawing.text(region, _ROLE_COLOURS.get(region.role, _BLOCK_COLOURS[index % len(_BLOCK_COLOURS)]))
    for box in page.unread:
        drawing.frame(box, _UNREAD_COLOUR, strokes=2, is_filled=True)
    drawing.write_labels()
    return picture


class _Drawing:
    def __init__(self, picture: Image.Image, page: Page) -> None:
        self._pen, self._page = ImageDraw.Draw(picture, "RGBA"), page
        self._stroke_px = max(1, max(picture.size) // _STROKES_A_SIDE)
        self._digits_px = max(_SMALLEST_DIGITS_PX, max(picture.size) // _DIGITS_A_SIDE)
        self._numbers = {id(line): number for number, line in enumerate(page.lines, 1)}
        self._labels: list[tuple[tuple[float, float], str, _Colour, str]] = []

    def frame(self, box: Box, colour: _Colour, name: str = "", strokes: int = 1, is_filled: bool = False) -> None:
        self._pen.rectangle(box, (*colour, _AREA_OPACITY) if is_filled else None, colour, strokes * self._stroke_px)
        if name:
            self._labels.append(((box.right, max(box.top, self._digits_px)), name, colour, "rd"))

    def text(self, region: TextRegion, colour: _Colour) -> None:
        if region.role and (box := region.box):
            name = f"{region.role.replace('_', ' ')} {region.level or ''}".strip() + ", continued" * region.continues
            self.frame(box.widened(2 * self._stroke_px), colour, "" if name in ("paragraph", "figure") else name)
        for line in region.lines:
            self._line(line, colour, self._numbers[id(line)])

    def table(self, table: TableRegion) -> None:
        for region in table.cells:
            self.frame(region.cell.box, _TABLE_COLOUR, is_filled=region.is_header)
        if table.box:
            name = f"table {table.row_count} x {table.column_count}" + ", continued" * table.continues
            self.frame(table.box, _TABLE_COLOUR, name, strokes=2)
        for part in (part for region in table.cells for part in region.parts):
            self._line(part.line, _BLOCK_COLOURS[0], None if part.start else part.place + 1)

    def _line(self, line: Line, colour: _Colour, number: int | None) -> None:
        if outline := _outline(line, self._page.rotation):
            self._pen.polygon(outline, (*colour, _LINE_OPACITY), colour, self._stroke_px)
            if number:  # It stands above a column, and left of a line.
                (x, y), gap_px = outline[0], 4 * self._stroke_px
                place, anchor = ((x, y - gap_px), "ld") if line.vertical else ((x - gap_px, y), "ra")
                self._labels.append((place, str(number), colour, anchor))

    def write_labels(self) -> None:
        """They come last, so that no frame crosses them."""
        font = ImageFont.load_default(self._digits_px)
        for place, text, colour, anchor in self._labels:
            self._pen.text(place, text, colour, font, anchor, stroke_width=2 * self._stroke_px, stroke_fill="white")


def _outline(line: Line, rotation: int) -> list[tuple[float, float]]:
    """Follow the characters, so that a slanted or curved line is drawn as it runs."""
    boxes = [char.box for char in line.characters if char.box and char.text != " "]
    runs_down_the_image = line_direction(line, rotation) in (DOWN, UP)
    if runs_down_the_image:
        boxes.sort(key=lambda box: box.top)
        one_side = [(box.left, y) for box in boxes for y in (box.top, box.bottom)]
        other_side = [(box.right, y) for box in boxes for y in (box.top, box.bottom)]
    else:
        boxes.sort(key=lambda box: box.left)
        one_side = [(x, box.top) for box in boxes for x in (box.left, box.right)]
        other_side = [(x, box.bottom) for box in boxes for x in (box.left, box.right)]
    return [*one_side, *reversed(other_side)]
