"""Draws a PDF's page at the resolution of the scan that it holds."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import pikepdf
import pypdfium2
from PIL import Image

from dictionaries.errors import InputError
from dictionaries.files import StrPath
from spotter.images.pdf_files import open_pdf, open_structure
from spotter.images.pdf_pictures import SCANNED_SHARE, Picture, is_damaged, pictures_on
from spotter.images.pixels import check_size
from spotter.images.sizes import POINTS_AN_INCH, SQUARE_ENOUGH, Geometry, Size, size_for_reading

_LEAST_DPI, _USUAL_DPI, _MOST_DPI = 150.0, 300.0, 600.0
"""A scan is drawn within the outer two, and any other page at the usual one."""
_LEAST_LAYER_SHARE = 0.05
"""Scanners store text as masks over a coarser ground. A layer smaller than this is a logo, and sets no resolution."""
_WHOLE_SCAN_PIXELS = 1_000_000
"""About A4 at 100 ppi. Scans wrapped at one point a pixel make huge pages, which need no enlarging."""
_ROUNDING_ERROR = 1e-6
"""Rounding up a size that is whole but for its last digits would resample a scan by one pixel."""
_INSET_PX = 0.02
"""PDFium rounds a picture's edges outwards, so the least excess would stretch a scan by a pixel and blur it."""


class _Hidden(NamedTuple):
    """What PDFium does not tell of a page."""

    user_unit: float
    """Points in one unit of the page's coordinates."""
    masks: dict[Size, Size]
    """The size of a picture's mask, by the size of the picture."""


class _Placed(NamedTuple):
    """A picture on the page."""

    dpi: float
    share: float
    """Of the page's area."""
    pixels: int


def render(path: StrPath, index: int) -> tuple[Image.Image, Geometry]:
    """Return the page at the size for reading, and its geometry at its scan's resolution."""
    name = f"{path}, page {index + 1}"
    with open_pdf(path) as pdf:
        page, hidden = pdf[index], _hidden_facts(path, index)
        pictures = list(pictures_on(page))
        dpi = _scan_dpi(list(_placed(pictures, hidden, name)))
        width, height = (side * hidden.user_unit * dpi / POINTS_AN_INCH for side in page.get_size())
        check_size(width, height, name)
        whole = Size(*(math.ceil(side * (1 - _ROUNDING_ERROR)) for side in (width, height)))
        drawn = _draw(page, size_for_reading(whole, None, in_colour=True))
        if sum(picture.share for picture in pictures if is_damaged(picture, drawn)) > _LEAST_LAYER_SHARE:
            raise InputError(f"{name}: the picture on this page is truncated or damaged")
        return drawn, Geometry(*whole, round(dpi, 1))


def _draw(page: Any, size: Size) -> Image.Image:
    raw = pypdfium2.raw
    bitmap = pypdfium2.PdfBitmap.new_native(*size, raw.FPDFBitmap_BGRx, rev_byteorder=True)
    bitmap.fill_rect((255, 255, 255, 255), 0, 0, *size)
    across, down = ((pixels - 2 * _INSET_PX) / units for pixels, units in zip(size, page.get_size(), strict=True))
    matrix, window = raw.FS_MATRIX(across, 0, 0, down, _INSET_PX, _INSET_PX), raw.FS_RECTF(0, 0, *size)
    raw.FPDF_RenderPageBitmapWithMatrix(bitmap, page, matrix, window, raw.FPDF_ANNOT | raw.FPDF_REVERSE_BYTE_ORDER)
    image: Image.Image = bitmap.to_pil()  # It shares the bitmap's memory, which is Python's and outlives the bitmap.
    bitmap.close()
    return image


def _scan_dpi(pictures: list[_Placed]) -> float:
    """Return the resolution of the finest layer of pictures that is a real part of the page."""
    # A scan may be cut into strips or patches, which count together.
    layers: defaultdict[int, list[_Placed]] = defaultdict(list)
    for picture in pictures:
        layers[round(picture.dpi)].append(picture)
    large_dpis = [dpi for dpi, parts in layers.items() if sum(part.share for part in parts) > _LEAST_LAYER_SHARE]
    if not large_dpis or sum(picture.share for picture in pictures) <= SCANNED_SHARE:
        return _USUAL_DPI
    finest = layers[max(large_dpis)]
    least = 0 if sum(part.pixels for part in finest) > _WHOLE_SCAN_PIXELS else _LEAST_DPI
    return min(max(finest[0].dpi, least), _MOST_DPI)


def _placed(pictures: list[Picture], hidden: _Hidden, name: str) -> Iterator[_Placed]:
    for image, width, height, share in pictures:
        stored = Size(*image.get_px_size())
        # A mask may be finer than its picture, and then it holds the text.
        columns, rows = max(stored, hidden.masks.get(stored, stored), key=math.prod)
        check_size(max(columns, 1), max(rows, 1), name)
        if share > 0:
            coarse, fine = sorted((columns / width, rows / height))
            is_fax = fine > SQUARE_ENOUGH * coarse
            pixels_a_unit = fine if is_fax else math.sqrt(coarse * fine)
            yield _Placed(pixels_a_unit * POINTS_AN_INCH / hidden.user_unit, share, columns * rows)


def _hidden_facts(path: StrPath, index: int) -> _Hidden:
    # PDFium draws some damaged files that pikepdf cannot open.
    with suppress(pikepdf.PdfError, LookupError, TypeError, ValueError, AttributeError), open_structure(path) as pdf:
        sheet = pdf.pages[index].obj
        user_unit = float(sheet.get("/UserUnit", 1))
        return _Hidden(user_unit if user_unit > 0 else 1, dict(_masks(sheet, set())))
    return _Hidden(1, {})


def _masks(owner: Any, seen: set[tuple[int, int]]) -> Iterator[tuple[Size, Size]]:
    """Yield the size of each masked picture of a page or a form, with that of its mask."""
    for _, part in owner.get("/Resources", {}).get("/XObject", {}).items():
        if not isinstance(part, pikepdf.Stream) or part.objgen in seen:
            continue
        seen.add(part.objgen)
        yield from _masks(part, seen)
        for key in ("/Mask", "/SMask"):
            if isinstance(mask := part.get(key), pikepdf.Stream):
                yield Size(int(part.Width), int(part.Height)), Size(int(mask.Width), int(mask.Height))
