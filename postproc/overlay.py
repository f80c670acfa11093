"""Draws a page's lines, their order and its unread areas on its image."""

from __future__ import annotations

from PIL import Image, ImageDraw, ImageFont

from postproc.document import Line, Page
from spotter.images.pages import PageImage
from spotter.marking import backdrop

_BLOCK_COLOURS = ((0, 130, 60), (0, 90, 220), (150, 60, 200), (0, 150, 160))
"""Neighbouring blocks differ in colour. Red is kept for what is unread."""
_UNREAD_COLOUR = (230, 20, 20)
# The rest were chosen by eye.
_LINE_OPACITY, _UNREAD_OPACITY = 40, 50
"""Of the fills, out of 255."""
_STROKES_A_SIDE, _DIGITS_A_SIDE = 1100, 130
"""Strokes and numbers grow with the page: so many of them would fill its longer side."""
_SMALLEST_DIGITS_PX = 10


def overlay(image: PageImage, page: Page) -> Image.Image:
    picture = backdrop(image)
    pen = ImageDraw.Draw(picture, "RGBA")
    stroke_px = max(1, max(picture.size) // _STROKES_A_SIDE)
    font = ImageFont.load_default(max(_SMALLEST_DIGITS_PX, max(picture.size) // _DIGITS_A_SIDE))
    for number, line in enumerate(page.lines, 1):
        colour = _BLOCK_COLOURS[(line.block or 0) % len(_BLOCK_COLOURS)]
        if outline := _outline(line, page.rotation):
            pen.polygon(outline, (*colour, _LINE_OPACITY), colour, stroke_px)
            anchor = "ld" if line.vertical else "ra"  # The number stands above a column, and left of a line.
            pen.text(outline[0], str(number), colour, font, anchor, stroke_width=2 * stroke_px, stroke_fill="white")
    for box in page.unread:
        pen.rectangle(box, (*_UNREAD_COLOUR, _UNREAD_OPACITY), _UNREAD_COLOUR, 2 * stroke_px)
    return picture


def _outline(line: Line, rotation: int) -> list[tuple[float, float]]:
    """Follow the characters, so that a slanted or curved line is drawn as it runs."""
    boxes = [char.box for char in line.characters if char.box and char.text != " "]
    runs_down_the_image = line.vertical != bool(rotation % 180)
    if runs_down_the_image:
        boxes.sort(key=lambda box: box.top)
        one_side = [(box.left, y) for box in boxes for y in (box.top, box.bottom)]
        other_side = [(box.right, y) for box in boxes for y in (box.top, box.bottom)]
    else:
        boxes.sort(key=lambda box: box.left)
        one_side = [(x, box.top) for box in boxes for x in (box.left, box.right)]
        other_side = [(x, box.bottom) for box in boxes for x in (box.left, box.right)]
    return [*one_side, *reversed(other_side)]
