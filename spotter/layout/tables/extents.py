"""Proposes where tables without a frame lie: runs of lines that the fitted model links to each other."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from spotter.arrays import Mask, Numbers, inked_stretches
from spotter.layout.tables.models import link_odds, squashed
from spotter.layout.tables.ruling import Rules
from spotter.layout.tables.words import LIST_MARKER, Word, phrases

_STEP, _MOST_STEPS = 0.25, 1200
"""Lines are compared at places so many sizes apart. The limit bounds the work on a poster."""
_REACHES = (2, 8)
"""A line is compared with so many above it, and with so many below: its own row, and the rows nearby."""
_WEAK_ODDS = -2.0
"""A link this doubtful adds a line with wide gaps to a table's head or foot, but joins no two tables."""
_DEEPEST_TIER = 1.5
"""The tiers of a table's head stand no further apart."""
_FAR = 12.0
"""Stands for the distance to a neighbour that does not exist."""
_OPENINGS = [
    LIST_MARKER,
    re.compile(r"\(?([注註주]|자료|[资資]料|数据来源|出[所典])|[*※]"),
    re.compile(r"[<\[(【]?(附?[表图圖図]|표|그림|Table)"),
    re.compile(r".{0,12}([单單単]位|단위)"),
    re.compile(r"\(.*\)$"),
]
"""Of a list's item, a note, a caption, a table's unit, and a line in brackets."""

Line = list[Word]


def unruled_extents(lines: list[Line], rules: Rules, size: float) -> Iterator[list[Word]]:
    """Return the words of each run of lines that may be a table. `size` is that of the page's usual type."""
    odds = link_odds(measures(lines, rules, size))
    is_parted = np.array([len(line) > 1 and len(phrases(line)) > 1 for line in lines])
    is_linked = odds > _WEAK_ODDS * (is_parted & np.roll(is_parted, 1))
    is_linked[0] = False
    for first, stop in inked_stretches(is_linked).tolist():
        sure = first + np.flatnonzero(odds[first:stop] > 0)
        between = slice(sure[0], sure[-1]) if len(sure) else slice(first, stop)
        is_linked[between] = odds[between] > 0
    for first, _ in inked_stretches(is_linked).tolist():
        if first > 1 and not is_linked[first - 2]:
            is_linked[first - 1] = _spans_columns(lines[first - 2], lines[first - 1], rules)
    return linked_runs(lines, is_linked)


def _spans_columns(line: Line, below: Line, rules: Rules) -> bool:
    """Whether a heading is centred on a rule that lies over some of the next line's columns, but not the first."""
    size, columns = line[0].size, phrases(below)
    if below[0].low - line[0].high > _DEEPEST_TIER * size:
        return False
    return any(
        abs(heading.centre - (start + end) / 2) < size and sum(start < each.centre < end for each in columns) > 1
        for start, end, _ in rules.within(
            columns[0].end, columns[-1].end, line[0].middle, below[0].middle
        ).along.tolist()
        for heading in phrases(line)
        if start > columns[0].end
    )


def may_hold_table(lines: list[Line]) -> bool:
    """Whether two lines have wide gaps. Most pages of prose need no closer look."""
    parted = (True for line in lines if len(line) > 1 and len(phrases(line)) > 1)
    return next(parted, False) and next(parted, False)


def linked_runs(lines: list[Line], is_linked: Mask) -> Iterator[list[Word]]:
    """`is_linked` says for each line whether it is in one table with the line above."""
    for first, stop in inked_stretches(is_linked[1:]).tolist():
        if may_hold_table(run := lines[first : stop + 1]):
            yield [word for line in run for word in line]


def measures(lines: list[Line], rules: Rules, size: float) -> Numbers:
    """Return what the model sees of each line."""
    parts = list(map(phrases, lines))
    extents = np.array([(line[0].start, line[-1].end, *max(line, key=lambda word: word.length)[2:4]) for line in parts])
    extents /= size
    return np.hstack(
        [
            np.array([_of_line(words, line, size) for words, line in zip(lines, parts, strict=True)]),
            _of_place(extents),
            _of_rules(extents, Rules(rules.along / size, rules.across / size)),
            _of_neighbours(lines, parts, extents, size),
        ],
        dtype=np.float32,
    )


def _of_line(words: Line, parts: Line, size: float) -> list[float]:
    text, lengths = "".join([part.text for part in parts]), [part.length / size for part in parts]
    gaps = [(after.start - before.end) / size for before, after in pairwise(parts)] or [0]
    amounts, last = sum(part.is_amount for part in parts), parts[-1]
    counts = [len(words), len(parts) - 1, amounts, max(lengths), min(lengths), lengths[0], max(gaps), min(gaps)]
    return [
        *np.log1p(np.maximum(counts, 0)), amounts / len(parts), last.is_amount,
        last.text.isdigit() and len(last.text) < 4, parts[0].is_value,
        sum(word.is_letter for word in words) / len(words), sum(map(str.isascii, text)) / len(text),
        text[-1] in "。.", text[-1] == ":", ":" in text[:-1], "。" in text[:-1], "=" in text,
        any(word.text[-1] in ",、" and not word.text[0].isdigit() for word in words),
        *(bool(opening.match(text)) for opening in _OPENINGS),
    ]  # fmt: skip


