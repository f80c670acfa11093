"""Running heads, footers and page numbers: lines at a page's edge that recur, or that plainly stand apart."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rapidfuzz.fuzz import ratio

from postproc.document import Role
from postproc.structure.markers import CAPTION, CHECK_BOX, DIVISIONS, NOTE, ending, is_page_number
from postproc.structure.models import Measures, log_odds, within
from postproc.structure.shapes import Body, Extent, PageShapes, Shape, log_ratio

_EDGES = ("top", "bottom", "right", "left")
_DEEPEST_SHARE, _MOST_ROWS = 0.25, 4
_SAME_PLACE = 1.5
"""In sizes. Scans shift from page to page."""
_LEAST_LIKENESS = 80
"""Per cent, since a small head is misread here and there."""
_LONGEST_ACROSS = 2.5
"""In sizes."""
_SURE_LOG_ODDS, _SMALL_TYPE = 2.0, math.log(0.95)
_CONTINUED = re.compile(r"\( ?(?:[續续続]き?|つづき|계속|(?i:continued)) ?\)$")
_NUMBER = re.compile(r"\d+(?:[,.]\d+)*")


class EdgeLine(NamedTuple):
    """A line near an edge of its page. It is small, so that those of many pages can be remembered."""

    place: int
    edge: str
    row: int
    """0 for the outermost."""
    depth: float
    """From the edge, in pixels."""
    size: float
    text: str


Neighbours = Sequence[tuple[int, list[EdgeLine]]]
"""The edge lines of other pages, each with how many pages later it comes."""


def edge_lines(page: PageShapes) -> list[EdgeLine]:
    has_columns = 2 * sum(shape.line.vertical for shape in page.shapes) > len(page.shapes)
    return [line for edge in _EDGES for line in _at_edge(page, edge, has_columns)]


def _at_edge(page: PageShapes, edge: str, has_columns: bool) -> Iterator[EdgeLine]:
    row, row_end, limit = -1, -math.inf, _DEEPEST_SHARE * _from_edge(page.sheet, edge, page.sheet).high
    seen = [(_from_edge(shape.upright, edge, page.sheet), shape) for shape in page.shapes]
    is_side = edge in ("left", "right")
    for extent, shape in sorted(seen, key=lambda pair: pair[0].low):
        if extent.low > row_end:
            row, row_end = row + 1, (extent.low + extent.high) / 2
        if row == _MOST_ROWS or extent.low > limit or shape.line.table is not None:
            break
        # A short page number may run either way. Beside level text, a level number belongs to a chart or a list.
        is_short = extent.high - extent.low < _LONGEST_ACROSS * shape.size and (has_columns or not is_side)
        if shape.line.vertical == is_side or is_short:
            yield EdgeLine(shape.place, edge, row, extent.low, shape.size, shape.text)


def margin_roles(page: PageShapes, own: list[EdgeLine], others: Neighbours, body: Body) -> dict[int, Role]:
    """Return the roles of the page's margin lines, by their places."""
    measures = list(margin_measures(page, own, others, body))
    judged = zip(own, measures, log_odds("margin", measures), strict=True)
    sure, roles = {line for line, measured, odds in judged if _is_sure(measured, odds)}, dict[int, Role]()
    for line in own:
        outer = (other for other in own if other.edge == line.edge and other.row < line.row)
        if line in sure and all(other in sure or other.place in roles for other in outer):
            role: Role = "footer" if line.edge == "bottom" else "header"
            roles.setdefault(line.place, "page_number" if is_page_number(line.text) else role)
    return roles


def _is_sure(measures: Measures, odds: float) -> bool:
    """Text that is left out does more harm than a running head that stays, so words that do not recur need more."""
    if measures["recurs"] or measures["page_number"]:
        return odds > 0
    return odds > _SURE_LOG_ODDS and bool(measures["size"] < _SMALL_TYPE or measures["page_number_beside"])


def margin_measures(page: PageShapes, own: list[EdgeLine], others: Neighbours, body: Body) -> Iterator[Measures]:
    shapes = {shape.place: shape for shape in page.shapes}
    for line in own:
        shape = shapes[line.place]
        outer = [other for other in own if other.edge == line.edge and other.row < line.row]
        yield {
            **_position(shape, line, page, body),
            **_wording(shape),
            **_recurrence(line, others),
            "outer_rows_recur": all(_recurrence(other, others)["recurs"] for other in outer) and bool(outer),
            "size": within(log_ratio(shape.size, body.size), 0.6),
            "weight": within(log_ratio(shape.line.stroke_weight, body.stroke_weight), 0.6),
            "style_known": shape.line.type_size is not None,
        }


