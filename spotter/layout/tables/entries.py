"""An entry is one line of one cell: the words that stand level in a column, or in the columns that they span."""

from __future__ import annotations

from bisect import bisect
from collections import Counter, defaultdict
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from spotter.layout.tables.columns import Blank
from spotter.layout.tables.frames import Frame
from spotter.layout.tables.regions import Region
from spotter.layout.tables.words import Word

_OVERHANG, _OVERHANG_SHARE = 0.45, 0.2
"""A word may reach so far into the next column without spanning it, or with this share of its length."""
_NEAR_GAP, _WIDE_GAP = 0.7, 1.0
"""Words that are closer than the first can be one phrase, and those further apart than the second seldom are."""
_UNDERLINE_DEPTH = 1.1
"""A heading's rule lies no further below it."""
_CENTRED = 0.8
"""A heading stands within this of the middle of the columns that it spans."""


class Entry(NamedTuple):
    word: Word
    """All its words as one."""
    columns: range
    line: int
    """Its place among the region's lines."""


def with_lost_rules(frame: Frame, words: list[Word], size: float) -> Frame:
    """Draw the rules that a row lacks although its words keep to the columns, as in a body under a ruled head."""
    if frame.across.all():
        return frame
    xs, ys, across = frame.xs.tolist(), frame.ys.tolist(), frame.across.copy()
    rows = defaultdict(list)
    for word in words:
        rows[_place(ys, word.middle)].append(word)
    for row, inside in rows.items():
        for first, stop in pairwise(np.flatnonzero(frame.across[row]).tolist()):
            between = [word for word in inside if xs[first] < word.centre < xs[stop]] if stop > first + 1 else []
            filled = {_place(xs, word.centre) for word in between}
            if len(filled) < 2 or any(_is_spanned(x, between, size) for x in xs[first + 1 : stop]):
                continue
            amounts = {_place(xs, word.centre) for word in between if word.is_amount and len(word.text) > 2}
            is_full = len(filled) == stop - first and not all(word.is_letter for word in between)
            across[row, first:stop] |= is_full or len(amounts) >= max(len(filled) - 1, (stop - first) / 3)
    return frame._replace(across=across)


def _is_spanned(x: float, words: list[Word], size: float) -> bool:
    before = max((word.end for word in words if word.centre < x), default=-np.inf)
    after = min((word.start for word in words if word.centre >= x), default=np.inf)
    return before > x or after < x or after - before < _NEAR_GAP * size


def with_borders(frame: Frame, blanks: list[Blank]) -> Frame:
    """Return the frame with a column more for each blank. Their edges count as drawn where a rule beside them is."""
    for blank in blanks:
        place = int(frame.xs.searchsorted(blank.centre))
        beside = frame.across[:, place - 1] & frame.across[:, place]
        along = np.insert(frame.along, place, frame.along[:, place - 1], axis=1)
        frame = Frame(
            np.insert(frame.xs, place, blank.centre), frame.ys, along, np.insert(frame.across, place, beside, 1)
        )
    return frame


def find_entries(region: Region, frame: Frame, blanks: list[Blank]) -> list[Entry]:
    """Return the entries line by line. `frame` has the blanks among its borders."""
    xs, ys, size = frame.xs.tolist(), frame.ys.tolist(), region.size
    drawn = [np.flatnonzero(row).tolist() for row in frame.across]
    unruled = {bisect(xs, blank.centre) - 1: blank for blank in blanks}
    found: list[Entry] = []
    for number, line in enumerate(region.lines):
        entries: list[Entry] = []
        for word in line:
            borders, own = drawn[_place(ys, word.middle)], _place(xs, word.centre)
            first, last = _reach(word, own, xs, size) if blanks else (own, own)
            entry = Entry(word, range(borders[bisect(borders, first) - 1], borders[bisect(borders, last)]), number)
            if entries:
                entries[-1:] = _joined(entries[-1], entry, xs, unruled, size)
            else:
                entries = [entry]
        found += entries if region.frame.is_drawn else _widened_to_underlines(entries, region, xs)
    return found if region.frame.is_drawn else _widened_over_amounts(found, size)


