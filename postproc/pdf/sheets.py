"""Opens PDFs and wraps images as PDF pages, without recompressing either, and saves the result."""

from __future__ import annotations

import io
import logging
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO

import img2pdf
import pikepdf
from PIL import Image

from dictionaries.base.errors import InputError
from dictionaries.base.files import StrPath
from spotter.images.pages import count_pages, is_pdf, load_page, open_image, open_pdf, stated_dpi

DEFAULT_DPI = 300
_LONGEST_SIDE_PT = 14_400


def pages_with_text(path: StrPath) -> set[int]:
    """Return the indices of a PDF's pages that can be searched already."""
    if not is_pdf(path):
        return set()
    with open_pdf(path) as pdf:
        return {index for index in range(len(pdf)) if pdf[index].get_textpage().get_text_range().strip()}


@contextmanager
def editing(paths: Sequence[StrPath], output: BinaryIO) -> Iterator[pikepdf.Pdf]:
    """Yield one PDF of all the files' pages, and save it afterwards. The first PDF keeps all else it holds."""
    try:
        with ExitStack() as stack:
            pdf = stack.enter_context(pikepdf.open(Path(paths[0])) if is_pdf(paths[0]) else pikepdf.new())
            for path in paths[is_pdf(paths[0]) :]:
                pdf.pages.extend(
                    stack.enter_context(pikepdf.open(Path(path) if is_pdf(path) else io.BytesIO(_wrap(path)))).pages
                )
            yield pdf
            if pdf.is_encrypted:
                pdf.save(output, encryption=True)
            else:
                pdf.save(output, deterministic_id=True, stream_decode_level=pikepdf.StreamDecodeLevel.none)
    except pikepdf.PdfError as error:
        raise InputError(f"{paths[0]}: the PDF cannot be rewritten: {error}") from error


def _wrap(path: StrPath) -> bytes:
    logging.getLogger("img2pdf").setLevel(logging.CRITICAL)
    with open_image(path) as image:
        across, down = stated_dpi(image) or (DEFAULT_DPI, DEFAULT_DPI)
        shrink = max(1, 72 * max(image.width / across, image.height / down) / _LONGEST_SIDE_PT)
        layout = img2pdf.get_fixed_dpi_layout_fun((across * shrink, down * shrink))
        if not image.has_transparency_data and not image.mode.startswith(("I", "F")):
            try:
                with open(path, "rb") as file:
                    return bytes(
                        img2pdf.convert(file, layout_fun=layout, nodate=True, first_frame_only=image.format != "TIFF")
                    )
            except Exception:  # img2pdf's errors share no base class.
                logging.getLogger(__name__).debug("%s cannot be embedded as it is", path)
    # Transparent, deep or mirrored pictures go in as they were read, without loss.
    pages = []
    for index in range(count_pages(path)):
        Image.fromarray(load_page(path, index).grey).save(buffer := io.BytesIO(), "PNG")
        pages.append(buffer.getvalue())
    return bytes(img2pdf.convert(pages, layout_fun=layout, nodate=True))


def pixels_to_page(sheet: pikepdf.Page, width_px: int, height_px: int) -> pikepdf.Matrix:
    """Return the matrix from the pixels of the page as it is shown to its own coordinates."""
    media, crop = pikepdf.Rectangle(sheet.mediabox), pikepdf.Rectangle(sheet.cropbox)
    left, right = (
        max(min(media.llx, media.urx), min(crop.llx, crop.urx)),
        min(max(media.llx, media.urx), max(crop.llx, crop.urx)),
    )
    bottom, top = (
        max(min(media.lly, media.ury), min(crop.lly, crop.ury)),
        min(max(media.lly, media.ury), max(crop.lly, crop.ury)),
    )
    corners = [(left, top), (right, top), (right, bottom), (left, bottom)]
    turns = int(sheet.obj.get("/Rotate", 0)) // 90
    (x, y), (across_x, across_y), _, (down_x, down_y) = (corners[(index - turns) % 4] for index in range(4))
    return pikepdf.Matrix(
        (across_x - x) / width_px, (across_y - y) / width_px, (down_x - x) / height_px, (down_y - y) / height_px, x, y
    )
