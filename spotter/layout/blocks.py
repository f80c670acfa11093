"""Says how each line hangs together with the next: in one row, one paragraph, one block, or not at all."""

from __future__ import annotations

from enum import IntEnum
from itertools import groupby, pairwise
from statistics import median
from typing import NamedTuple

from spotter.layout.order import Row, reading_order
from spotter.layout.pieces import Piece, View

_BLOCK_GAP = 1.6
"""A blank deeper than this many sizes of the type starts a new block, unless the lines are all that far apart."""
_SHORT_BY = 1.8
"""A line that stops this many sizes short ends its paragraph. Less may be left by a word that did not fit."""
_RAGGED_SHARE = 0.2
"""Where words are not broken, a line can stop short by this share of its length as well."""
_INDENT = 0.7
_RUBY_SIZE = 0.68


class Link(IntEnum):
    """What comes after a line. Drafts store these numbers."""

    NEW_LINE = 0
    BLANK = 1
    """The next piece stands in the same row, after a blank or leaders."""
    RULE = 2
    """The next piece stands in the same row, in the next cell."""
    TOUCH = 3
    """The next piece goes straight on, in another size."""


class Placement(NamedTuple):
    vertical: bool = False
    ends_paragraph: bool = False
    """For a piece within a row: whether the text breaks off after it."""
    block: int = 0
    link: Link = Link.NEW_LINE


def arrange(views: tuple[View, View], numbers: list[int], ragged: bool) -> dict[int, Placement]:
    """Return the placements of the pieces with these numbers, in reading order."""
    blocks = _blocks(_rejoined(reading_order(views, numbers)))
    placed = {}
    for number, (block, following) in enumerate(zip(blocks, [*blocks[1:], []], strict=True) if blocks else ()):
        for index, row in enumerate(block):
            for piece, after in pairwise(row.pieces):
                link = _link(piece, after, row.view)
                placed[piece.number] = Placement(
                    row.view.vertical, link != Link.TOUCH and not (piece.is_single and after.is_single), number, link
                )
            ends = _ends_paragraph(block, index, following, ragged)
            placed[row.pieces[-1].number] = Placement(row.view.vertical, ends, number)
    return placed


def ruby_like(views: tuple[View, View], vertical: list[bool]) -> set[int]:
    """Return the pieces that are small and cling to the side of a line where ruby stands."""
    found = set()
    for view in views:
        lines = [piece for piece in view.pieces if not piece.crosses]
        for base in lines:
            if vertical[base.number] == view.vertical or base.is_single:
                found |= {
                    piece.number
                    for piece in lines
                    if piece.size < _RUBY_SIZE * base.size
                    and -0.3 * base.size < base.low - piece.high < 0.3 * base.size
                    and piece.shared_length(base) > 0.6 * piece.length
                }
    return found


def _rejoined(rows: list[Row]) -> list[Row]:
    """Put neighbouring cells of a table back into one row where they stand level."""
    joined: list[Row] = []
    for row in rows:
        last = joined[-1] if joined else None
        same_place = last is not None and last.view is row.view and last.region == row.region
        if (
            last
            and same_place
            and last.pieces[-1].in_row_with(row.pieces[0])
            and last.pieces[-1].end <= row.pieces[0].start
        ):
            joined[-1] = last._replace(pieces=last.pieces + row.pieces)
        else:
            joined.append(row)
    return joined


def _size(row: Row) -> float:
    return max(row.pieces, key=lambda piece: piece.length).size


def _blocks(rows: list[Row]) -> list[list[Row]]:
    blocks: list[list[Row]] = []
    for _, same_region in groupby(rows, lambda row: (row.region, row.view.vertical)):
        region = list(same_region)
        gaps = [below.pieces[0].low - above.pieces[0].high for above, below in pairwise(region)]
        blocks.append(region[:1])
        for (above, below), gap in zip(pairwise(region), gaps, strict=True):
            deepest = max(_BLOCK_GAP * _size(above), 1.3 * median(gaps) if len(gaps) > 1 else 0)
            if gap > deepest or not 0.8 < _size(below) / _size(above) < 1.25:
                blocks.append([])
            blocks[-1].append(below)
    return blocks


def _link(piece: Piece, after: Piece, view: View) -> Link:
    if after.start - piece.end < 0.22 * piece.size and not (piece.is_figure or after.is_figure):
        return Link.TOUCH  # No rule fits in here. The edge of a highlight can look like one.
    if view.ruled_across(piece.end, after.start, max(piece.low, after.low), min(piece.high, after.high)) > 0.8:
        return Link.RULE
    return Link.TOUCH if after.start - piece.end < 0.3 * min(piece.size, after.size) else Link.BLANK


def _ends_paragraph(block: list[Row], index: int, following: list[Row], ragged: bool) -> bool:
    row, size = block[index], _size(block[index])
    near = block[max(0, index - 3) : index + 4]
    start, end = min(other.pieces[0].start for other in near), max(other.pieces[-1].end for other in near)
    if end - row.pieces[-1].end > max(_SHORT_BY * size, _RAGGED_SHARE * (end - start) * ragged):
        return True
    if index + 1 == len(block):
        # A full line at the foot of a column goes on at the head of the next, or on the next page.
        if len(block) < 3 or not following:
            return len(block) < 3
        head = following[0]
        is_indented = head.pieces[0].start - min(other.pieces[0].start for other in following[:3]) > _INDENT * size
        return head.region == row.region or is_indented or not 0.85 < _size(head) / size < 1.18
    below = block[index + 1]
    if row.pieces[-1].length < 4 * size and len(row.pieces) > 1:
        return True  # A table's row, or an entry of the contents.
    gaps = [lower.pieces[0].low - upper.pieces[0].high for upper, lower in pairwise(near)]
    if below.pieces[0].low - row.pieces[0].high > median(gaps) + 0.45 * size:
        return True
    indent = below.pieces[0].start - row.pieces[0].start
    # A list's items hang: there the lines after the first are the indented ones, and all alike.
    after = block[index + 2].pieces[0].start if index + 2 < len(block) else None
    is_first = not index or _starts_apart(block[index - 1], row, size)
    hangs = (after is not None and abs(after - below.pieces[0].start) < 0.4 * size) or is_first
    return indent > _INDENT * size and not hangs


def _starts_apart(above: Row, row: Row, size: float) -> bool:
    return (
        above.pieces[0].start - row.pieces[0].start > _INDENT * size
        and row.pieces[-1].end - above.pieces[-1].end > size
    )
