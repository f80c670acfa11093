"""Finds the borders between columns that no rule marks: blanks that run down most of a table's lines."""

from __future__ import annotations

from bisect import bisect
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise
from statistics import fmean, median

import numpy as np

from spotter.arrays import Numbers, inked_stretches
from spotter.layout.tables.models import log_odds, squashed
from spotter.layout.tables.regions import Region
from spotter.layout.tables.words import LIST_MARKER, Word, phrases

_STEP, _MOST_STEPS = 0.06, 4000
"""Borders are tried so many sizes apart. The limit bounds the work on a poster."""
_WIDE_GAP = 1.2
"""A gap this wide speaks fully for a border in it, and a narrower one in proportion."""
_CROSSING_COST = 0.3
"""What a word that runs across a border speaks against it. Headings over several columns do so rightly."""
_FLUSH = 0.25
"""Words that start or end within this of each other are aligned."""
_NEAR_GAP = 0.7
"""Words that are closer than this can be one phrase."""
_LEAST_LINES_IN_FRAME = 3
"""Fewer lines with amounts side by side can be one cell's text."""
_ODDS_IN_FRAME = 2.0
"""Where other columns have rules, a blank must be this much surer."""


@dataclass(frozen=True)
class Blank:
    start: float
    end: float
    sides: list[tuple[Word, Word]]
    """The words before and after it, in the lines where no clearer blank parts them."""

    @property
    def centre(self) -> float:
        return (self.start + self.end) / 2

    @cached_property
    def gaps(self) -> list[float]:
        return [after.start - before.end for before, after in self.sides]

    @cached_property
    def margins(self) -> tuple[float, float]:
        """Where the words before it usually end, and where those after it usually start."""
        return median(before.end for before, _ in self.sides), median(after.start for _, after in self.sides)

    def parts(self, before: Word, after: Word, size: float) -> bool:
        """Words that are much closer than its others are one phrase, unless the second starts where they do."""
        is_flush = len(self.sides) > 2 and abs(after.start - self.margins[1]) < _FLUSH * size
        return is_flush or after.start - before.end >= min(_NEAR_GAP * size, median(self.gaps) / 3)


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
    """Return the places that may be borders. The one in most gaps is taken first, and its gaps count no further."""
    sides = [pair for line in lines for pair in pairwise(line) if pair[1].start > pair[0].end]
    if not sides:
        return []
    ends, gaps = np.array([word[:2] for line in lines for word in line]), np.array([(a.end, b.start) for a, b in sides])
    origin, step = ends.min(), max(_STEP * size, np.ptp(ends) / _MOST_STEPS)
    words, (firsts, stops) = (np.rint((each - origin) / step).astype(int).T for each in (ends, gaps))
    weights = (np.diff(gaps)[:, 0] / (_WIDE_GAP * size)).clip(0, 1)

    def summed(starts: Numbers, ends: Numbers, weights: Numbers | None = None) -> Numbers:
        places = words.max() + 1
        return np.cumsum(np.bincount(starts, weights, places) - np.bincount(ends, weights, places))

    costs, found = _CROSSING_COST * summed(*words), []
    while (scores := (summed(firsts, stops, weights) - costs).round(6)).max() > 0:
        start, end = max(inked_stretches(scores == scores.max()).tolist(), key=lambda run: run[1] - run[0])
        inside = np.flatnonzero((firsts <= (start + end) // 2) & (stops > (start + end) // 2) & (weights > 0))
        weights[inside] = 0
        found.append(Blank(origin + start * step, origin + end * step, [sides[gap] for gap in inside.tolist()]))
    return sorted(found, key=lambda blank: blank.start)


def measures(found: list[Blank], lines: list[list[Word]], region: Region) -> Numbers:
    """Return what the model sees of each blank."""
    size, (firsts, lasts, _) = region.size, region.rules.along.T
    starts, ends, numbers = np.array([(*word[:2], number) for number, line in enumerate(lines) for word in line]).T
    supports = [np.minimum(blank.gaps, _WIDE_GAP * size).sum() / size for blank in found]
    widest, strongest, rows = max((median(blank.gaps) for blank in found), default=0), max(supports, default=0), []
    for blank, support in zip(found, supports, strict=True):
        # Its neighbours are the blanks that are not much fainter.
        others = (other.centre for other, each in zip(found, supports, strict=True) if each > support / 2)
        borders, x, gaps = [starts.min(), *others, ends.max()], blank.centre, blank.gaps
        first, last = borders[borders.index(x) - 1], borders[borders.index(x) + 1]
        befores, afters = zip(*blank.sides, strict=True)
        left, right = (
            set(numbers[(ends > one) & (starts < other)].tolist()) for one, other in pairwise((first, x, last))
        )
        crossers = numbers[(starts < x) & (ends > x)].tolist()
        lengths = [
            blank.end - blank.start, min(gaps), median(gaps), max(gaps), widest, x - first, last - x, x - borders[0],
            borders[-1] - x, fmean(word.length for word in befores), fmean(word.length for word in afters),
            np.ptp([word.end for word in befores]), np.ptp([word.start for word in afters]),
        ]  # fmt: skip
        counts = [
            len(gaps), len(crossers), len(lines), len(left - right), len(right - left), len(left & right), support,
            len(borders), np.count_nonzero((firsts < x - size / 2) & (lasts > x + size / 2)),
            np.count_nonzero((lasts > blank.start - size) & (lasts < blank.end + size / 4)),
            np.count_nonzero((firsts > blank.start - size / 4) & (firsts < blank.end + size)),
        ]  # fmt: skip
        shares = np.mean([_of_sides(before, after, blank, size) for before, after in blank.sides], axis=0)
        in_table = [
            len(gaps) / len(lines), len(crossers) / len(lines), support / strongest, first == borders[0],
            0 in left & right and 0 not in crossers, max(crossers, default=0) / len(lines),
            max(left & right, default=0) / len(lines),
        ]  # fmt: skip
        rows.append([*squashed(np.divide(lengths, size)), *np.log1p(np.array(counts)), *shares, *in_table])
    return np.array(rows, np.float32)


def _of_sides(before: Word, after: Word, blank: Blank, size: float) -> list[bool]:
    return [
        before.is_value, after.is_value, before.is_letter, after.is_letter, before.is_letter and after.is_letter,
        before.text[-1].isascii(), after.text[0].isascii(), after.text[0].isupper(), after.text[0] == "(",
        before.text[-1] in "、。,:;.", bool(LIST_MARKER.fullmatch(before.text)),
        abs(before.end - blank.margins[0]) < _FLUSH * size, abs(after.start - blank.margins[1]) < _FLUSH * size,
        after.start - before.end > size,
    ]  # fmt: skip
