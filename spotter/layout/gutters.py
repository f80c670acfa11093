"""Finds the blanks that run down a page, and judges what each parts: columns, a table's cells, or nothing."""

from __future__ import annotations

from enum import Enum, auto
from math import inf
from statistics import median
from typing import NamedTuple

from spotter.layout import groups
from spotter.layout.groups import Gap, Group, extent, usual_size
from spotter.layout.pieces import View

RULED = 0.88
"""The share of a gap's length that a rule must run, allowing for faded stretches."""
PROSE_LENGTH = 7.5
"""Lines this long that fill their column are prose, and not a table's entries."""
_RULED_GUTTER = 0.8
"""A rule between columns often stops short of their heading."""
_NARROWEST_BLANK, _NARROWEST_GUTTER, _BLOCK_GUTTER = 0.3, 0.55, 1.5
"""What is followed down the page at all, what can part prose, and what can part blocks of short lines."""
_GUTTER_AREA = 3.0
"""Width times lines. The blanks after punctuation line up over a few lines by chance."""
_SECTION_GAP = 3.5
"""A blank this deep across all columns ends them. Half as much sets off a running head or foot."""
_RAGGED_SHARE = 0.35
"""A line of prose stops no further from the gutter than this share of its length."""
_FLUSH, _LEAST_FLUSH_LINES = 0.6, 6
"""So many long lines that end within this of each other are justified text, which a table's entries never are."""
_IN_STEP = 0.35
_SPACED_ROWS = 0.45
"""A table's rows stand further apart than this, and the lines of a wrapped cell closer."""


class Parting(Enum):
    """Why all that stands before a gap is read before anything after it."""

    COLUMNS = auto()
    CELLS = auto()


class Gutter(NamedTuple):
    gap: Gap
    band_count: int
    """The bands that it passes."""


def gutters(bands: list[Group], size: float, is_top: bool) -> list[Gutter]:
    """Return the blanks that run down from the first band, the longest first. `is_top` says that no band is above."""
    ended: list[Gutter] = []
    alive, passed = [Gap(-inf, inf)], 0
    for number, band in enumerate(bands):
        deepest = _SECTION_GAP * size / (2 if number == len(bands) - 1 or (number == 1 and is_top) else 1)
        if number and groups.depth_between(bands[number - 1], band) > deepest:
            break
        whole, narrowed = extent(band), []
        blanks = [Gap(-inf, whole.start), *groups.gaps(band), Gap(whole.end, inf)]
        for gap in alive:
            parts = [Gap(max(gap.start, blank.start), min(gap.end, blank.end)) for blank in blanks]
            parts = [part for part in parts if part.width > _NARROWEST_BLANK * size]
            narrowed += parts
            # A page number may stand in the foot of a gutter, and leave only slivers of it.
            if all(part.width < min(size, gap.width - size / 2) for part in parts):
                ended.append(Gutter(gap, passed))
        alive, passed = narrowed, passed + 1
    inner = (gutter for gutter in [*ended, *(Gutter(gap, passed) for gap in alive)] if gutter.gap.width < inf)
    return sorted(inner, key=lambda gutter: (-gutter.band_count, gutter.gap.start))


class Sides:
    """A group on the two sides of a gap."""

    def __init__(self, group: Group, gap: Gap, view: View) -> None:
        self.before, self.after = self.both = groups.cells(group, [gap])
        self._group, self._gap, self._view = group, gap, view

    def parting(self) -> Parting | None:
        """Return None if rows run across the gap."""
        if not all(self.both) or groups.depth_between(*self.both) > 0 or groups.depth_between(*self.both[::-1]) > 0:
            return None  # Nothing stands side by side.
        if any(_runs_crosswise(side) or all(piece.is_table for piece in side) for side in self.both):
            return Parting.COLUMNS
        if self.ruled_share() > _RULED_GUTTER:
            return self.ruled_parting()
        width, prose = self._gap.width / usual_size(self._group), min(self.prose_lines())
        if prose > 1 and width > max(_NARROWEST_GUTTER, _GUTTER_AREA / prose):
            return Parting.COLUMNS
        if _are_figures(self.after) or min(self._band_counts()) < 3:
            return None
        if width > _NARROWEST_GUTTER and _is_justified(self.before):
            return Parting.COLUMNS
        return Parting.COLUMNS if width > _BLOCK_GUTTER and not self._are_in_step() else None

    def ruled_share(self) -> float:
        whole = extent(self._group)
        return self._view.ruled_across(*self._gap, whole.low, whole.high)

    def ruled_parting(self) -> Parting | None:
        """Judge a gap that has a rule in it."""
        if min(self.prose_lines()) > 3:
            return Parting.COLUMNS
        fewest, most = sorted(self._band_counts())
        if most == 1:
            return None
        if fewest > max(1, 0.7 * most) and self._are_in_step():  # Perhaps rows that have no rules between them.
            spacing = median(groups.depths(groups.bands(self.before))) / self.before[0].size
            if _are_figures(self.after) or (fewest > 3 and spacing > _SPACED_ROWS):
                return None
        # A spanning cell is split off first, so that the rules beside it can make their rows.
        return None if all(map(self._has_inner_rules, self.both)) else Parting.CELLS

    def _band_counts(self) -> list[int]:
        return [len(groups.bands(side)) for side in self.both]

    def prose_lines(self) -> tuple[int, int]:
        """Count the long lines next to the gap, before it and after it."""
        return (
            _count_prose(self.before, [self._gap.start - piece.end for piece in self.before]),
            _count_prose(self.after, [piece.start - self._gap.end for piece in self.after]),
        )

    def _are_in_step(self) -> bool:
        """Whether the lines of the two sides pair off, as a table's do."""
        fewer, more = sorted(self.both, key=len)
        paired = (any(abs(piece.middle - other.middle) < _IN_STEP * piece.size for other in more) for piece in fewer)
        return 2 * sum(paired) >= len(fewer)

    def _has_inner_rules(self, side: Group) -> bool:
        """Whether a rule runs between two pieces that stand one above the other."""
        margin = min(side).start
        for piece in side:
            below = [other.low for other in side if other.low > piece.middle and piece.shared_length(other) > 0]
            # An underline stops with its text, and a cell's rule runs on to the side.
            start = margin if piece.start < margin + 3 * piece.size else piece.start
            if below and self._view.ruled_along(start, piece.end, piece.high, min(below)) > RULED:
                return True
        return False


def _runs_crosswise(side: Group) -> bool:
    return any(piece.crosses for piece in side) and all(piece.crosses or piece.is_single for piece in side)


def _are_figures(side: Group) -> bool:
    return 2 * sum(piece.is_figure for piece in side) > len(side)


def _count_prose(side: Group, distances_to_gap: list[float]) -> int:
    count = sum(
        piece.length > PROSE_LENGTH * piece.size and distance < _RAGGED_SHARE * piece.length and not piece.is_figure
        for piece, distance in zip(side, distances_to_gap, strict=True)
    )
    return count if count > 8 or 3 * count > len(groups.bands(side)) else 0  # A table has a few long entries too.


def _is_justified(side: Group) -> bool:
    end, long_lines = extent(side).end, [piece for piece in side if piece.length > 2 * PROSE_LENGTH * piece.size]
    flush = sum(end - piece.end < _FLUSH * piece.size for piece in long_lines)
    return flush >= max(_LEAST_FLUSH_LINES, len(groups.bands(side)) / 2)
