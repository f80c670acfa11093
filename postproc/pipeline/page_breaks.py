"""Lets pass 2 read across the end of a page, where a paragraph goes on overleaf."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from postproc.correction.decisions import Decision
from postproc.correction.lattice import Edge
from postproc.correction.search import CONTEXT, Context, Reading, Scorer, Site
from postproc.document import Character, Line, Page
from postproc.pipeline.drafts import Draft
from postproc.pipeline.passes import SecondPass
from postproc.structure.roles import line_that_goes_on, structured
from postproc.text.rows import joined_rows
from spotter.boxes import union
from spotter.layout.blocks import Link


class Stretch(NamedTuple):
    """The slots of one line."""

    draft: Draft
    start: int
    end: int

    @property
    def sites(self) -> list[Site]:
        return [site for site in self.draft.sites if self.start <= site.start and site.end <= self.end]


class PageBreak(NamedTuple):
    """The last line of a paragraph on one page, and its first on the next."""

    before: Stretch
    after: Stretch


class _Joined(NamedTuple):
    """The two lines as one part of the document."""

    base: str
    sites: list[Site]
    lines: PageBreak

    def offer(self, slot: int, char: str) -> Edge | None:
        before, after = self.lines
        length = before.end - before.start
        stretch, shift = (before, before.start) if slot < length else (after, after.start - length)
        edge = stretch.draft.offer(slot + shift, char)
        return edge and edge._replace(start=slot, end=slot + 1)


def with_page_breaks(drafts: Iterable[Draft], lang: str | None) -> Iterator[tuple[Draft, PageBreak | None]]:
    """Yield each draft with the break that parts a paragraph at its end. The first guesses show the structure."""
    waiting: deque[Draft] = deque()  # `tee` would hold up to 57 more.

    def first_guesses() -> Iterator[Page]:
        for draft in drafts:
            waiting.append(draft)
            yield _first_guess(draft)

    held: tuple[Draft, Page] | None = None
    for page in structured(first_guesses(), lang):
        draft = waiting.popleft()
        if held:
            lines = line_that_goes_on(held[1], page) if held[0].lang == draft.lang else None
            yield held[0], lines and PageBreak(_piece(held[0], lines[0], -1), _piece(draft, lines[1], 0))
        held = draft, page
    if held:
        yield held[0], None


def decisions_across(
    lines: PageBreak, second_pass: SecondPass, scorer: Scorer
) -> tuple[list[Decision], list[Decision]]:
    """Return the decisions near the break, for the earlier page and for the later one."""
    before, after = lines
    length = before.end - before.start
    base = before.draft.base[before.start : before.end] + after.draft.base[after.start : after.end]
    shifts = -before.start, length - after.start
    sites = [_shifted(site, shift) for stretch, shift in zip(lines, shifts, strict=True) for site in stretch.sites]
    near = range(length - CONTEXT, length + CONTEXT)
    sites = [_rated_again(site, base, sites, scorer) if _touches(site, near) else site for site in sites]
    decided = [each for each in second_pass.decisions(_Joined(base, sites, lines), scorer) if _touches(each.site, near)]
    return (
        [_moved(each, -shifts[0]) for each in decided if each.site.start < length],
        [_moved(each, -shifts[1]) for each in decided if each.site.start >= length],
    )


def _pieces(draft: Draft) -> list[Stretch]:
    """Return the slots of each of the draft's lines, without the mark of a paragraph's end."""
    bounds = pairwise([0, *(line.end for line in draft.lines)])
    return [Stretch(draft, start, start + len(draft.base[start:end].rstrip("\n"))) for start, end in bounds]


def _first_guess(draft: Draft) -> Page:
    pieces = []
    for (_, start, end), drafted in zip(_pieces(draft), draft.lines, strict=True):
        characters: list[Character] = []
        for char, glyph in zip(draft.base[start:end], draft.glyphs[start:end], strict=True):
            characters += [Character(" ")] * bool(characters and glyph and glyph.space > 0)
            characters.append(Character(char, glyph and glyph.box))
        line = Line(tuple(characters), union(char.box for char in characters))
        pieces.append((drafted.placed(line), Link(drafted.link)))
    lines = tuple(joined_rows(pieces))
    return Page(lines, draft.width, draft.height, rotation=draft.rotation, tables=draft.tables, figures=draft.figures)


def _piece(draft: Draft, row: Line, which: int) -> Stretch:
    """Return the first or the last piece of a row of the first guess."""
    box = row.characters[which].box
    pieces = (piece for piece in _pieces(draft) if piece.start < piece.end)
    return next(p for p in pieces if (glyph := draft.glyphs[p.end - 1 if which else p.start]) and glyph.box is box)


def _touches(site: Site, slots: range) -> bool:
    return site.start < slots.stop and slots.start < site.end


def _rated_again(site: Site, base: str, sites: list[Site], scorer: Scorer) -> Site:
    """Pass 1 took the page's footer, or nothing at all, for what follows its last line."""
    best = list(base)
    for other in sites:
        best[other.start : other.end] = [other.readings[0].text, *[""] * (other.end - other.start - 1)]
    before, after = "".join(best[: site.start]), "".join(best[site.end :])
    context = Context(before[-CONTEXT:] or site.before, after[:CONTEXT] or site.after)
    *readings, incumbent = (scorer.reading(each.text, each.path, context) for each in (*site.readings, site.incumbent))
    readings.sort(key=lambda reading: -scorer.weights.score(reading.features))
    return Site(site.start, site.end, *context, readings, incumbent)


def _shifted_reading(reading: Reading, by: int) -> Reading:
    return reading._replace(
        path=tuple(edge._replace(start=edge.start + by, end=edge.end + by) for edge in reading.path)
    )


def _shifted(site: Site, by: int) -> Site:
    *readings, incumbent = (_shifted_reading(reading, by) for reading in (*site.readings, site.incumbent))
    return site._replace(start=site.start + by, end=site.end + by, readings=readings, incumbent=incumbent)


def _moved(decision: Decision, by: int) -> Decision:
    return decision._replace(site=_shifted(decision.site, by), reading=_shifted_reading(decision.reading, by))
