"""Draws a page's lines, their order and its unread areas on its image."""

from __future__ import annotations

from PIL import Image, ImageDraw, ImageFont

from postproc.document import Line, Page
from spotter.images.pages import PageImage
from spotter.marking import backdrop

_BLOCK_COLOURS = ((0, 130, 60), (0, 90, 220), (150, 60, 200), (0, 150, 160))
"""Neighbouring blocks differ in colour. Red is kept for what is unread."""
_UNREAD = (230, 20, 20)


def overlay(image: PageImage, page: Page) -> Image.Image:
    picture = backdrop(image)
    pen, stroke = ImageDraw.Draw(picture, "RGBA"), max(1, max(picture.size) // 1100)
    font = ImageFont.load_default(max(10, max(picture.size) // 130))
    for number, line in enumerate(page.lines, 1):
        colour = _BLOCK_COLOURS[(line.block or 0) % len(_BLOCK_COLOURS)]
        if outline := _outline(line, page.rotation):
            pen.polygon(outline, (*colour, 40), colour, stroke)
            anchor = "ld" if line.vertical else "ra"
            pen.text(outline[0], str(number), colour, font, anchor, stroke_width=2 * stroke, stroke_fill="white")
    for box in page.unread:
        pen.rectangle(box, (*_UNREAD, 50), _UNREAD, 2 * stroke)
    return picture


def _outline(line: Line, rotation: int) -> list[tuple[float, float]]:
    """Follow the characters, so that a slanted or curved line is drawn as it runs."""
    boxes = [char.box for char in line.characters if char.box and char.text != " "]
    if line.vertical != bool(rotation % 180):
        boxes.sort(key=lambda box: box.top)
        near, far = ([(box[side], y) for box in boxes for y in (box.top, box.bottom)] for side in (0, 2))
    else:
        boxes.sort(key=lambda box: box.left)
        near, far = ([(x, box[side]) for box in boxes for x in (box.left, box.right)] for side in (1, 3))
    return [*near, *far[::-1]]
