"""Gives each line of a document its role, while the pages stream by."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from dictionaries.language.profiles import PROFILES, Profile
from postproc.document import MARGIN_ROLES, Line, Page, Role
from postproc.structure import plain_text
from postproc.structure.breaks import break_measures
from postproc.structure.headings import Outline
from postproc.structure.long_tables import goes_on_overleaf
from postproc.structure.margins import EdgeLine, Neighbours, edge_lines, margin_roles
from postproc.structure.models import log_odds
from postproc.structure.page_roles import Found, boxed_blocks, plain_blocks, with_listings
from postproc.structure.shapes import Body, PageShapes, page_shapes, usual_type

_PAGES_AHEAD, _PAGES_BEHIND = 4, 2
"""So many whole pages are held. Four show a head twice more, even if only every other page has it."""
_PAGES_REMEMBERED = 60
"""Of earlier pages, only the lines at the edges are kept."""
_SURE_LOG_ODDS = 3.0
"""Needed to join a paragraph across a table or a caption at the head of a page."""
_ASIDES: tuple[Role, ...] = (*MARGIN_ROLES, "footnote", "figure")
_RUNNING_TEXT: tuple[Role, ...] = ("paragraph", "list_item", "heading")


class InDocument(NamedTuple):
    """A page, with what the pages around it show."""

    page: PageShapes
    nearby: dict[int, PageShapes]
    """By how many pages later they come."""
    edge_lines: list[EdgeLine]
    neighbours: Neighbours


class _Judged(NamedTuple):
    page: PageShapes
    blocks: list[Found]
    """In reading order."""
    body: Body | None

    def first_line(self, block: Found) -> Line:
        return self.page.page.lines[block.places[0]]


def structured(pages: Iterable[Page], lang: str | None) -> Iterator[Page]:
    """Yield the pages with a role for each line that has text. What a line states already is kept."""
    profile, outline, previous = PROFILES.get(lang or ""), Outline(), None
    for each in in_document(pages):
        page = each.page.page
        if all(line.role and line.starts_block is not None for line in page.lines if line.text.strip()):
            judged = _Judged(each.page, [], None)
        else:
            judged = _judged(each, profile)
        if previous:
            _join(previous, judged, profile, lang)
            yield _with_roles(previous.page.page, previous.blocks, outline)
        previous = judged
    if previous:
        yield _with_roles(previous.page.page, previous.blocks, outline)


def line_that_goes_on(page: Page, following: Page) -> tuple[Line, Line] | None:
    """Return the two lines between which the end of a page parts a paragraph. Both pages have their roles."""
    first = next((line for line in following.lines if line.role in _RUNNING_TEXT), None)
    if first is None or first.starts_block is not False:
        return None
    return next(((line, first) for line in reversed(page.lines) if line.role == first.role), None)


def in_document(pages: Iterable[Page]) -> Iterator[InDocument]:
    upcoming = ((shapes, edge_lines(shapes)) for shapes in map(page_shapes, pages))
    ahead = deque(islice(upcoming, _PAGES_AHEAD + 1))
    behind: deque[PageShapes] = deque(maxlen=_PAGES_BEHIND)
    remembered: deque[list[EdgeLine]] = deque(maxlen=_PAGES_REMEMBERED)
    while ahead:
        page, edges = ahead.popleft()
        neighbours = [*enumerate(remembered, -len(remembered)), *enumerate((lines for _, lines in ahead), 1)]
        nearby = dict([*enumerate(behind, -len(behind)), *enumerate((shapes for shapes, _ in ahead), 1)])
        yield InDocument(page, nearby, edges, neighbours)
        behind.append(page)
        remembered.append(edges)
        ahead += islice(upcoming, 1)


def _judged(each: InDocument, profile: Profile | None) -> _Judged:
    page, body = each.page.page, usual_type(each.page, each.nearby.values())
    if each.page.shapes:
        margins = margin_roles(each.page, each.edge_lines, each.neighbours, body)
    else:
        margins = plain_text.margin_roles(page, [(distance, other.page) for distance, other in each.nearby.items()])
    margins |= {place: line.role for place, line in enumerate(page.lines) if line.role and line.role in MARGIN_ROLES}
    blocks = (
        boxed_blocks(each.page, margins, body, profile) if each.page.shapes else plain_blocks(page, margins, profile)
    )
    tables: dict[int, list[int]] = {}
    for place, line in enumerate(page.lines):
        if line.table is not None:
            tables.setdefault(line.table, []).append(place)
    blocks = with_listings(blocks, page) + [Found("table", places) for places in tables.values()]
    return _Judged(each.page, sorted(blocks, key=lambda block: block.places[0]), body)


def _join(before: _Judged, after: _Judged, profile: Profile | None, lang: str | None) -> None:
    """Mark the later page's first block if it goes on from the earlier page's last."""
    lasts, firsts = ([block for block in each.blocks if block.role not in _ASIDES] for each in (before, after))
    if lasts and firsts and lasts[-1].role == firsts[0].role == "table":
        upper, lower = before.first_line(lasts[-1]).table or 0, after.first_line(firsts[0]).table or 0
        firsts[0].starts = not goes_on_overleaf(before.page, after.page, upper, lower, lang)
        return
    last = next((block for block in reversed(lasts) if block.role != "caption"), None)
    first = next((block for block in firsts if block.role in _RUNNING_TEXT), None)
    if not last or not first or last.role not in ("paragraph", "list_item"):
        return
    if last.edges and first.edges and before.body:
        one, two = last.edges[1], first.edges[0]
        (break_odds,) = log_odds("break", [break_measures(one, two, before.body, profile)])
        is_alike = one.shape.line.vertical == two.shape.line.vertical and before.page.has_size_of(after.page)
        goes_on = is_alike and break_odds < (0 if first is firsts[0] else -_SURE_LOG_ODDS)
    else:
        goes_on = last.is_open and not plain_text.starts_anew(after.first_line(first))
    if goes_on:
        first.role, first.starts, last.ends = last.role, False, False


def _with_roles(page: Page, blocks: list[Found], outline: Outline) -> Page:
    lines = list(page.lines)
    for block in blocks:
        is_heading = (lines[block.places[0]].role or block.role) == "heading"
        level = outline.level(block.style) if is_heading and block.style else None
        for place in block.places:
            lines[place] = _with_role(lines[place], block, place, level)
    return replace(page, lines=tuple(lines))


def _with_role(line: Line, block: Found, place: int, level: int | None) -> Line:
    starts = block.starts and place == block.places[0] if line.starts_block is None else line.starts_block
    ends = line.ends_paragraph if block.role == "table" else block.ends and place == block.places[-1]
    role, level = line.role or block.role, line.level or level
    return replace(line, role=role, level=level, starts_block=starts, ends_paragraph=ends)
