"""The pictures on a PDF's page: where they lie, and whether they can be decoded."""

from __future__ import annotations

import io
import math
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple

import pypdfium2
from PIL import Image

SCANNED_SHARE = 0.5
"""A page is a scan if pictures cover this much of it."""
DEEPEST_FORM = 15
"""How far objects are looked for in forms within forms."""
_START_OF_SCAN, _END_OF_IMAGE = b"\xff\xda", b"\xff\xd9"
"""Markers of JPEG."""
_MISSING_GREY = 128
"""What JPEG's decoder fills in where the data has ended."""


class Picture(NamedTuple):
    image: Any
    """PDFium's object."""
    width: float
    """As it is placed, in the page's units."""
    height: float
    share: float
    """Of the page's area."""


def pictures_on(page: Any) -> Iterator[Picture]:
    page_area = math.prod(page.get_size())
    for image in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE], max_depth=DEEPEST_FORM):
        # PDFium places a picture within its form, and not on the page.
        matrix, form = image.get_matrix(), image.container
        while form is not None:
            matrix, form = matrix.multiply(form.get_matrix()), form.container
        width, height = math.hypot(matrix.a, matrix.b), math.hypot(matrix.c, matrix.d)
        yield Picture(image, width, height, width * height / page_area if page_area > 0 else 0)


def is_damaged(picture: Picture, drawn: Image.Image) -> bool:
    """PDFium draws what it can of a damaged picture, or nothing, and reports no error. `drawn` is the page."""
    image = picture.image
    filters = image.get_filters()
    # For JPEG 2000, PDFium decodes the whole picture again to answer, so it is asked only about an empty page.
    if "JPXDecode" in filters and any(darkest < lightest for darkest, lightest in drawn.getextrema()):  # type: ignore[misc]
        return False
    if not image.get_metadata().bits_per_pixel:
        return True
    if "DCTDecode" in filters:
        return _is_cut_jpeg(bytes(image.get_data(decode_simple=True)))
    return filters == ["FlateDecode"] and _is_cut_flate(image)


def _is_cut_jpeg(data: bytes) -> bool:
    """Some programs leave out only the last marker, so the last pixel must be missing too."""
    if data.rfind(_END_OF_IMAGE) > data.rfind(_START_OF_SCAN):
        return False
    try:
        with Image.open(io.BytesIO(data + _END_OF_IMAGE), formats=["JPEG"]) as jpeg:
            jpeg.draft("L", (1, 1))
            return jpeg.convert("L").getpixel((jpeg.width - 1, jpeg.height - 1)) == _MISSING_GREY
    except (OSError, Image.DecompressionBombError):
        return True


def _is_cut_flate(image: Any) -> bool:
    """Some programs write a wrong checksum or none, so the data must end within a row too."""
    _, rows = image.get_px_size()
    if (length := len(image.get_data(decode_simple=True))) and length % rows == 0:
        return False
    try:
        zlib.decompress(image.get_data())
    except zlib.error:
        return True
    return False
