"""Opens PDFs and images as one PDF to add to, without recompressing either, and saves the result.

In this package a sheet is a page of a PDF, and a page is what was read on it.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import BinaryIO

import pikepdf

from dictionaries.errors import InputError
from dictionaries.files import StrPath
from postproc.pdf.wrapping import wrapped_pages
from spotter.images.passwords import current_password
from spotter.images.pdf_files import is_pdf, open_structure


@contextmanager
def editing(paths: Sequence[StrPath], output: BinaryIO) -> Iterator[pikepdf.Pdf]:
    """Yield one PDF of all the files' pages, and save it afterwards. The first PDF keeps all else it holds."""
    try:
        with ExitStack() as stack:
            first_is_pdf = is_pdf(paths[0])
            pdf = stack.enter_context(open_structure(paths[0]) if first_is_pdf else pikepdf.new())
            parts = [pdf]  # All stay open, since pikepdf copies their streams only as it saves.
            for path in paths[1:] if first_is_pdf else paths:
                for part in [open_structure(path)] if is_pdf(path) else wrapped_pages(path):
                    parts.append(stack.enter_context(part))
                    pdf.pages.extend(part.pages)
            yield pdf
            if encryption := _encryption(parts):
                pdf.save(output, encryption=encryption)
            else:
                pdf.save(output, deterministic_id=True, stream_decode_level=pikepdf.StreamDecodeLevel.none)
    except pikepdf.PdfError as error:
        raise InputError(f"{paths[0]}: the PDF cannot be rewritten: {error}") from error


def _encryption(parts: list[pikepdf.Pdf]) -> pikepdf.Encryption | bool:
    """Keep the first PDF's lock as it is, unless a later one needed the password and the first did not."""
    locked = [part for part in parts if part.is_encrypted and _needs_password(part)]
    if locked and locked[0] is not parts[0]:
        return pikepdf.Encryption(user=current_password(), owner=current_password(), allow=locked[0].allow)
    return parts[0].is_encrypted


def _needs_password(pdf: pikepdf.Pdf) -> bool:
    # Many PDFs are encrypted only to restrict printing, and open for anyone.
    try:
        pikepdf.open(pdf.filename).close()
    except pikepdf.PasswordError:
        return True
    return False


def pixels_to_page(sheet: pikepdf.Page, width_px: int, height_px: int) -> pikepdf.Matrix:
    """Return the matrix from the pixels of the page as it is shown to its own coordinates."""
    # What is shown lies within both boxes, and each may name its corners in either order.
    boxes = [pikepdf.Rectangle(sheet.mediabox), pikepdf.Rectangle(sheet.cropbox)]
    left, right = max(min(box.llx, box.urx) for box in boxes), min(max(box.llx, box.urx) for box in boxes)
    bottom, top = max(min(box.lly, box.ury) for box in boxes), min(max(box.lly, box.ury) for box in boxes)
    corners = deque([(left, top), (right, top), (right, bottom), (left, bottom)])
    corners.rotate(int(sheet.obj.get("/Rotate", 0)) // 90)  # They now go clockwise from the one shown at the top left.
    (x, y), (across_x, across_y), _, (down_x, down_y) = corners
    return pikepdf.Matrix(
        (across_x - x) / width_px, (across_y - y) / width_px, (down_x - x) / height_px, (down_y - y) / height_px, x, y
    )
