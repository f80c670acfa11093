"""Gives the areas that the glyph model could not read to Tesseract's own layout analysis."""

from __future__ import annotations

from dataclasses import replace
from statistics import fmean

import numpy as np

from postproc.document import Line
from postproc.formats import tsv
from postproc.tesseract.runner import TesseractOptions, read_blocks
from spotter.arrays import Pixels
from spotter.boxes import Box, union
from spotter.images.pages import PageImage
from spotter.reader.page import GlyphPage

_MOST_AREAS = 12
"""A page with more is hopeless, and the rest are only reported."""
_LEAST_CONFIDENCE, _LEAST_LETTERS = 0.8, 3
"""Tesseract reads something into any picture, but seldom so much of it so surely."""
_MARGIN_PX, _THINNEST_PX = 12, 6


def merged_areas(boxes: list[Box]) -> list[Box]:
    """Join the unread lines that lie next to each other."""
    areas: list[Box] = []
    for box in sorted(boxes, key=lambda box: box.top):
        reach = min(box.width, box.height)
        grown = box.widened(reach)
        near = [area for area in areas if area.overlap(grown) > 0]
        areas = [area for area in areas if area not in near] + [union([box, *near]) or box]
    return sorted(areas, key=lambda area: area.top)


def read_unread_areas(
    image: PageImage, glyph_page: GlyphPage, options: TesseractOptions
) -> tuple[list[Line], list[Box]]:
    """Return the lines that Tesseract's own layout finds in the unread areas, and the areas that stay unread."""
    areas = merged_areas(glyph_page.unread)
    tried = [area for area in areas[:_MOST_AREAS] if min(area.width, area.height) >= _THINNEST_PX]
    if not tried or not glyph_page.profile or glyph_page.rotation:
        return [], areas
    read = [line.strip.canvas.box_of(line.strip.track) for line in glyph_page.lines]
    blocks = read_blocks([_crop(image, area) for area in tried], glyph_page.profile.name, False, options)
    rescued: list[Line] = []
    for area, page in zip(tried, tsv.read(blocks, "").document.pages, strict=False):
        lines = [_moved(line, area) for line in page.lines if _is_sure(line)]
        lines = [line for line in lines if line.box and all(line.box.overlap(box) < 0.5 for box in read)]
        rescued += lines
        if 2 * sum(line.box.width * line.box.height for line in lines if line.box) >= area.width * area.height:
            areas.remove(area)
    return rescued, areas


def _crop(image: PageImage, area: Box) -> Pixels:
    crop = image.grey[area.top : area.bottom, area.left : area.right]
    return np.pad(crop, _MARGIN_PX, constant_values=int(np.median(crop)))


def _is_sure(line: Line) -> bool:
    confidences = (char.confidence or 0 for char in line.characters if char.text != " ")
    return sum(map(str.isalnum, line.text)) >= _LEAST_LETTERS and fmean(confidences) > _LEAST_CONFIDENCE


def _moved(line: Line, area: Box) -> Line:
    """Carry a line over from the area's crop to the page."""
    shift = (area.left - _MARGIN_PX, area.top - _MARGIN_PX) * 2

    def moved(box: Box | None) -> Box | None:
        return box and Box(*(max(0, edge + step) for edge, step in zip(box, shift, strict=True)))

    characters = tuple(replace(char, box=moved(char.box)) for char in line.characters)
    return replace(line, box=moved(line.box), characters=characters)
