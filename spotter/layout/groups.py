"""Cuts a group of pieces along its blanks: into bands, rows and cells."""

from __future__ import annotations

from itertools import pairwise
from math import inf
from statistics import median
from typing import NamedTuple

from spotter.layout.pieces import Piece

Group = list[Piece]

_GRAZE = 0.2
"""Neighbouring lines may overlap by twice this, and still be two."""
_MOST_OVERLAP_IN_ROW = 0.7


class Gap(NamedTuple):
    """A blank, by its ends in the direction of writing."""

    start: float
    end: float

    @property
    def width(self) -> float:
        return self.end - self.start


def extent(group: Group) -> Piece:
    """Return the first piece, grown to the rectangle around them all."""
    return group[0]._replace(
        start=min(piece.start for piece in group),
        end=max(piece.end for piece in group),
        low=min(piece.low for piece in group),
        high=max(piece.high for piece in group),
    )


def usual_size(group: Group) -> float:
    return median(piece.size for piece in group)


def flattened(groups: list[Group]) -> Group:
    return [piece for group in groups for piece in group]


def bands(group: Group) -> list[Group]:
    """Part the group wherever a blank runs right across it."""
    found: list[Group] = []
    reach = -inf
    for piece in sorted(group, key=lambda piece: piece.low + _GRAZE * piece.size):
        if piece.low + _GRAZE * piece.size > reach:
            found.append([])
        found[-1].append(piece)
        reach = max(reach, piece.high - _GRAZE * piece.size)
    return found


def depth_between(above: Group, below: Group) -> float:
    return min(piece.low for piece in below) - max(piece.high for piece in above)


def depths(bands: list[Group]) -> list[float]:
    """Return the depth of the blank after each band but the last."""
    return [depth_between(above, below) for above, below in pairwise(bands)]


def rows(group: Group) -> list[Group]:
    """Return the pieces that stand level with each other, each row in the order of writing."""
    found: list[Group] = []
    for piece in sorted(group, key=lambda piece: piece.middle):
        if found and all(
            piece.in_row_with(other) and piece.shared_length(other) < _MOST_OVERLAP_IN_ROW * piece.size
            for other in found[-1]
        ):
            found[-1].append(piece)
        else:
            found.append([piece])
    return [sorted(row) for row in found]


def gaps(group: Group) -> list[Gap]:
    """Return the blanks that run right down the group."""
    found, reach = [], min(group).end
    for piece in sorted(group):
        if piece.start > reach:
            found.append(Gap(reach, piece.start))
        reach = max(reach, piece.end)
    return found


def cells(group: Group, gaps: list[Gap]) -> list[Group]:
    """Return what stands before the first gap, between each two, and after the last."""
    edges = [-inf, *(gap.start for gap in gaps), inf]
    return [[piece for piece in group if start <= piece.start < end] for start, end in pairwise(edges)]
