"""Measures whether a line starts a new block, or goes on from the line before it."""

from __future__ import annotations

import math
import re
from itertools import pairwise
from typing import NamedTuple

from dictionaries.language.ngrams import ngram_model
from dictionaries.language.profiles import Profile
from postproc.structure.markers import CAPTION, CHECK_BOX, ENDINGS, NOTE, ending, latin_share, width_in_ems
from postproc.structure.models import Measures, within
from postproc.structure.shapes import Body, PageShapes, Shape, log_ratio

_NEAR, _FAR = 2, 8
"""So many lines on each side show where a column's edges are."""
_FLUSH = 0.7
"""In sizes. A full stop leaves about this much of its square blank."""
_UNBREAKABLE = re.compile(r"[(「『“《]?(?:[0-9A-Za-z][!-~]*|.)[,、。.)」』”》:;]*")
_MARK_THAT_CLINGS = re.compile(r"[,、。)」』”》:;%]")
_LABEL = re.compile(r"[^:,。]{1,10}:")
_CONTEXT = 4


class InColumn(NamedTuple):
    """A line with what its neighbours show of its column."""

    shape: Shape
    above: Shape | None
    below: Shape | None
    start: float
    end: float
    near_end: float
    """The furthest that the nearest lines reach."""
    page_end: float
    """Where lines would end, were the page's margins equal and its text one column."""
    flush_lines: int
    """How many other lines end where it does."""


def in_columns(shapes: list[Shape], page: PageShapes) -> list[InColumn]:
    """`shapes` are the page's running text, in reading order."""
    columns = [shapes[:1]]
    for above, below in pairwise(shapes):
        if not above.is_above(below):
            columns.append([])
        columns[-1].append(below)
    starts = {
        vertical: min((shape.extent.start for shape in page.shapes if shape.line.vertical == vertical), default=0)
        for vertical in (False, True)
    }
    ends = {False: page.sheet.end - starts[False], True: page.sheet.high - starts[True]}
    return [
        _in_column(column, row, ends[shape.line.vertical]) for column in columns for row, shape in enumerate(column)
    ]


def _in_column(column: list[Shape], row: int, page_end: float) -> InColumn:
    shape = column[row]
    near, far = ([each.extent for each in column[max(0, row - reach) : row + reach + 1]] for reach in (_NEAR, _FAR))
    ends = sorted((extent.end for extent in far), reverse=True)
    # A title may reach over several columns, so an end that two lines share counts first.
    shared_end = next((end for end, next_end in pairwise(ends) if end - next_end < _FLUSH * shape.size), -math.inf)
    end = shared_end if shared_end > shape.extent.end - _FLUSH * shape.size else ends[0]
    near_end = max(extent.end for extent in near)
    return InColumn(
        shape,
        column[row - 1] if row else None,
        column[row + 1] if row + 1 < len(column) else None,
        min(extent.start for extent in far),
        max(end, column[row + 1].extent.end - shape.size) if row + 1 < len(column) else end,
        near_end,
        page_end,
        sum(abs(other - shape.extent.end) < _FLUSH * shape.size for other in ends) - 1,
    )


def break_measures(first: InColumn, second: InColumn, body: Body, profile: Profile | None) -> Measures:
    """The second line may stand in another column, or on the next page."""
    one, two = first.shape, second.shape
    return {
        **_fullness(first, two, body, profile),
        **_alignment(first, second, body),
        **_wording(one, two, profile),
        "size_change": within(abs(log_ratio(two.size, one.size)), 0.4),
        "weight_change": within(log_ratio(two.line.stroke_weight, one.line.stroke_weight), 0.5),
        "size": within(log_ratio(one.size, body.size), 0.5),
        "weight": within(log_ratio(one.line.stroke_weight, body.stroke_weight), 0.5),
        "style_known": one.line.type_size is not None,
    }


