"""Puts a document's text in the order in which its words run, for correcting.

A word may wrap inside a table's cell, or past the footer and the next page's running head. And very long lines are cut,
so that memory does not depend on where a text's lines break.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from postproc.document import MARGIN_ROLES, Line, Page
from postproc.structure.cells import cell_lines
from postproc.structure.plain_text import margin_roles

_ASIDES = ("footnote", "figure", "caption")
_PAGES_COMPARED = 2
"""Running heads are looked for so many pages before and after."""
_LONGEST_PIECE = 4000
"""In characters. Far beyond any printed line, and small beside the stretch that is searched at once."""
_BEST_CUTS = ("。．！？!?", ".，、, \u3000")
"""After a sentence, else after a clause or a word, the least context is lost."""


class Piece(NamedTuple):
    """A line of the document, or a part of one."""

    line: Line
    number: int
    """Of the whole line, among all the document's."""
    start: int = 0
    """In the whole line's text."""


def _cuts(text: str) -> list[int]:
    """Return where each piece starts, and where the last ends."""
    cuts = [0]
    while len(text) - cuts[-1] > _LONGEST_PIECE:
        earliest, latest = cuts[-1] + _LONGEST_PIECE // 2, cuts[-1] + _LONGEST_PIECE
        places = (max(text.rfind(mark, earliest, latest) for mark in marks) + 1 for marks in _BEST_CUTS)
        cuts.append(next(filter(None, places), latest))
    return [*cuts, len(text)]


def in_pieces(pages: Sequence[Page]) -> list[Piece]:
    """Return the running text, and then all that interrupts it: tables cell by cell, notes, and margins."""
    running: list[Piece] = []
    aside: list[Piece] = []
    first = 0
    for index, page in enumerate(pages):
        margins = _margins(pages, index)
        # Blank lines at a page's edges say nothing of where its paragraphs end.
        filled = [place for place, line in enumerate(page.lines) if line.text.strip() and place not in margins]
        for place, line in enumerate(page.lines):
            if line.table is not None:
                continue
            if place in margins:
                aside.append(Piece(replace(line, ends_paragraph=True), first + place))
            elif line.role in _ASIDES:
                aside.append(Piece(line, first + place))
            elif filled and filled[0] <= place <= filled[-1]:
                running.append(Piece(line, first + place))
        aside += _cells(page, first)
        first += len(page.lines)
    if running and aside:
        running[-1] = running[-1]._replace(line=replace(running[-1].line, ends_paragraph=True))
    return [part for piece in (*running, *aside) for part in _short(piece)]


def _margins(pages: Sequence[Page], index: int) -> set[int]:
    page = pages[index]
    if len(pages) == 1 or any(line.role for line in page.lines):
        return {place for place, line in enumerate(page.lines) if line.role in MARGIN_ROLES}
    nearby = range(max(index - _PAGES_COMPARED, 0), min(index + _PAGES_COMPARED + 1, len(pages)))
    return set(margin_roles(page, [(other - index, pages[other]) for other in nearby if other != index]))


def _cells(page: Page, first: int) -> Iterator[Piece]:
    for table in range(len(page.tables)):
        for parts in cell_lines(page, table).values():
            for count, (line, place, start) in enumerate(parts, 1):
                in_cell = replace(line, ends_paragraph=count == len(parts))
                yield Piece(in_cell, first + place, start)


def _short(piece: Piece) -> Iterator[Piece]:
    line = piece.line
    if len(line.characters) <= _LONGEST_PIECE:
        yield piece
        return
    for start, end in pairwise(_cuts(line.text)):
        inside = (change for change in line.corrections if start <= change.start and change.end <= end)
        corrections = tuple(replace(change, start=change.start - start) for change in inside)
        yield Piece(Line(line.characters[start:end], corrections=corrections), piece.number, piece.start + start)