def _of_place(extents: Numbers) -> Numbers:
    starts, ends, lows, highs = extents.T
    depths = lows[1:] - highs[:-1]
    above, width = np.append(_FAR, depths), ends.max() - starts.min()
    lengths = [
        starts - starts.min(), ends.max() - ends, above, above - np.median(depths), np.append(depths, _FAR),
        np.diff(starts, prepend=starts[0]), np.diff(ends, prepend=ends[0]),
        abs(starts + ends - starts.min() - ends.max()) / 2,
    ]  # fmt: skip
    shares = [(starts - starts.min()) / width, (ends - starts) / width, np.log((highs - lows).clip(0.5, 2)) * 3]
    return np.vstack([squashed(np.array(lengths).clip(-2 * _FAR, 2 * _FAR)), shares]).T


def _of_rules(extents: Numbers, rules: Rules) -> Numbers:
    """Measure the rules just above and below each line, and the nearest that pass over and under all of it."""
    starts, ends, lows, highs = extents.T[..., None]
    firsts, lasts, places = rules.along.T
    middles, width = (lows + highs) / 2, ends.max() - starts.min()
    lengths = (np.minimum(lasts, ends.max() + 1) - np.maximum(firsts, starts.min() - 1)).clip(0)
    shared = (np.minimum(lasts, ends) - np.maximum(firsts, starts)).clip(0) / (ends - starts).clip(_STEP)
    bounds = np.vstack([middles[:1] - _FAR / 4, middles, middles[-1:] + _FAR / 4])
    found = []
    for distances, limits in ((middles - places, middles - bounds[:-2]), (places - middles, bounds[2:] - middles)):
        is_next = (distances > 0) & (distances < limits) & (lengths > 0)
        off_centre = np.where(is_next, abs(firsts + lasts - starts - ends) / 2, _FAR).min(axis=1, initial=_FAR)
        nearest = np.where(is_next, distances, _FAR).min(axis=1, initial=_FAR)
        passing = np.where((distances > 0) & (shared > 0.9), distances, 4 * _FAR).min(axis=1, initial=4 * _FAR)
        found += [
            np.log1p(is_next.sum(axis=1)), (is_next * lengths).max(axis=1, initial=0) / (width + 2),
            (is_next * shared).sum(axis=1).clip(0, 1), *np.log1p([off_centre, nearest, passing]),
        ]  # fmt: skip
    tops, bottoms, xs = rules.across.T
    is_beside = (tops < middles) & (bottoms > middles)
    return np.array([*found, is_beside.any(axis=1), (is_beside & (xs > starts) & (xs < ends)).any(axis=1)]).T


def _of_neighbours(lines: list[Line], parts: list[Line], extents: Numbers, size: float) -> Numbers:
    """Measure how each line keeps to the columns of those above it, and of those below."""
    origin = extents[:, 0].min() * size
    step = max(_STEP * size, (extents[:, 1].max() * size - origin) / _MOST_STEPS)
    steps = int((max(word.end for line in lines for word in line) - origin) / step) + 3
    ink, gap, amount, later, start, end, centre = layers = np.zeros((7, len(lines), steps), np.float32)
    for row, (words, line) in enumerate(zip(lines, parts, strict=True)):
        reach = 0
        for place, part in enumerate(line):
            first, last = int((part.start - origin) / step), int((part.end - origin) / step) + 1
            ink[row, first:last], amount[row, first:last], later[row, first:last] = 1, part.is_amount, place > 0
            gap[row, reach:first], reach = place > 0, last
            end[row, last] = centre[row, (first + last) // 2] = len(line) > 1
        # Columns can be closer than phrases are.
        start[row, [int((word.start - origin) / step) for word in words[1:]]] = 1
    own_start = np.zeros_like(ink)
    own_start[np.arange(len(lines)), ((extents[:, 0] * size - origin) / step).astype(int).clip(0)] = 1
    near_start, near_end, near_centre = (each + np.roll(each, 1, 1) + np.roll(each, -1, 1) for each in layers[4:])
    pairs = [
        (ink, gap), (ink, later), (ink - amount, amount), (amount, amount), (gap, ink), (gap, gap), (start, near_start),
        (end, near_end), (centre, near_centre), (own_start, near_start), (own_start, later + gap),
    ]  # fmt: skip
    is_parted = np.array([len(line) > 1 for line in parts], np.float32)
    offsets, found = np.arange(len(lines)) - np.arange(len(lines))[:, None], []
    for window in (((offsets * side > 0) & (abs(offsets) <= reach)) for side in (-1, 1) for reach in _REACHES):
        among_all, among_parted = (
            each / each.sum(axis=1, keepdims=True).clip(1) for each in (window, window * is_parted)
        )
        has_parted = among_parted.sum(axis=1)
        found += [window @ is_parted / window.sum(axis=1).clip(1)]
        found += [squashed(extents[:, side] * has_parted - among_parted @ extents[:, side]) / 2 for side in (0, 1)]
        for own, other in pairs:
            weights = (among_all if other is ink or other is near_start else among_parted).astype(np.float32)
            found.append((own * (weights @ other)).sum(axis=1) / own.sum(axis=1).clip(1))
    return np.array(found).T
