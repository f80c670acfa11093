"""Draws hits on a page image."""

from __future__ import annotations

from collections.abc import Iterable

from PIL import Image, ImageDraw

from spotter.hits import Hit
from spotter.images.pages import PageImage

_TRANSLUCENT_YELLOW, _RED = (255, 220, 0, 70), (220, 30, 30, 255)


def backdrop(page: PageImage) -> Image.Image:
    """Return the page in RGB, in the pixels of its file, which results refer to."""
    picture = Image.fromarray(page.grey if page.colour is None else page.colour).convert("RGB")
    return picture.resize((page.original.width, page.original.height)) if page.original else picture


def marked(page: PageImage, hits: Iterable[Hit]) -> Image.Image:
    picture = backdrop(page)
    pen = ImageDraw.Draw(picture, "RGBA")
    for hit in hits:
        for box in hit.boxes:
            pen.rectangle(box, _TRANSLUCENT_YELLOW, _RED, width=max(1, min(box.width, box.height) // 16))
    return picture
