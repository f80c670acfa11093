"""Says how each line hangs together with the next: in one row, one paragraph, one block, or not at all."""

from __future__ import annotations

from enum import IntEnum
from itertools import groupby, pairwise, starmap
from statistics import median
from typing import NamedTuple

from spotter.layout.order import Row
from spotter.layout.pieces import Piece, View, Views

_BLOCK_GAP = 1.6
"""A blank deeper than this many sizes of the type starts a new block, unless the lines are all that far apart."""
_SHORT_BY = 1.8
"""A line that stops this many sizes short ends its paragraph. Less may be left by a word that did not fit."""
_RAGGED_SHARE = 0.2
"""Where words are not broken, a line can stop short by this share of its length as well."""
_INDENT, _SAME_MARGIN = 0.7, 0.4
_PARAGRAPH_SPACE = 0.45
"""A blank this much deeper than those nearby stands between paragraphs."""
_NEARBY_ROWS = 3
_SHORT_ENTRY = 4
_SAME_BLOCK_SIZE, _SAME_PARAGRAPH_SIZE = 1.25, 1.18
"""The largest ratios between sizes of type."""
_TOUCHING, _NO_ROOM_FOR_A_RULE = 0.3, 0.22
_RULED_LINK = 0.8
"""The share of a row's depth that a rule between two cells must run."""
_RUBY_SIZE, _RUBY_DISTANCE, _RUBY_OVERLAP = 0.68, 0.3, 0.6
"""Ruby is smaller than its base, this near to it, and beside it for this share of its own length."""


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
    table: int | None = None
    """The number of the page's table that it stands in."""


def arrange(rows: list[Row], ragged: bool) -> dict[int, Placement]:
    """Return the placement of each piece, in the order of the rows. `ragged` lines break no words."""
    blocks, placed = _blocks(_rejoined(rows)), {}
    for number, (block, following) in enumerate(pairwise([*blocks, []])):
        for place, row in enumerate(block):
            placement = Placement(row.view.vertical, True, number, table=row.cell and row.cell.table)
            for piece, after in pairwise(row.pieces):
                link = _link(piece, after, row.view)
                is_spread_word = piece.is_single and after.is_single
                placed[piece.number] = placement._replace(
                    ends_paragraph=link != Link.TOUCH and not is_spread_word, link=link
                )
            if row.cell:
                placement = _at_end_of_cell_line(placement, row, block[place + 1 : place + 2])
            else:
                placement = placement._replace(ends_paragraph=_ends_paragraph(block, place, following, ragged))
            placed[row.pieces[-1].number] = placement
    return placed


def _at_end_of_cell_line(placement: Placement, row: Row, following: list[Row]) -> Placement:
    """A cell's text runs on from line to line. Neighbouring cells share a line where they stand level."""
    if not following or not row.cell or not (cell := following[0].cell) or cell.row != row.cell.row:
        return placement
    if cell == row.cell:
        return placement._replace(ends_paragraph=False)
    piece, after = row.pieces[-1], following[0].pieces[0]
    if row.view is not following[0].view or not piece.in_row_with(after):
        return placement
    # Only after a blank are the last dots of leaders dropped.
    has_leaders = after.is_figure and not piece.is_figure and _link(piece, after, row.view) == Link.BLANK
    return placement._replace(link=Link.BLANK if has_leaders else Link.RULE)


def ruby_like(views: Views, vertical: list[bool]) -> set[int]:
    """Return the pieces that are small and cling to the side of a line where ruby stands."""
    found = set()
    for view in (views.level, views.vertical):
        lines = [piece for piece in view.pieces if not piece.crosses]
        for base in lines:
            if vertical[base.number] == view.vertical or base.is_single:
                found |= {
                    piece.number
                    for piece in lines
                    if piece.size < _RUBY_SIZE * base.size
                    and abs(base.low - piece.high) < _RUBY_DISTANCE * base.size
                    and piece.shared_length(base) > _RUBY_OVERLAP * piece.length
                }
    return found