def _from_edge(extent: Extent, edge: str, sheet: Extent) -> Extent:
    """Return the extent as it would be with this edge on top."""
    if edge in ("left", "right"):
        extent, sheet = Extent(*extent[2:], *extent[:2]), Extent(*sheet[2:], *sheet[:2])
    if edge in ("bottom", "right"):
        return extent._replace(low=sheet.high - extent.high, high=sheet.high - extent.low)
    return extent


def _position(shape: Shape, line: EdgeLine, page: PageShapes, body: Body) -> Measures:
    sheet, extent = (_from_edge(each, line.edge, page.sheet) for each in (page.sheet, shape.upright))
    rest = [*(other.upright for other in page.shapes if other is not shape), *page.tables]
    seen = [_from_edge(other, line.edge, page.sheet) for other in rest]
    inner = [other for other in seen if other.low > (extent.low + extent.high) / 2]
    gap = min((other.low - extent.high for other in inner), default=0) / body.size
    outer_gap = min((extent.low - other.high for other in seen if other.high < extent.low), default=0) / body.size
    start = min((other.start for other in inner), default=extent.start)
    end = max((other.end for other in inner), default=extent.end)
    crossing = sum(len(other.text) * (other.line.vertical != shape.line.vertical) for other in page.shapes)
    return {
        "top": line.edge == "top",
        "bottom": line.edge == "bottom",
        "vertical": shape.line.vertical,
        "crosses_the_text": crossing / sum(len(other.text) for other in page.shapes),
        "row": line.row,
        "depth": 10 * extent.low / sheet.high,
        "depth_in_sizes": within(extent.low / body.size, 12),
        "gap": within(gap, 6),
        "gap_beyond_usual": within(gap - body.gap, 2),
        "outer_gap": within(outer_gap, 4),
        "inner_lines": math.log1p(len(inner)),
        "length": extent.length / sheet.length,
        "off_centre": within(abs(extent.centre - (start + end) / 2) / body.size, 4),
        "off_page_centre": within(abs(extent.centre - sheet.centre) / body.size, 4),
        "indent": within((extent.start - start) / body.size, 4),
        "short_by": within((end - extent.end) / body.size, 4),
    }


def _wording(shape: Shape) -> Measures:
    text, kind = shape.text, shape.marker.kind if shape.marker else ""
    words = text.split()
    return {
        "page_number": is_page_number(text),
        "page_number_beside": len(words) > 1 and (is_page_number(words[0]) or is_page_number(words[-1])),
        "characters": math.log(len(text)),
        "widest_blank": within(shape.widest_blank, 5),
        "division": kind in DIVISIONS,
        "numbered": bool(kind) and kind not in DIVISIONS,
        "sentence": ending(text) in ("stop", "comma", "semicolon") or "。" in text,
        "colon": ":" in text,
        "amount": any(not number.isdigit() for number in _NUMBER.findall(text)),
        "note": bool(NOTE.match(text) or CAPTION.match(text) or CHECK_BOX.search(text)),
    }


def _recurrence(line: EdgeLine, others: Neighbours) -> Measures:
    recurs = near = counts_pages = other_text = 0
    for distance, lines in others:
        here = [
            each for each in lines if each.edge == line.edge and abs(each.depth - line.depth) < _SAME_PLACE * line.size
        ]
        same = [each for each in here if is_repeat(line.text, each.text, distance)]
        recurs += bool(same)
        counts_pages += any(_NUMBER.findall(each.text) != _NUMBER.findall(line.text) for each in same)
        if abs(distance) <= 2:
            near += bool(same)
            other_text += bool(here) and not same
    near_pages = sum(abs(distance) <= 2 for distance, _ in others)
    return {
        "has_neighbours": bool(near_pages),
        "recurs": bool(recurs),
        "recurrences": math.log1p(min(recurs, 4)),
        "share_of_pages": recurs / max(len(others), 1),
        "share_of_near_pages": near / max(near_pages, 1),
        "counts_pages": bool(counts_pages),
        "other_text_there": other_text / max(near_pages, 1),
    }


def is_repeat(text: str, other: str, distance: int) -> bool:
    """Only the page number may differ, so that a form's total or serial number is no footer."""
    numbers, other_numbers = _NUMBER.findall(text), _NUMBER.findall(other)
    likeness = ratio(*(_NUMBER.sub("", each).replace(" ", "") for each in (text, other)))
    if len(numbers) != len(other_numbers) or likeness < _LEAST_LIKENESS:
        return False
    if bool(_CONTINUED.search(text)) != bool(_CONTINUED.search(other)):
        return False  # A title, and its continuation overleaf.
    changed = [(one, two) for one, two in zip(numbers, other_numbers, strict=True) if one != two]
    # A scan of a spread moves on by two pages.
    return all(
        max(len(one), len(two)) <= 4 and (one + two).isdecimal() and int(two) - int(one) in (distance, 2 * distance)
        for one, two in changed
    )
