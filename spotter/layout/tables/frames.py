"""A frame is a set of rules that meet: the places of its rows and columns, and which edges between them are drawn."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spotter.arrays import Mask, Numbers
from spotter.layout.tables.ruling import Rules
from spotter.layout.tables.words import Word

_SAME_PLACE = 0.55
"""Rules this close are one: a double rule, or the pieces of a slanted one."""
_REACH = 0.55
"""A rule may stop so far short of the one that it meets."""
_FADED_GAP = 0.8
"""A copy can lose a stretch of a rule this long."""
_DRAWN_SHARE = 0.6
"""An edge counts as drawn if rules run along so much of it."""
_OPEN_SIDE = 0.9
"""Rules that run this far beyond the last one that crosses them hold cells without an outer border."""
_MOST_RULES = 1500
"""More are hatching or a halftone."""


class Frame(NamedTuple):
    xs: Numbers
    ys: Numbers
    along: Mask
    """Whether the edge is drawn, for each of `ys` and each column."""
    across: Mask
    """For each row and each of `xs`."""

    @classmethod
    def around(cls, words: list[Word], margin: float) -> Frame:
        """Return the frame of a table that has none: one cell."""
        ends = np.array([word[:4] for word in words]).reshape(-1, 2, 2)
        xs, ys = np.stack([ends.min(axis=(0, 2)) - margin, ends.max(axis=(0, 2)) + margin], axis=1)
        return cls(xs, ys, np.ones((2, 1), bool), np.ones((1, 2), bool))

    def overlaps(self, other: Frame) -> bool:
        pairs = ((self.xs, other.xs), (self.ys, other.ys))
        return all(
            one[0] < np.mean(two[[0, -1]]) < one[-1] or two[0] < np.mean(one[[0, -1]]) < two[-1] for one, two in pairs
        )

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        return self.xs[0], self.xs[-1], self.ys[0], self.ys[-1]

    @property
    def is_drawn(self) -> bool:
        return len(self.xs) > 2


def find_frames(rules: Rules, size: float) -> list[Frame]:
    """Return the frames that have two columns or more, the largest first."""
    if not all(0 < len(each) < _MOST_RULES for each in rules):
        return []
    along, across = (_mended(each, size) for each in rules)
    meet = _reaches(along, across, size) & _reaches(across, along, size).T
    found = (_frame(along[rows], across[columns], size) for rows, columns in _connected(meet))
    return sorted((frame for frame in found if frame), key=lambda frame: -np.ptp(frame.xs) * np.ptp(frame.ys))


def _mended(rules: Numbers, size: float) -> Numbers:
    """Join the pieces of faded rules, and the two lines of double ones."""
    mended = []
    for group in _at_same_place(rules, size / 2):
        group = group[group[:, 0].argsort()]
        breaks = np.flatnonzero(group[1:, 0] > np.maximum.accumulate(group[:-1, 1]) + _FADED_GAP * size) + 1
        mended += [(part[0, 0], part[:, 1].max(), _place(part)) for part in np.split(group, breaks)]
    return np.array(mended)


def _at_same_place(rules: Numbers, size: float) -> list[Numbers]:
    """Group the rules around the longest ones, so that a chain of short strokes cannot join two rules."""
    groups, left = [], rules[np.argsort(rules[:, 0] - rules[:, 1], kind="stable")]
    while len(left):
        is_near = abs(left[:, 2] - left[0, 2]) < _SAME_PLACE * size
        groups.append(left[is_near])
        left = left[~is_near]
    return sorted(groups, key=lambda group: group[0, 2])


def _place(rules: Numbers) -> float:
    lengths = rules[:, 1] - rules[:, 0]
    return float(rules[:, 2] @ lengths / lengths.sum())


def _reaches(rules: Numbers, others: Numbers, size: float) -> Mask:
    return (rules[:, :1] - _REACH * size < others[:, 2]) & (others[:, 2] < rules[:, 1:2] + _REACH * size)


def _connected(meet: Mask) -> Iterator[tuple[Mask, Mask]]:
    waiting = meet.any(axis=1)
    while waiting.any():
        rows = np.arange(len(meet)) == waiting.argmax()
        while (grown := meet[:, meet[rows].any(axis=0)].any(axis=1)).sum() > rows.sum():
            rows = grown
        waiting &= ~rows
        yield rows, meet[rows].any(axis=0)


def _frame(along: Numbers, across: Numbers, size: float) -> Frame | None:
    if len(along) + len(across) < 3:
        return None
    (ys, rows), (xs, columns) = _places(along, across, size), _places(across, along, size)
    if len(xs) < 3 or len(ys) < 2:
        return None
    drawn_along, drawn_across = _drawn(rows, xs), _drawn(columns, ys).T
    _drop_loose_ends(
        drawn_along, drawn_across, [not len(each) for each in (rows[0], rows[-1], columns[0], columns[-1])]
    )
    # An open side has no edges of its own, and stays if edges run out to it.
    keep_y, keep_x = np.asarray(drawn_along.any(axis=1)), np.asarray(drawn_across.any(axis=0))
    keep_y[[0, -1]] |= drawn_across[[0, -1]].any(axis=1)
    keep_x[[0, -1]] |= drawn_along[:, [0, -1]].any(axis=0)
    kept_ys, kept_xs = np.flatnonzero(keep_y), np.flatnonzero(keep_x)
    if len(kept_xs) < 3 or len(kept_ys) < 2:
        return None
    drawn_along, drawn_across = drawn_along[kept_ys][:, kept_xs[:-1]], drawn_across[kept_ys[:-1]][:, kept_xs]
    drawn_along[[0, -1]] = drawn_across[:, [0, -1]] = True
    return Frame(xs[kept_xs], ys[kept_ys], drawn_along, drawn_across)


def _places(rules: Numbers, crossing: Numbers, size: float) -> tuple[Numbers, list[Numbers]]:
    """Return the places of the rules, with those of the open sides, and the rules at each."""
    groups = _at_same_place(rules, size)
    places, second = list(map(_place, groups)), min(1, len(crossing) - 1)  # One rule alone may run on for ornament.
    first, last = np.sort(crossing[:, 0])[second], np.sort(crossing[:, 1])[-1 - second]
    if first < places[0] - _OPEN_SIDE * size:
        places, groups = [first, *places], [rules[:0], *groups]
    if last > places[-1] + _OPEN_SIDE * size:
        places, groups = [*places, last], [*groups, rules[:0]]
    return np.array(places), groups


def _drawn(groups: list[Numbers], places: Numbers) -> Mask:
    shared = (np.minimum(each[:, 1:2], places[1:]) - np.maximum(each[:, :1], places[:-1]) for each in groups)
    return np.array([lengths.clip(0).sum(axis=0) for lengths in shared]) > _DRAWN_SHARE * np.diff(places)


def _drop_loose_ends(along: Mask, across: Mask, open_sides: list[bool]) -> None:
    """Erase the edges that lead nowhere, such as a blank to fill in that touches a cell's side."""
    while True:
        edges = np.zeros((len(along), across.shape[1]), int)
        for ends, drawn in ((np.s_[:, :-1], along), (np.s_[:, 1:], along), (np.s_[:-1], across), (np.s_[1:], across)):
            edges[ends] += drawn
        for side, is_open in zip((edges[0], edges[-1], edges[:, 0], edges[:, -1]), open_sides, strict=True):
            side[:] += is_open
        loose = edges == 1
        loose_along, loose_across = along & (loose[:, :-1] | loose[:, 1:]), across & (loose[:-1] | loose[1:])
        if not loose_along.any() and not loose_across.any():
            return
        along &= ~loose_along
        across &= ~loose_across
