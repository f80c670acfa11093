"""The roles of one page's lines, before its blocks are joined to those of the page before."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from dictionaries.language.profiles import Profile
from postproc.document import MARGIN_ROLES, Page, Role
from postproc.structure import plain_text
from postproc.structure.breaks import InColumn, break_measures, in_columns
from postproc.structure.headings import HeadingStyle, Passage, heading_measures
from postproc.structure.listings import listings
from postproc.structure.markers import CAPTION, CHECK_BOX, DIVISIONS, FOOTNOTE, NOTE, ending, marker, plain_form
from postproc.structure.models import log_odds
from postproc.structure.shapes import Body, PageShapes, Shape

_SMALL_TYPE = 0.93
"""Footnotes are smaller than this share of the body's size."""
_MOST_CAPTION_LINES = 3
_LONGEST_LABEL = 20
"""In characters. Longer lines over a picture are prose."""
_BETWEEN_LABELS = 1.2
"""In sizes. A line with a wider blank is a row of labels, as along an axis."""


@dataclass
class Found:
    """A block's lines on one page."""

    role: Role
    places: list[int]
    starts: bool = True
    ends: bool = True
    """False if it goes on from the page before, or on the next."""
    style: HeadingStyle | None = None
    edges: tuple[InColumn, InColumn] | None = None
    """Its first and last line, where their boxes are known."""
    is_open: bool = False
    """In text without boxes: whether it may go on overleaf."""


class Gap(NamedTuple):
    """Between two lines of running text."""

    first: InColumn
    second: InColumn
    holds_table: bool


def boxed_blocks(page: PageShapes, margins: Mapping[int, Role], body: Body, profile: Profile | None) -> list[Found]:
    found = [Found(role, [place]) for place, role in margins.items()]
    labels = figure_labels(page, margins)
    found += [Found("figure", places) for places in labels]
    lines = running_text(page, {*margins, *(place for places in labels for place in places)})
    between = gaps(lines, page.page)
    odds = log_odds("break", [break_measures(gap.first, gap.second, body, profile) for gap in between])
    breaks = [value > 0 or _is_stated_break(gap) for gap, value in zip(between, odds, strict=True)]
    texts = passages(lines, breaks, page.page)
    heading_odds = log_odds("heading", list(heading_measures(texts, page, body)))
    footnotes = _footnotes(texts, body)
    for index, (passage, value) in enumerate(zip(texts, heading_odds, strict=True)):
        role: Role = "footnote" if index in footnotes else _role(passage, value > 0)
        style = HeadingStyle(passage.first.marker, passage.size, passage.stroke_weight)
        places = [line.shape.place for line in passage.lines]
        found.append(Found(role, places, style=style, edges=(passage.lines[0], passage.lines[-1])))
    return found


def plain_blocks(page: Page, margins: Mapping[int, Role], profile: Profile | None) -> list[Found]:
    places = [
        place
        for place, line in enumerate(page.lines)
        if line.text.strip() and line.table is None and place not in margins
    ]
    found, block = [Found(role, [place]) for place, role in margins.items()], list[int]()
    for place, ends in zip(places, plain_text.paragraph_ends(page, places, profile), strict=True):
        block.append(place)
        if ends or place == places[-1]:
            text = plain_form("".join(page.lines[each].text for each in block))
            found.append(Found(plain_text.block_role(text), block, style=HeadingStyle(marker(text)), is_open=not ends))
            block = []
    return found


def with_listings(found: list[Found], page: Page) -> list[Found]:
    """Make each program listing one block."""
    margins = {place for block in found if block.role in MARGIN_ROLES for place in block.places}
    for places in listings(page):
        code = [place for place in places if place not in margins]
        rests = (replace(block, places=[place for place in block.places if place not in code]) for block in found)
        found = [block for block in (*rests, Found("paragraph", code)) if block.places]
    return found


def figure_labels(page: PageShapes, margins: Mapping[int, Role]) -> list[list[int]]:
    """Return the places of the short lines within each figure."""
    labels: dict[int, list[int]] = {}
    for shape in page.shapes:
        is_short = len(shape.text) <= _LONGEST_LABEL or shape.widest_blank > _BETWEEN_LABELS
        is_label = is_short and "。" not in shape.text and not CAPTION.match(shape.text)
        if is_label and shape.line.table is None and shape.place not in margins:
            x, y = shape.upright.centre, (shape.upright.low + shape.upright.high) / 2
            around = (
                n for n, area in enumerate(page.figures) if area.start < x < area.end and area.low < y < area.high
            )
            if (number := next(around, None)) is not None:
                labels.setdefault(number, []).append(shape.place)
    return list(labels.values())


def running_text(page: PageShapes, left_out: set[int]) -> list[InColumn]:
    return in_columns([each for each in page.shapes if each.line.table is None and each.place not in left_out], page)


def gaps(lines: list[InColumn], page: Page) -> list[Gap]:
    return [Gap(one, two, _has_table(page, one.shape.place, two.shape.place)) for one, two in pairwise(lines)]


def passages(lines: list[InColumn], breaks: Sequence[bool], page: Page) -> list[Passage]:
    """`breaks` says for each gap between the lines whether it parts two blocks."""
    cuts = [0, *(index for index, is_break in enumerate(breaks, 1) if is_break), len(lines)] if lines else []
    places = [-1, *(line.shape.place for line in lines), len(page.lines)]
    return [
        Passage(
            lines[start:end], _has_table(page, *places[start : start + 2]), _has_table(page, *places[end : end + 2])
        )
        for start, end in pairwise(cuts)
    ]


def _has_table(page: Page, after: int, before: int) -> bool:
    return any(line.table is not None for line in page.lines[after + 1 : before])


def _is_stated_break(gap: Gap) -> bool:
    """A table parts two blocks, and so does the end of a paragraph in another program's file."""
    one, two = gap.first.shape, gap.second.shape
    ends_in_file = one.line.ends_paragraph and one.line.type_size is None and _ends_a_sentence(one, two)
    return gap.holds_table or ends_in_file or one.line.vertical != two.line.vertical or one.line.role != two.line.role


def _ends_a_sentence(one: Shape, two: Shape) -> bool:
    """Tesseract often makes each CJK line a paragraph, so a file is not believed in mid-sentence."""
    return ending(one.text) == "stop" and one.is_above(two)


def _role(passage: Passage, looks_like_heading: bool) -> Role:
    text = passage.text
    if CAPTION.match(text) and len(passage.lines) <= _MOST_CAPTION_LINES and "。" not in text:
        return "caption"
    if looks_like_heading:
        return "heading"
    if passage.after_table and NOTE.match(text):
        return "footnote"
    is_item = passage.kind not in ("", "article", *DIVISIONS) and len(CHECK_BOX.findall(text)) < 2
    return "list_item" if is_item else "paragraph"


def _footnotes(texts: list[Passage], body: Body) -> range:
    """Return the passages in small type that close the page, from the first that starts with a note's mark."""
    start = len(texts)
    for index in range(len(texts) - 1, 0, -1):
        passage = texts[index]
        if passage.size > _SMALL_TYPE * body.size or passage.before_table:
            break
        if FOOTNOTE.match(passage.text):
            start = index
    return range(start, len(texts))