def _fullness(first: InColumn, two: Shape, body: Body, profile: Profile | None) -> Measures:
    one = first.shape
    keeps_words = bool(profile and profile.spaces_between_words)
    next_word = two.text.split()[0] if keeps_words else (_UNBREAKABLE.match(two.text) or [""])[0]
    room = (first.end - one.extent.end) / one.size
    return {
        "room": within(room, 5),
        "room_after_next_word": within(room - width_in_ems(next_word), 3),
        "room_nearby": within((first.near_end - one.extent.end) / one.size, 5),
        "room_on_page": within((first.page_end - one.extent.end) / one.size, 6),
        "share_of_usual": min(one.extent.length / max(body.length, 1), 1.2),
        "length": math.log(min(max(one.extent.length / one.size, 1), 40)),
        "next_length": math.log(min(max(two.extent.length / two.size, 1), 40)),
        "flush_lines": math.log1p(min(first.flush_lines, 5)),
        "keeps_words": keeps_words,
        "widest_blank": within(one.widest_blank, 4),
        "next_widest_blank": within(two.widest_blank, 4),
    }


def _alignment(first: InColumn, second: InColumn, body: Body) -> Measures:
    one, two, is_below = first.shape, second.shape, first.below is second.shape
    indent, next_indent = (one.extent.start - first.start) / one.size, (two.extent.start - second.start) / two.size
    shift = (two.extent.start - one.extent.start) / one.size if is_below else next_indent - indent
    gap = one.gap_to(two) if is_below else body.gap
    beside = [above.gap_to(below) for above, below in ((first.above, one), (two, second.below)) if above and below]
    return {
        "same_column": is_below,
        "apart": is_below and not one.extent.shares_column(two.extent),
        "gap": within(gap, 3),
        "gap_beyond_usual": within(gap - body.gap, 1.2),
        "gap_beyond_neighbours": within(gap - min(beside, default=gap), 1) * is_below,
        "indent": within(indent, 4),
        "next_indent": within(next_indent, 4),
        "shift": within(shift, 3),
        "level": min(abs(shift), 1),
        "off_hang": min(abs(shift - one.hang), 1) if one.marker else 1,
        "shift_before": within((one.extent.start - first.above.extent.start) / one.size, 2) if first.above else 0,
        "shift_after": within((second.below.extent.start - two.extent.start) / two.size, 2) if second.below else 0,
        "off_centre": min(abs(one.extent.centre - two.extent.centre) / one.size, 2) if is_below else 2,
        "next_room": within((second.end - two.extent.end) / two.size, 3),
    }


def _wording(one: Shape, two: Shape, profile: Profile | None) -> Measures:
    end = ending(one.text)
    return {
        **{kind: end == kind for kind in ENDINGS},
        "marker": bool(one.marker),
        "next_marker": bool(two.marker),
        "next_bullet": bool(two.marker and two.marker.kind == "bullet"),
        "same_marker": bool(one.marker and two.marker and one.marker.kind == two.marker.kind),
        "next_note": bool(NOTE.match(two.text) or CAPTION.match(two.text) or CHECK_BOX.match(two.text)),
        "next_label": bool(_LABEL.match(two.text)),
        "next_clings": bool(_MARK_THAT_CLINGS.match(two.text)),
        "next_quotes": two.text[0] in '「『“"',
        "next_stops": ending(two.text) == "stop",
        "has_commas": any(mark in one.text[:-1] for mark in ",、。"),
        "open_bracket": one.text.count("(") > one.text.count(")"),
        "latin": latin_share(one.text),
        "next_latin": latin_share(two.text),
        "cohesion": within(_cohesion(one.text, two.text, profile), 6) if profile else 0,
    }


def _cohesion(before: str, after: str, profile: Profile) -> float:
    """Return how much likelier the second line's start is after the first line than at a paragraph's start."""
    model, start = ngram_model(profile), after.replace(" ", "")[:2]
    state = model.advance((), before.replace(" ", "")[-_CONTEXT:])[1]
    return model.advance(state, start)[0] - model.advance(model.advance((), "\n")[1], start)[0]
