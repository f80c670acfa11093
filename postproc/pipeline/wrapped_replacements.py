"""Applies a dictionary's `wrong → right` pairs to words that wrap: in a paragraph, in a cell, or over a page's end."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from dictionaries.language.scripts import fold
from dictionaries.user.terms import UserDictionary
from postproc.document import Line, Page
from postproc.structure.cells import cell_lines
from postproc.structure.roles import line_that_goes_on
from postproc.text.editing import Change, edit
from postproc.text.replacements import wrong_stretches


class _Part(NamedTuple):
    """A line, or its part in one cell."""

    line: Line
    start: int
    end: int


_Changes = dict[int, list[Change]]
"""By the identity of their line."""


def with_wrapped_replacements(pages: Iterable[Page], dictionary: UserDictionary) -> Iterator[Page]:
    """The pages have their roles, and the pairs within single lines have been applied."""
    if not dictionary.replacements:
        yield from pages
        return
    held, changes = None, _Changes()
    for page in pages:
        overleaf = line_that_goes_on(held, page) if held else None
        for first, second in [*([map(_whole, overleaf)] if overleaf else []), *_wraps(page)]:
            for line, change in _changes(first, second, dictionary):
                made = changes.setdefault(id(line), [])
                if all(change.end <= other.start or other.end <= change.start for other in made):
                    made.append(change)
        if held:
            yield _changed(held, changes)
        held = page
    if held:
        yield _changed(held, changes)


def _whole(line: Line) -> _Part:
    return _Part(line, 0, len(line.text))


def _wraps(page: Page) -> Iterator[tuple[_Part, _Part]]:
    last: dict[str | None, Line] = {}
    for line in page.lines:
        if line.table is None:
            if not line.starts_block and line.role in last:
                yield _whole(last[line.role]), _whole(line)
            last[line.role] = line
    for table in range(len(page.tables)):
        for parts in cell_lines(page, table).values():
            yield from pairwise(_Part(page.lines[place], start, start + len(part.text)) for part, place, start in parts)


def _changes(first: _Part, second: _Part, dictionary: UserDictionary) -> Iterator[tuple[Line, Change]]:
    places = [(line, at) for line, start, end in (first, second) for at in range(start, end) if line.text[at].strip()]
    text, wrap = "".join(line.text[at] for line, at in places), sum(line is first.line for line, _ in places)
    for start, end, right in wrong_stretches(fold(text), dictionary):
        if start < wrap < end:
            # The right form is cut where the wrong one is, so that each character stays in its line.
            blocks = Levenshtein.opcodes(text[start:end], right)
            block = next(block for block in blocks if block.src_start < wrap - start <= block.src_end)
            cut = min(block.dest_start + wrap - start - block.src_start, block.dest_end)
            for old, new in ((places[start:wrap], right[:cut]), (places[wrap:end], right[cut:])):
                line, first_index, last_index = old[0][0], old[0][1], old[-1][1]
                if line.text[first_index : last_index + 1] != new:
                    yield line, Change(first_index, last_index + 1, new, "replacement", 1.0)


def _changed(page: Page, changes: _Changes) -> Page:
    return replace(page, lines=tuple(edit(line, changes.pop(id(line), [])) for line in page.lines))
