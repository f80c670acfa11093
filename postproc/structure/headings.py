"""Measures whether a block is a heading, and gives headings their levels."""

from __future__ import annotations

import math
from collections.abc import Iterator
from statistics import fmean
from typing import NamedTuple

from postproc.structure.breaks import InColumn
from postproc.structure.markers import CHECK_BOX, DIVISIONS, ENDINGS, NOTE, Marker, ending, latin_share
from postproc.structure.models import Measures, within
from postproc.structure.shapes import Body, PageShapes, Shape, log_ratio

_DEEPEST_LEVEL = 6
_OTHER_SIZE, _OTHER_WEIGHT = math.log(1.09), math.log(1.25)
_OUTLINE_NUMBERS = ("roman", "capital", "article", "han", "(han)", "1.1", "1.1.1", "1.1.1.1", "syllable")
"""Kinds of marker that short lists seldom use."""


class Passage(NamedTuple):
    """The lines of a block on one page."""

    lines: list[InColumn]
    after_table: bool
    before_table: bool

    @property
    def first(self) -> Shape:
        return self.lines[0].shape

    @property
    def last(self) -> Shape:
        return self.lines[-1].shape

    @property
    def text(self) -> str:
        return "".join(line.shape.text for line in self.lines)

    @property
    def kind(self) -> str:
        """Of its marker."""
        return self.first.marker.kind if self.first.marker else ""

    @property
    def size(self) -> float:
        return fmean(line.shape.size for line in self.lines)

    @property
    def stroke_weight(self) -> float | None:
        weights = [weight for line in self.lines if (weight := line.shape.line.stroke_weight)]
        return fmean(weights) if weights else None


def heading_measures(passages: list[Passage], page: PageShapes, body: Body) -> Iterator[Measures]:
    for index, passage in enumerate(passages):
        before = passages[index - 1] if index and not passage.after_table else None
        after = passages[index + 1] if index + 1 < len(passages) and not passage.before_table else None
        yield {
            **_setting(passage, page, body),
            **_wording(passage),
            **_neighbour("before", passage, before),
            **_neighbour("after", passage, after),
            "gap_before": _gap(before.last, passage.first, body) if before else 0,
            "gap_after": _gap(passage.last, after.first, body) if after else 0,
            "after_table": passage.after_table,
            "before_table": passage.before_table,
        }


def _gap(above: Shape, below: Shape, body: Body) -> float:
    return within(above.gap_to(below) - body.gap, 2) if above.is_above(below) else 0


def _setting(passage: Passage, page: PageShapes, body: Body) -> Measures:
    line, extent = passage.lines[0], passage.first.extent
    sheet = page.sheet.as_column() if passage.first.line.vertical else page.sheet
    off_centre = min(abs(extent.centre - centre) for centre in (sheet.centre, (line.start + line.end) / 2))
    return {
        "lines": min(len(passage.lines), 4),
        "size": within(log_ratio(passage.size, body.size), 0.5),
        "size_nearly": within(log_ratio(passage.size, body.size), 0.12),
        "weight": within(log_ratio(passage.stroke_weight, body.stroke_weight), 0.5),
        "style_known": passage.first.line.type_size is not None,
        "indent": within((extent.start - line.start) / body.size, 5),
        "room": within((max(line.end, line.start + body.length) - extent.end) / body.size, 6),
        "centred": off_centre < body.size and extent.length < 0.7 * sheet.length,
        "in_far_half": extent.start > sheet.centre and extent.start > (line.start + line.end) / 2,
        "widest_blank": within(passage.first.widest_blank, 4),
        "place_on_page": (extent.low - sheet.low) / (sheet.high - sheet.low),
    }


def _wording(passage: Passage) -> Measures:
    text = passage.text[passage.first.marker.length if passage.first.marker else 0 :]
    end, count = ending(text), max(len(text), 1)
    return {
        **{kind: end == kind for kind in ENDINGS},
        "characters": math.log(min(count, 100)),
        "letters": min(sum(map(str.isalpha, text)), 3),
        "marker": bool(passage.kind),
        "division": passage.kind in DIVISIONS,
        "outline_number": passage.kind in _OUTLINE_NUMBERS,
        "plain_number": passage.kind == "1",
        "bullet": passage.kind == "bullet",
        "in_brackets": text[:1] in ("(", "【", "[", "<", "〈") and end == "bracket",
        "inner_stop": "。" in text[:-1],
        "inner_comma": "," in text[:-1],
        "inner_colon": ":" in text[:-1],
        "note": bool(NOTE.match(text) or CHECK_BOX.search(text)),
        "digits": sum(map(str.isdigit, text)) / count,
        "latin": latin_share(text),
    }


def _neighbour(side: str, passage: Passage, other: Passage | None) -> Measures:
    beside = other or passage
    measures = {
        "exists": 1,
        "size": within(log_ratio(passage.size, beside.size), 0.3),
        "weight": within(log_ratio(passage.stroke_weight, beside.stroke_weight), 0.4),
        "characters": math.log(min(len(beside.text), 100)),
        "shift": within((beside.first.extent.start - passage.first.extent.start) / passage.size, 2),
        "marker": bool(beside.kind),
        "same_marker": bool(beside.kind) and beside.kind == passage.kind,
        "stops": ending(beside.text) == "stop",
        "colon": ending(beside.text) == "colon",
    }
    return {f"{name}_{side}_it": value * bool(other) for name, value in measures.items()}


class HeadingStyle(NamedTuple):
    marker: Marker | None
    size: float | None = None
    stroke_weight: float | None = None

    def is_like(self, other: HeadingStyle) -> bool:
        if self.marker or other.marker:
            same_kind = self.marker and other.marker and self.marker.kind == other.marker.kind
            return bool(same_kind) and abs(log_ratio(self.size, other.size)) < 2 * _OTHER_SIZE
        same_weight = abs(log_ratio(self.stroke_weight, other.stroke_weight)) < _OTHER_WEIGHT
        return same_weight and abs(log_ratio(self.size, other.size)) < _OTHER_SIZE

    def outranks(self, other: HeadingStyle) -> bool:
        if abs(larger := log_ratio(self.size, other.size)) > _OTHER_SIZE:
            return larger > 0
        if self.marker and other.marker:
            return self.marker.rank < other.marker.rank
        return log_ratio(self.stroke_weight, other.stroke_weight) > _OTHER_WEIGHT


class Outline:
    """Follows a document's headings: a style that is not open yet starts a deeper level, unless it ranks higher."""

    def __init__(self) -> None:
        self._open: list[HeadingStyle] = []

    def level(self, style: HeadingStyle) -> int:
        alike = [depth for depth, other in enumerate(self._open) if style.is_like(other)]
        if alike:
            del self._open[alike[-1] :]
        while not alike and self._open and style.outranks(self._open[-1]):
            self._open.pop()
        self._open.append(style)
        return min(len(self._open), _DEEPEST_LEVEL)
