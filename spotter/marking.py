"""Draws hits on a page image."""

from __future__ import annotations

from collections.abc import Iterable

from PIL import Image, ImageDraw

from spotter.hits import Hit
from spotter.images.pages import PageImage


def marked(page: PageImage, hits: Iterable[Hit]) -> Image.Image:
    picture = Image.fromarray(page.grey if page.colour is None else page.colour).convert("RGB")
    if page.original:  # The hits are in the pixels of the file.
        picture = picture.resize((page.original.width, page.original.height))
    pen = ImageDraw.Draw(picture, "RGBA")
    for hit in hits:
        for box in hit.boxes:
            pen.rectangle(box, (255, 220, 0, 70), (220, 30, 30, 255), max(1, min(box.width, box.height) // 16))
    return picture
