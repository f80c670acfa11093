"""Draws hits on a page image."""

from __future__ import annotations

from collections.abc import Iterable

from PIL import Image, ImageDraw

from spotter.boxes import Box
from spotter.images.pages import PageImage

_TRANSLUCENT_YELLOW, _RED = (255, 220, 0, 70), (220, 30, 30, 255)
_CROP_REACH = 2
"""In characters, before a word and after it."""
_UPRIGHT = 1.3
"""A box that is so many times as high as wide is part of a column."""


def backdrop(page: PageImage) -> Image.Image:
    """Return the page in RGB, in the pixels of its file, which results refer to."""
    picture = Image.fromarray(page.grey if page.colour is None else page.colour).convert("RGB")
    return picture.resize((page.original.width, page.original.height)) if page.original else picture


def marked(page: PageImage, boxes: Iterable[Box]) -> Image.Image:
    picture = backdrop(page)
    pen = ImageDraw.Draw(picture, "RGBA")
    for box in boxes:
        pen.rectangle(box, _TRANSLUCENT_YELLOW, _RED, width=max(1, min(box.width, box.height) // 16))
    return picture


def marked_crop(picture: Image.Image, box: Box) -> Image.Image:
    """Cut a word out of a `backdrop` with a little of its line, and tint it."""
    size = max(1, min(box.width, box.height))
    along, across = _CROP_REACH * size, size // 3
    wider, higher = (across, along) if box.height > _UPRIGHT * box.width else (along, across)
    left, top = max(0, box.left - wider), max(0, box.top - higher)
    crop = picture.crop(
        (
            left,
            top,
            max(left + 1, min(picture.width, box.right + wider)),
            max(top + 1, min(picture.height, box.bottom + higher)),
        )
    )
    ImageDraw.Draw(crop, "RGBA").rectangle(
        (box.left - left, box.top - top, box.right - left, box.bottom - top), _TRANSLUCENT_YELLOW
    )
    return crop
