"""No text is lost without a word: the last try at what could not be read, and the warnings about a page."""

from __future__ import annotations

from dataclasses import replace
from statistics import fmean

import numpy as np

from dictionaries.language.detection import detect_language
from dictionaries.language.ngrams import ngram_model
from dictionaries.language.profiles import LanguageChoice
from dictionaries.language.scripts import is_cjk_letter
from postproc.document import Line, Page
from postproc.formats import tsv
from postproc.tesseract.runner import TesseractOptions, read_blocks
from spotter.boxes import Box, union
from spotter.glyphs.page import CellPage
from spotter.glyphs.verdicts import usual_legibility
from spotter.images.pages import PageImage
from spotter.pixels import Pixels

_MOST_AREAS = 12
"""A page with more is hopeless, and the rest are only reported."""
_LEAST_CONFIDENCE, _LEAST_LETTERS = 0.8, 3
"""Tesseract reads something into any picture, but seldom so much of it so surely."""
_MARGIN_PX, _THINNEST_PX = 12, 6
_ILLEGIBLE = 0.45
_LETTERS_TO_JUDGE = 20
_OTHER_LANGUAGE_NATS = 1.2
"""By so much a letter another language must fit better. Sister texts such as kanji lists differ by less."""


def merged_areas(boxes: list[Box]) -> list[Box]:
    """Join the unread lines that lie next to each other."""
    areas: list[Box] = []
    for box in sorted(boxes, key=lambda box: box.top):
        reach = min(box.width, box.height)
        grown = box.widened(reach)
        near = [area for area in areas if area.overlap(grown) > 0]
        areas = [area for area in areas if area not in near] + [union([box, *near]) or box]
    return sorted(areas, key=lambda area: area.top)


def last_resort(image: PageImage, cells: CellPage, options: TesseractOptions) -> tuple[list[Line], list[Box]]:
    """Return the lines that Tesseract's own layout finds in the unread areas, and the areas that stay unread."""
    areas = merged_areas(cells.unread)
    tried = [area for area in areas[:_MOST_AREAS] if min(area.width, area.height) >= _THINNEST_PX]
    if not tried or not cells.profile or cells.rotation:
        return [], areas
    read = [line.strip.canvas.box_of(line.strip.track) for line in cells.lines]
    blocks = read_blocks([_crop(image, area) for area in tried], cells.profile.name, False, options)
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


def page_warnings(cells: CellPage, language: LanguageChoice) -> list[str]:
    letters = "".join(char for line in cells.lines for char in line.text if is_cjk_letter(char))
    if len(letters) < _LETTERS_TO_JUDGE:
        return []
    if usual_legibility(cells.lines) < _ILLEGIBLE:
        return ["the text reads as garbage: the scan may be too poor, or in a script that cjkpost does not know"]
    if (given := language.profiles) and (fitting := detect_language(letters)) and fitting not in given:
        fit, *given_fits = (ngram_model(profile).mean_log_p(letters) for profile in (fitting, *given))
        if fit > max(given_fits) + _OTHER_LANGUAGE_NATS:
            return [f"the text does not read as {given[0].title}, but as {fitting.title}: give -l {fitting.name}"]
    return []


def complaints(page: Page) -> list[str]:
    """Return what a user must be told about the page."""
    boxes = "; ".join(",".join(map(str, box)) for box in page.unread)
    return [*page.warnings, *([f"what looks like text could not be read at {boxes}"] if boxes else [])]
