"""Finds the borders between columns that no rule marks: blanks that run down nearly all of a table's lines."""

from __future__ import annotations

from bisect import bisect
from itertools import groupby, pairwise
from statistics import fmean, median
from typing import NamedTuple

import numpy as np

from spotter.arrays import Numbers, inked_stretches
from spotter.layout.tables.models import log_odds, squashed
from spotter.layout.tables.regions import Region
from spotter.layout.tables.words import CURRENCY, LIST_MARKER, Word, phrases

_STEP = 0.06
_MOST_CROSSING = 0.55
"""The share of the lines beside it that may run across a blank, as headings over several columns do."""
_NARROWEST = 0.17
_FLUSH = 0.25
_LEAST_LINES_IN_FRAME = 3
_ODDS_IN_FRAME = 2.0
"""Where other columns have rules, a blank must be this much surer."""


class Blank(NamedTuple):
    start: float
    end: float
    sides: list[tuple[Word, Word]]
    """The words before and after it, in the lines that have text in both its columns."""

    @property
    def centre(self) -> float:
        return (self.start + self.end) / 2

    @property
    def usual_gap(self) -> float:
        return median(after.start - before.end for before, after in self.sides)


def unruled_borders(region: Region) -> list[Blank]:
    """Return the blanks that part columns."""
    if not region.frame.is_drawn:
        return _judged(region.lines, region, 0)
    found, xs = [], region.frame.xs.tolist()
    columns: list[list[list[Word]]] = [[] for _ in range(len(xs) + 1)]
    for line in region.lines:
        for column, words in groupby(line, lambda word: bisect(xs, word.centre)):
            columns[column].append(list(words))
    for lines in columns:
        # Only amounts side by side show that a ruled column is really several.
        parted = [line for line in lines if len(line) > 1 and line[-1].is_amount and len(phrases(line)) > 1]
        if len(parted) >= max(_LEAST_LINES_IN_FRAME, len(lines) / 2):
            found += _judged(lines, region, _ODDS_IN_FRAME)
    return found


def _judged(lines: list[list[Word]], region: Region, least_odds: float) -> list[Blank]:
    found = blanks(lines, region.size)
    odds = log_odds("column", measures(found, lines, region))
    return [blank for blank, each in zip(found, odds, strict=True) if each > least_odds]


def blanks(lines: list[list[Word]], size: float) -> list[Blank]:
    """Return the stretches that fewer words cross than those beside them, and that part the words of some line."""
    ends = np.array([word[:2] for line in lines for word in line])
    origin, step = ends.min(), _STEP * size
    starts, stops = np.rint((ends - origin) / step).astype(int).T
    crossing = np.cumsum(np.bincount(starts, minlength=stops.max() + 1) - np.bincount(stops))
    stretches: list[tuple[int, int]] = []
    for level in np.unique(crossing[crossing <= _MOST_CROSSING * crossing.max()]).tolist():
        for start, end in inked_stretches(crossing <= level).tolist():
            is_new = start > 0 and end < len(crossing) and all(end <= one or other <= start for one, other in stretches)
            if is_new and (end - start) * _STEP > _NARROWEST:
                stretches.append((start, end))
    places = [(origin + start * step, origin + end * step) for start, end in sorted(stretches)]
    while True:
        found = _with_sides(places, lines)
        # A heading that is centred over amounts set to the right can leave a blank between them and itself.
        idle = [blank for blank in found if not blank.sides]
        if not idle:
            return found
        places.remove(min(idle, key=lambda blank: blank.end - blank.start)[:2])


def _with_sides(places: list[tuple[float, float]], lines: list[list[Word]]) -> list[Blank]:
    found = [Blank(start, end, []) for start, end in places]
    centres = [blank.centre for blank in found]
    for line in lines:
        for before, after in pairwise(line):
            column = bisect(centres, before.end)
            if bisect(centres, after.start) == column + 1:
                found[column].sides.append((before, after))
    return found


def measures(found: list[Blank], lines: list[list[Word]], region: Region) -> Numbers:
    """Return what the model sees of each blank."""
    size, rules = region.size, region.rules.along
    starts, ends, numbers = np.array([(*word[:2], number) for number, line in enumerate(lines) for word in line]).T
    borders = [starts.min(), *(blank.centre for blank in found), ends.max()]
    widest, rows = max((blank.usual_gap for blank in found), default=0), []
    for place, blank in enumerate(found):
        first, x, last = borders[place : place + 3]
        befores, afters = zip(*blank.sides, strict=True)
        gaps = [after.start - before.end for before, after in blank.sides]
        left, right = (
            set(numbers[(ends > one) & (starts < other)].tolist()) for one, other in pairwise((first, x, last))
        )
        crossers = numbers[(starts < x) & (ends > x)]
        lengths = [
            blank.end - blank.start, min(gaps), blank.usual_gap, max(gaps), widest, x - first, last - x,
            x - borders[0], borders[-1] - x, fmean(word.length for word in befores), fmean(word.length for word in afters),
            np.ptp([word.end for word in befores]), np.ptp([word.start for word in afters]),
        ]  # fmt: skip
        counts = [
            len(gaps), len(crossers), len(lines), len(left - right), len(right - left), len(found),
            np.count_nonzero((rules[:, 0] < x - size / 2) & (rules[:, 1] > x + size / 2)),
            np.count_nonzero((rules[:, 1] > blank.start - size) & (rules[:, 1] < blank.end + size / 4)),
            np.count_nonzero((rules[:, 0] > blank.start - size / 4) & (rules[:, 0] < blank.end + size)),
        ]  # fmt: skip
        shares = np.mean([_of_sides(before, after, blank, size) for before, after in blank.sides], axis=0)
        is_first = 0 in left & right and 0 not in crossers
        others = [
            len(gaps) / len(lines),
            len(crossers) / len(lines),
            place == 0,
            is_first,
            max(crossers, default=0) / len(lines),
        ]
        rows.append([*squashed(np.divide(lengths, size)), *np.log1p(counts), *shares, *others])
    return np.array(rows, np.float32)


def _of_sides(before: Word, after: Word, blank: Blank, size: float) -> list[bool]:
    return [
        before.is_value, after.is_value, before.is_letter, after.is_letter, before.is_letter and after.is_letter,
        before.text[-1].isascii(), after.text[0].isascii(), after.text[0].isupper(), after.text[0] in "($",
        before.text[-1] in "、。,:;.", after.text in (")", "%", "%)"),
        bool(CURRENCY.fullmatch(before.text)), bool(LIST_MARKER.fullmatch(before.text)),
        blank.start - before.end < _FLUSH * size, after.start - blank.end < _FLUSH * size,
        after.start - before.end > size,
    ]  # fmt: skip