def _rejoined(rows: list[Row]) -> list[Row]:
    """Put neighbours that were ordered apart back into one row where they stand level."""
    joined: list[Row] = []
    for row in rows:
        if joined and _goes_on(joined[-1], row):
            joined[-1] = joined[-1]._replace(pieces=joined[-1].pieces + row.pieces)
        else:
            joined.append(row)
    return joined


def _goes_on(row: Row, following: Row) -> bool:
    same_place = row.view is following.view and row.region == following.region and row.cell == following.cell
    return same_place and row.pieces[-1].in_row_with(following.pieces[0]) and row.end <= following.start


def _are_alike(row: Row, other: Row, ratio: float) -> bool:
    return 1 / ratio < other.size / row.size < ratio


def _depth(above: Row, below: Row) -> float:
    return below.pieces[0].low - above.pieces[0].high


def _blocks(rows: list[Row]) -> list[list[Row]]:
    blocks: list[list[Row]] = []
    for _, same_region in groupby(rows, lambda row: row.cell.table if row.cell else (row.region, row.view.vertical)):
        region = list(same_region)
        if region[0].cell:
            blocks.append(region)
            continue
        depths = list(starmap(_depth, pairwise(region)))
        unusual_depth = 1.3 * median(depths) if len(depths) > 1 else 0
        blocks.append(region[:1])
        for (above, below), depth in zip(pairwise(region), depths, strict=True):
            if depth > max(_BLOCK_GAP * above.size, unusual_depth) or not _are_alike(above, below, _SAME_BLOCK_SIZE):
                blocks.append([])
            blocks[-1].append(below)
    return blocks


def _link(piece: Piece, after: Piece, view: View) -> Link:
    gap = after.start - piece.end
    if gap < _NO_ROOM_FOR_A_RULE * piece.size and not (piece.is_figure or after.is_figure):
        return Link.TOUCH  # The edge of a highlight can look like a rule.
    if view.ruled_across(piece.end, after.start, max(piece.low, after.low), min(piece.high, after.high)) > _RULED_LINK:
        return Link.RULE
    return Link.TOUCH if gap < _TOUCHING * min(piece.size, after.size) else Link.BLANK


def _ends_paragraph(block: list[Row], place: int, next_block: list[Row], ragged: bool) -> bool:
    row, nearby = block[place], block[max(0, place - _NEARBY_ROWS) : place + _NEARBY_ROWS + 1]
    start, end = min(other.start for other in nearby), max(other.end for other in nearby)
    if end - row.end > max(_SHORT_BY * row.size, _RAGGED_SHARE * (end - start) * ragged):
        return True
    if place + 1 == len(block):
        return len(block) < 3 or not _goes_on_in(row, next_block)  # Fewer lines are a heading or a caption.
    if len(row.pieces) > 1 and row.pieces[-1].length < _SHORT_ENTRY * row.size:
        return True  # A table's row, or an entry of the contents.
    if _depth(row, block[place + 1]) > median(starmap(_depth, pairwise(nearby))) + _PARAGRAPH_SPACE * row.size:
        return True
    return block[place + 1].start - row.start > _INDENT * row.size and not _hangs(block, place)


def _goes_on_in(row: Row, next_block: list[Row]) -> bool:
    """A full line at the foot of a column goes on at the head of the next, or on the next page."""
    if not next_block or next_block[0].cell:
        return not next_block
    head, margin = next_block[0], min(other.start for other in next_block[:_NEARBY_ROWS])
    is_indented = head.start - margin > _INDENT * row.size
    return head.region != row.region and not is_indented and _are_alike(row, head, _SAME_PARAGRAPH_SIZE)


def _hangs(block: list[Row], place: int) -> bool:
    """Whether the row starts an item of a list, where the lines after the first are the indented ones."""
    row, below = block[place], block[place + 1]
    if not place or (place + 2 < len(block) and abs(block[place + 2].start - below.start) < _SAME_MARGIN * row.size):
        return True
    above = block[place - 1]
    return above.start - row.start > _INDENT * row.size and row.end - above.end > row.size
