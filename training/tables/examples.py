"""Turns labelled pages into what each model sees, with the answers that it should give."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

import numpy as np

from spotter.arrays import Numbers
from spotter.layout.tables import columns, extents, likelihood, wrapping
from spotter.layout.tables.cells import find_cells, has_columns
from spotter.layout.tables.entries import find_entries, with_borders
from spotter.layout.tables.frames import find_frames
from spotter.layout.tables.models import Judgement, link_odds
from spotter.layout.tables.regions import Region
from spotter.layout.tables.words import Word, phrases, text_lines
from training.tables.labels import UNKNOWN, LabelledPage

_OUTSIDE = -2
"""Stands for the table of a word that is in none."""
_MOSTLY, _PARTLY = 0.85, 0.6
"""A proposal is right if one table has this share of its words, and wrong if all tables have less than that."""
_FAINT_ODDS = -4.0
"""Links above this make proposals too, so that the model of tables sees more wrong ones."""
_MOST_WORDS = 1000
"""Larger proposals are few, and would take much of the time."""


class Examples(NamedTuple):
    judgement: Judgement
    measures: Numbers
    answers: Numbers
    """1 for yes, 0 for no, and -1 where it is not known."""


def _table_of(word: Word, page: LabelledPage) -> int:
    return page.places[word.number].table if word.number in page.places else _OUTSIDE


def _lines(words: list[Word]) -> list[list[Word]]:
    return text_lines([word for word in words if not word.is_leader])


def framed_regions(page: LabelledPage) -> Iterator[Region]:
    for frame in find_frames(page.rules, page.size):
        start, end, low, high = frame.bounds
        inside = [word for word in page.scopes[0] if start < word.centre < end and low < word.middle < high]
        if len(inside) > 1:
            yield Region.of(inside, page.rules, page.size, frame)


def _unframed_scopes(page: LabelledPage, framed: list[Region]) -> Iterator[list[list[Word]]]:
    """Yield the lines in which tables are still looked for once the ruled ones are taken."""
    taken = {word.number for region in framed for word in region.words} & page.places.keys()
    for scope in page.scopes:
        if extents.may_hold_table(lines := _lines([word for word in scope if word.number not in taken])):
            yield lines


def link_examples(page: LabelledPage, framed: list[Region]) -> Iterator[Examples]:
    for lines in _unframed_scopes(page, framed):
        tables = [{_table_of(word, page) for word in line} for line in lines]
        both = (above | below for above, below in pairwise(tables))
        answers = [-1 if UNKNOWN in each else len(each) == 1 and _OUTSIDE not in each for each in both]
        yield Examples("linked", extents.measures(lines, page.rules, page.size), np.array([-1, *answers]))


def true_regions(page: LabelledPage, framed: list[Region]) -> list[Region]:
    """Return the region of each of the page's tables."""
    tables: dict[int, list[Word]] = {}
    for word in page.scopes[0]:
        if _table_of(word, page) >= 0 and not word.is_leader:
            tables.setdefault(_table_of(word, page), []).append(word)
    with_frames = {_table_of(region.words[0], page): region for region in framed[::-1]}
    return [
        with_frames.get(table) or Region.of(words, page.rules, page.size)
        for table, words in tables.items()
        if len(words) > 2
    ]


def grid_examples(page: LabelledPage, framed: list[Region]) -> Iterator[Examples]:
    """Yield examples of columns, and of rows within the true columns."""
    for region in true_regions(page, framed):
        if any(word.number not in page.places or page.places[word.number].cell == UNKNOWN for word in region.words):
            continue
        borders = []
        if not region.frame.is_drawn and (blanks := columns.blanks(region.lines, region.size)):
            parts = [
                fmean(page.places[before.number] != page.places[after.number] for before, after in blank.sides) > 0.5
                for blank in blanks
            ]
            yield Examples("column", columns.measures(blanks, region.lines, region), np.array(parts))
            borders = [blank for blank, is_border in zip(blanks, parts, strict=True) if is_border]
        frame = with_borders(region.frame, borders)
        entries = find_entries(region, frame, borders)
        pairs = wrapping.pairs(entries, frame)
        if (is_open := wrapping.undecided(pairs, entries)).any():
            places = [page.places[entry.word.number] for entry in entries]
            answers = np.array([places[pair.above] != places[pair.below] for pair in pairs])[is_open]
            yield Examples("row", wrapping.measures(pairs, entries, region), answers)


def table_examples(page: LabelledPage, framed: list[Region]) -> Iterator[Examples]:
    """The other models make the proposals and their cells, so they are fitted first."""
    proposals: dict[tuple[int, int], list[Word]] = {}
    for lines in _unframed_scopes(page, framed):
        odds = link_odds(extents.measures(lines, page.rules, page.size))
        is_parted = np.array([len(phrases(line)) > 1 for line in lines])
        for links in (odds > 0, odds > _FAINT_ODDS, is_parted & np.roll(is_parted, 1) & (odds < 0)):
            runs = (words for words in extents.linked_runs(lines, links) if len(words) < _MOST_WORDS)
            proposals |= {(words[0].number, len(words)): words for words in runs}
    for region in (*framed, *(Region.of(words, page.rules, page.size) for words in proposals.values())):
        tables = Counter(_table_of(word, page) for word in region.words)
        outside = tables.pop(_OUTSIDE, 0) / len(region.words)
        is_right = max(tables.values(), default=0) > _MOSTLY * len(region.words)
        if UNKNOWN not in tables and (is_right or 1 - outside < _PARTLY):
            cells = find_cells(region)
            if has_columns(cells):
                yield Examples("table", likelihood.measures(cells, region, page.size)[None], np.array([is_right]))