def _reach(word: Word, own: int, xs: list[float], size: float) -> tuple[int, int]:
    """Return the first and the last column that a word spans."""
    first, last = _place(xs, word.start), _place(xs, word.end)

    def slack(column: int) -> float:
        return max(_OVERHANG * size, _OVERHANG_SHARE * min(word.length, 2 * (xs[column + 1] - xs[column])))

    return min(own, first + (xs[first + 1] - word.start < slack(first))), max(
        own, last - (word.end - xs[last] < slack(last))
    )


def _place(borders: list[float], place: float) -> int:
    """Return the row or column that holds the place, or the nearest one."""
    return bisect(borders, place, 1, len(borders) - 1) - 1


def _joined(before: Entry, after: Entry, xs: list[float], unruled: dict[int, Blank], size: float) -> list[Entry]:
    """Return two neighbours as one entry, or as two that share no column."""
    gap, border = after.word.start - before.word.end, after.columns.start
    if border >= before.columns.stop and (
        border not in unruled or unruled[border].parts(before.word, after.word, size)
    ):
        return [before, after]
    if border < before.columns.stop and (gap > _WIDE_GAP * size or after.word.is_amount):
        # A long label may hang over into the column of its amount.
        border = max(_place(xs, after.word.centre), after.columns.start)
        if border > _place(xs, before.word.centre) and border in unruled and gap > _NEAR_GAP * size / 2:
            first, second = range(before.columns.start, border), range(border, after.columns.stop)
            return [before._replace(columns=first), after._replace(columns=second)]
    columns = range(before.columns.start, max(before.columns.stop, after.columns.stop))
    return [Entry(before.word.joined(after.word), columns, before.line)]


def _widened_to_underlines(line: list[Entry], region: Region, xs: list[float]) -> list[Entry]:
    """A heading spans the columns of the rule beneath it, if it has that rule to itself and is centred on it."""
    if any(entry.word.is_amount for entry in line):
        return line
    size, word = region.size, line[0].word
    for start, end, _ in region.rules.within(xs[0], xs[-1], word.middle, word.high + _UNDERLINE_DEPTH * size).along:
        columns = range(_place(xs, start + 1.5 * size), _place(xs, end - 1.5 * size) + 1)
        above = [entry for entry in line if entry.columns.start < columns.stop and columns.start < entry.columns.stop]
        if len(columns) < 2 or not above or (len(above) > 1 and not all(len(each.word.text) < 3 for each in above)):
            continue
        whole = reduce(Word.joined, (entry.word for entry in above))
        is_spread = len(above) == 1 or (columns.start > 0 and len(whole.text) <= len(above) + 1)
        if is_spread and abs(whole.centre - (start + end) / 2) < 0.15 * (end - start):
            columns = range(min(columns.start, above[0].columns.start), max(columns.stop, above[-1].columns.stop))
            line = sorted(
                [*(entry for entry in line if entry not in above), Entry(whole, columns, above[0].line)],
                key=lambda entry: entry.word,
            )
    return line


def _widened_over_amounts(entries: list[Entry], size: float) -> list[Entry]:
    """A heading or a unit that stands alone, centred over all the columns of amounts, spans them."""
    amounts = [entry for entry in entries if entry.columns.start and entry.word.is_amount and len(entry.word.text) > 2]
    if not amounts:
        return entries
    columns = range(min(entry.columns.start for entry in amounts), max(entry.columns.stop for entry in amounts))
    inside = [entry for entry in entries if entry.columns.start in columns and entry.columns.stop <= columns.stop]
    centre = (min(entry.word.start for entry in inside) + max(entry.word.end for entry in inside)) / 2
    in_line = Counter(entry.line for entry in entries if entry.columns.stop > columns.start)
    alone = (entry for entry in inside if entry.line < amounts[0].line and in_line[entry.line] == 1)
    # The first line of one column's heading can stand alone as well.
    wide = [
        entry
        for entry in alone
        if abs(entry.word.centre - centre) < _CENTRED * size and (len(entry.columns) > 1 or entry.word.text[0] == "(")
    ]
    return [entry._replace(columns=columns) if entry in wide else entry for entry in entries]
