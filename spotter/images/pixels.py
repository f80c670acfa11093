"""From a decoded picture of any mode to 8-bit arrays. It goes band by band, so that no spare copy is ever held."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from PIL import Image

from dictionaries.errors import InputError
from spotter.arrays import Floats, Pixels
from spotter.images.limits import MAX_PIXELS
from spotter.images.sizes import Size

_BAND_PIXELS = 1_000_000
"""A band here is some whole rows of the picture: few enough that copies of it take a few megabytes."""
_BICUBIC_REACH_PX = 2
_HALF_OPAQUE = 127
_LEAST_CHROMA = 24
"""Between a pixel's strongest and weakest channel. Below this lie JPEG's noise and the tint of white paper."""
_LEAST_COLOURED_SHARE = 2e-5
"""About 170 pixels of A4 at 300 ppi: one small coloured character counts, and a speck does not."""
_LIGHT_INK, _MOST_INK_SHARE = 160, 0.4
"""Marks that are all lighter than this grey, and cover less than this share, were made for a dark ground."""


class Planes(NamedTuple):
    grey: Pixels
    colour: Pixels | None


def check_size(width: float, height: float, name: str) -> None:
    if width * height > MAX_PIXELS:
        raise InputError(f"{name}: {width:,.0f} × {height:,.0f} pixels is over the limit of {MAX_PIXELS:,}")
    if min(width, height) < 1:
        raise InputError(f"{name}: the page has no pixels")


def is_deep(image: Image.Image) -> bool:
    """Whether the samples have more than 8 bits."""
    return image.mode.startswith(("I", "F"))


def may_have_colour(image: Image.Image) -> bool:
    return not is_deep(image) and image.mode not in ("1", "L", "LA", "La")


def planes(image: Image.Image, size: Size) -> Planes:
    """Return the picture at the given size, in grey and, if it has any, in colour."""
    flatten = _flattener(image)
    grey = np.empty((size.height, size.width), np.uint8)
    colour = np.empty((*grey.shape, 3), np.uint8) if may_have_colour(image) else None
    step = image.height / size.height  # Rows of the picture for each row of the result.
    # Each band brings the neighbouring rows that resampling needs, so there are no seams.
    reach = 0 if image.size == size else math.ceil(_BICUBIC_REACH_PX * max(step, 1))
    for rows in _row_bands(size.height, max(size.width, math.ceil(image.width * step))):
        top, bottom = rows.start * step, min(rows.stop * step, image.height)
        first, last = max(0, math.floor(top) - reach), min(image.height, math.ceil(bottom) + reach)
        band = flatten(image.crop((0, first, image.width, last)))
        if reach:
            window = (0, top - first, image.width, bottom - first)
            band = band.resize((size.width, rows.stop - rows.start), Image.Resampling.BICUBIC, window)
        grey[rows] = np.asarray(band.convert("L"))
        if colour is not None:
            colour[rows] = np.asarray(band)
    return Planes(grey, colour if colour is not None and _has_colour(colour) else None)


def stretch(values: Pixels, darkest: float | None = None, lightest: float | None = None) -> Pixels:
    """Scale samples of any depth to 8 bits; 16-bit files often use only a part of their range."""
    scaled = _finite(values)
    black = min(float(scaled.min()) if darkest is None else darkest, 0)
    white = float(scaled.max()) if lightest is None else lightest
    scaled -= black
    scaled *= 255 / max(white - black, 1e-9)
    return np.rint(scaled, out=scaled).astype(np.uint8)


def _finite(values: Pixels) -> Floats:
    return np.nan_to_num(values.astype(np.float32), copy=False, posinf=0, neginf=0)


def _row_bands(height: int, width: int) -> Iterator[slice]:
    rows = max(1, _BAND_PIXELS // width)
    return (slice(top, min(top + rows, height)) for top in range(0, height, rows))


def _bands(image: Image.Image) -> Iterator[Image.Image]:
    return (image.crop((0, rows.start, image.width, rows.stop)) for rows in _row_bands(image.height, image.width))


def _flattener(image: Image.Image) -> Callable[[Image.Image], Image.Image]:
    """Return what turns a band of the picture into opaque 8-bit grey or RGB."""
    mode = "RGB" if may_have_colour(image) else "L"
    if is_deep(image):
        samples = (_finite(np.asarray(band)) for band in _bands(image))
        extremes = [float(value) for band in samples for value in (band.min(), band.max())]
        darkest, lightest = min(extremes), max(extremes)  # Of the whole picture, or the bands would show.
        return lambda band: Image.fromarray(stretch(np.asarray(band), darkest, lightest))
    if not image.has_transparency_data:
        return lambda band: band.convert(mode)
    ground = "black" if _has_only_light_marks(image) else "white"

    def on_ground(band: Image.Image) -> Image.Image:
        return Image.alpha_composite(Image.new("RGBA", band.size, ground), band.convert("RGBA")).convert(mode)

    return on_ground


def _has_only_light_marks(image: Image.Image) -> bool:
    opaque_pixels = 0
    for band in _bands(image):
        grey, alpha = map(np.asarray, band.convert("RGBA").convert("LA").split())
        visible = grey[alpha > _HALF_OPAQUE]
        if (visible <= _LIGHT_INK).any():
            return False
        opaque_pixels += visible.size
    return 0 < opaque_pixels < _MOST_INK_SHARE * image.width * image.height


def _has_colour(colour: Pixels) -> bool:
    height, width, _ = colour.shape
    coloured_pixels = 0
    for rows in _row_bands(height, width):
        red, green, blue = (colour[rows, :, channel] for channel in range(3))
        chroma = np.maximum(np.maximum(red, green), blue) - np.minimum(np.minimum(red, green), blue)
        coloured_pixels += int(np.count_nonzero(chroma > _LEAST_CHROMA))
        if coloured_pixels > _LEAST_COLOURED_SHARE * width * height:
            return True
    return False
