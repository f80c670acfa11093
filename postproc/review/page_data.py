"""What the scripts in web/ are told about a document.

Its outline, with the text and the marks, is loaded at once. Each page's details and picture are loaded when needed.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import asdict
from statistics import median
from typing import Any

import numpy as np

from dictionaries.language.profiles import PROFILES, Profile
from postproc.document import Document, Line, Page
from postproc.html_pages import data_url
from postproc.review.decisions.anchoring import anchored
from postproc.review.decisions.records import Decisions, text_digest
from postproc.review.marks import Mark, marks
from postproc.review.turning import upright
from postproc.review.values import doubtful_values
from postproc.structure.cells import cell_lines
from spotter.boxes import Box
from spotter.digests import digest
from spotter.images.pages import PageImage

Data = dict[str, Any]

_LONGEST_SIDE_PX = 2400
"""A4 at 200 ppi: legible, and small enough to embed a whole book."""
_LEAST_TYPE_PX = 32
"""A page is not reduced so far that its usual characters get smaller than this."""
_CANDIDATES = 9
"""One for each digit key."""


def outline(name: str, document: Document, decisions: Decisions | None, doubt_below: float) -> Data:
    profile = PROFILES.get(document.lang or "")
    return {
        "name": name,
        "source": document.source,
        "digest": text_digest(document),
        # The browser keeps her work under this key. Decisions count characters, so here the spacing matters.
        "key": digest(document.source, document.text)[:16],
        "lang": profile.tag if profile else "und",
        "spacesWords": bool(profile and profile.spaces_between_words),
        "doubt": _doubtful_share(document, doubt_below),
        "pages": [_page_outline(page, profile, doubt_below) for page in document.pages],
        "given": decisions and _as_in_a_file(anchored(decisions, document)),
    }


def _as_in_a_file(decisions: Decisions) -> Data:
    choices, additions = ([each._asdict() for each in records] for records in (decisions.choices, decisions.additions))
    return {"revisions": decisions.revisions, "decisions": choices, "added": additions}


def _doubtful_share(document: Document, doubt_below: float) -> float:
    """An unread area counts as one row of doubtful characters."""
    areas = (area for page in document.pages for area in page.unread)
    unread = sum(max(area.width, area.height) // max(1, min(area.width, area.height)) for area in areas)
    doubts = sum(mark.confidence < doubt_below for line in document.lines for mark in marks(line, doubt_below))
    return round((doubts + unread) / max(1, unread + sum(len(line.text) for line in document.lines)), 4)


def _page_outline(page: Page, profile: Profile | None, doubt_below: float) -> Data:
    cells = _cell_parts(page)
    lines, values = [], []
    for index, line in enumerate(page.lines):
        found = list(marks(line, doubt_below))
        brief = [{"start": each.start, "end": each.end, "original": each.original, "kind": each.kind} for each in found]
        lines.append({"text": line.text, "marks": brief} | ({"cells": cells[index]} if index in cells else {}))
        doubts = [mark for mark in found if mark.confidence < doubt_below]
        for start, end in [(part["start"], part["end"]) for part in cells.get(index, ())] or [(0, len(line.text))]:
            inside = [_moved(mark, -start) for mark in doubts if start <= mark.start and mark.end <= end]
            for value in doubtful_values(line.text[start:end], inside, profile) if inside else ():
                values.append(
                    {"line": index, "start": start + value.start, "end": start + value.end, "kind": value.kind}
                )
    return {"lines": lines, "values": values, "unread": [upright(area, page) for area in page.unread]}


def _moved(mark: Mark, by: int) -> Mark:
    return mark._replace(start=mark.start + by, end=mark.end + by)


def _cell_parts(page: Page) -> dict[int, list[Data]]:
    """Return for each line of a table which of its stretches stands in which cell."""
    parts = defaultdict(list)
    for table, grid in enumerate(page.tables):
        numbers = {cell: number for number, cell in enumerate(grid.cells)}
        for cell, held in cell_lines(page, table).items():
            for line, place, start in held:
                parts[place].append(
                    {"start": start, "end": start + len(line.text), "table": table, "cell": numbers[cell]}
                )
    return {place: sorted(each, key=lambda part: part["start"]) for place, each in parts.items()}


def details(page: Page, image: PageImage | None, doubt_below: float) -> Data:
    """All boxes are on the page turned upright."""
    width, height = (page.width, page.height) if page.width or not image else image.geometry[:2]
    sheet = upright(Box(0, 0, width, height), page)
    tables = [[asdict(cell) | {"box": upright(cell.box, page)} for cell in grid.cells] for grid in page.tables]
    return {
        "picture": image and _picture(image, page),
        "width": sheet.width,
        "height": sheet.height,
        "warnings": page.warnings,
        "tables": tables,
        "lines": [_line_details(line, page, doubt_below) for line in page.lines],
    }


def _picture(image: PageImage, page: Page) -> str:
    sizes = [max(char.box.width, char.box.height) for line in page.lines for char in line.characters if char.box]
    legible = _LEAST_TYPE_PX * max(page.width, page.height) / max(1, median(sizes)) if sizes else 0
    pixels = np.rot90(image.grey if image.colour is None else image.colour, page.rotation // 90)
    return data_url(pixels, max(_LONGEST_SIDE_PX, round(legible)))


def _line_details(line: Line, page: Page, doubt_below: float) -> Data:
    return {
        "box": line.box and upright(line.box, page),
        "vertical": line.vertical,
        "boxes": [char.box and upright(char.box, page) for char in line.characters],
        "marks": [_mark_details(mark, line) for mark in marks(line, doubt_below)],
    }


def _mark_details(mark: Mark, line: Line) -> Data:
    readings = line.characters[mark.start].best_readings(_CANDIDATES) if mark.end - mark.start == 1 else []
    candidates = [(reading.text, round(reading.probability, 3)) for reading in readings]
    return {"why": mark.why, "confidence": mark.confidence, "candidates": candidates}
