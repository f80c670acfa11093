"""Wraps an image file's pages as PDF pages of their true size, without loss."""

from __future__ import annotations

import io
import logging
from collections.abc import Iterator
from pathlib import Path

import img2pdf
import pikepdf
from PIL import Image

from dictionaries.files import StrPath
from spotter.images.orientation import Orientation
from spotter.images.pages import count_pages
from spotter.images.pictures import Frame, open_frame
from spotter.images.pixels import is_deep, planes
from spotter.images.sizes import POINTS_AN_INCH, Resolution, Size

ASSUMED_RESOLUTION = Resolution(300, 300)
"""For an image that states none: the usual one of scans."""
_LONGEST_SIDE_PT = 14_400
"""The largest page that the PDF standard asks viewers to show."""
_EMBEDDED_AS_THEY_ARE = ("JPEG", "MPO", "JPEG2000", "PNG")


def wrapped_pages(path: StrPath) -> Iterator[pikepdf.Pdf]:
    """Yield a PDF for each page of the file. The caller closes them."""
    logging.getLogger("img2pdf").setLevel(logging.CRITICAL)
    for index in range(count_pages(path)):
        with open_frame(path, index) as frame:
            pdf = pikepdf.open(io.BytesIO(_embed(path, frame.image)))
            _place(pdf, frame)
        yield pdf


def _embed(path: StrPath, image: Image.Image) -> bytes:
    """Return a PDF whose one picture has the stored pixels."""
    if not image.has_transparency_data and not is_deep(image):
        is_whole_file = image.format in _EMBEDDED_AS_THEY_ARE and count_pages(path) == 1
        try:
            return _convert(Path(path).read_bytes() if is_whole_file else _lossless(image))
        except Exception:  # img2pdf's errors share no base class.
            logging.getLogger(__name__).debug("%s cannot be embedded as it is", path)
    # Transparent, deep and rare kinds of picture go in as they were read.
    grey, colour = planes(image, Size(*image.size))
    return _convert(_lossless(Image.fromarray(grey if colour is None else colour)))


def _lossless(image: Image.Image) -> bytes:
    buffer = io.BytesIO()
    if image.mode in ("1", "CMYK"):
        # img2pdf makes CCITT Group 4 of the first, and PNG cannot hold the second. A copy has none of a TIFF's tags.
        plain = image.copy()
        plain.info = {"icc_profile": image.info["icc_profile"]} if image.info.get("icc_profile") else {}
        plain.save(buffer, "TIFF")
    else:
        image.save(buffer, "PNG")
    return buffer.getvalue()


def _convert(picture: bytes) -> bytes:
    # The size is a placeholder: `_place` gives the page its own, and its turn.
    return bytes(
        img2pdf.convert(
            picture,
            layout_fun=lambda *_: (100,) * 4,
            rotation=img2pdf.Rotation.none,
            nodate=True,
            first_frame_only=True,
        )
    )


def _place(pdf: pikepdf.Pdf, frame: Frame) -> None:
    """Size the page by the frame's resolution along each axis, and show the picture upright."""
    across, down = frame.resolution or ASSUMED_RESOLUTION
    sides = [frame.image.width * POINTS_AN_INCH / across, frame.image.height * POINTS_AN_INCH / down]
    shrink = max(1, max(sides) / _LONGEST_SIDE_PT)
    width, height = (round(side / shrink, 4) for side in (sides[::-1] if frame.orientation.swaps_axes else sides))
    sheet = pdf.pages[0]
    (name,) = sheet.Resources.XObject.keys()
    matrix = _turn(frame.orientation) @ pikepdf.Matrix(width, 0, 0, height, 0, 0)
    sheet.MediaBox = pikepdf.Array([0, 0, width, height])
    sheet.Contents = pdf.make_stream(b"q %s cm %s Do Q" % (matrix.encode(), name.encode()))


def _turn(orientation: Orientation) -> pikepdf.Matrix:
    """Return the orientation as a map of the unit square, whose y runs upwards while a picture's rows run down."""
    matrix = pikepdf.Matrix(0, -1, -1, 0, 1, 1) if orientation.swaps_axes else pikepdf.Matrix()
    if orientation.mirrors:
        matrix = matrix @ pikepdf.Matrix(-1, 0, 0, 1, 1, 0)
    if orientation.flips:
        matrix = matrix @ pikepdf.Matrix(1, 0, 0, -1, 0, 1)
    return matrix
