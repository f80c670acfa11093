"""Reading order: cuts the page at rules, gutters and gaps until only rows are left.

All is said as for level writing; a vertical group is the same with its `View`'s axes.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from spotter.layout.pieces import Piece, View

Group = list[Piece]

_RULED = 0.88
"""The share of a gap's length that a rule must run, allowing for faded stretches."""
_NARROWEST_GUTTER = 0.55
"""This and the other lengths are in sizes of the type."""
_GUTTER_AREA = 3.0
"""Width times lines. The blanks after punctuation line up over a few lines by chance."""
_SECTION_GAP = 3.5
"""A blank this deep across all columns ends them. Half as much sets off a running head or foot."""
_PROSE_LENGTH = 7.5
"""Lines this long that fill their column are prose, and not a table's entries."""
_DEEPEST = 60
"""No real page nests its parts this deep."""


class Row(NamedTuple):
    """Pieces that stand in one line and are read one after the other."""

    pieces: Group
    view: View
    region: tuple[int, ...]
    """The columns that it lies in, outermost first. A table's cells are no columns."""


class _Place(NamedTuple):
    views: tuple[View, View]
    view: View
    region: tuple[int, ...] = ()
    depth: int = 0


class _Gap(NamedTuple):
    start: float
    end: float


def reading_order(views: tuple[View, View], numbers: list[int]) -> list[Row]:
    """Return the rows of the pieces with these numbers."""
    return list(_ordered([views[0].pieces[number] for number in numbers], _Place(views, views[0]))) if numbers else []


def _ordered(group: Group, place: _Place) -> Iterator[Row]:
    against = sum((piece.high - piece.low) / piece.size for piece in group if piece.crosses)
    view = place.view
    if against > sum(piece.length / piece.size for piece in group if not piece.crosses and not piece.is_single):
        view = place.views[not view.vertical]
        group = [view.pieces[piece.number] for piece in group]
    place = place._replace(view=view, depth=place.depth + 1)
    if len(group) == 1 or place.depth > _DEEPEST:
        yield from (Row(row, view, place.region) for row in _rows(group))
    elif len(parts := _ruled_rows(group, view)) > 1 or len(parts := _ruled_cells(group, view)) > 1:
        for part in parts:
            yield from _ordered(part, place)
    else:
        yield from _down_the_bands(_bands(group), place)


def _down_the_bands(bands: list[Group], place: _Place) -> Iterator[Row]:
    size, first = median(piece.size for band in bands for piece in band), 0
    while first < len(bands):
        for count, gap in _gutters(bands, first, size):
            run = [piece for band in bands[first : first + count] for piece in band]
            sides = _split(run, gap)
            if all(sides) and (kind := _parting(*sides, gap, place.view)):
                for side in sides:
                    yield from _ordered(
                        side, place._replace(region=(*place.region, side[0].number)) if kind == "columns" else place
                    )
                first += count
                break
        else:
            yield from _within_band(bands[first], place, is_whole=len(bands) == 1)
            first += 1


def _within_band(band: Group, place: _Place, is_whole: bool) -> Iterator[Row]:
    rows = _rows(band)
    if not is_whole and any(piece.crosses for piece in band):
        yield from _ordered(band, place)
    elif len(rows) == 1 and not any(piece.crosses for piece in band):
        yield Row(rows[0], place.view, place.region)
    elif (gaps := _gaps(band, 0)) and not _are_entries(band):
        for cell in _cells(band, gaps):  # A table's row whose cells have several lines.
            yield from _ordered(cell, place)
    elif len(stacks := _stacks(band)) > 1 and max(map(len, stacks)) > 2 and not _are_entries(band):
        for stack in stacks:  # Articles that wrap around each other.
            yield from _ordered(stack, place._replace(region=(*place.region, stack[0].number)))
    else:
        for row in rows:
            if any(piece.crosses for piece in row) and len(row) > 1:
                yield from (found for piece in row for found in _ordered([piece], place))
            else:
                yield Row(row, place.view, place.region)


def _bands(group: Group) -> list[Group]:
    """Part the group wherever a blank runs right across it. Lines that only graze each other are parted too."""
    bands: list[Group] = []
    reach = float("-inf")
    for piece in sorted(group, key=lambda piece: piece.low + 0.2 * piece.size):
        if piece.low + 0.2 * piece.size > reach:
            bands.append([])
        bands[-1].append(piece)
        reach = max(reach, piece.high - 0.2 * piece.size)
    return bands


def _rows(group: Group) -> list[Group]:
    rows: list[Group] = []
    for piece in sorted(group, key=lambda piece: piece.middle):
        if rows and all(
            piece.in_row_with(other) and piece.shared_length(other) < 0.7 * piece.size for other in rows[-1]
        ):
            rows[-1].append(piece)
        else:
            rows.append([piece])
    return [sorted(row) for row in rows]


def _gaps(group: Group, least: float) -> list[_Gap]:
    """Return the blanks that run right down the group."""
    gaps, reach = [], min(group).end
    for piece in sorted(group):
        if piece.start - reach > least:
            gaps.append(_Gap(reach, piece.start))
        reach = max(reach, piece.end)
    return gaps


def _split(group: Group, gap: _Gap) -> tuple[Group, Group]:
    return [piece for piece in group if piece.start < gap.start], [piece for piece in group if piece.start >= gap.start]


def _cells(group: Group, gaps: list[_Gap]) -> list[Group]:
    edges = [float("-inf"), *(gap.start for gap in gaps), float("inf")]
    return [[piece for piece in group if start <= piece.start < end] for start, end in pairwise(edges)]


def _ruled_rows(group: Group, view: View) -> list[Group]:
    """Part the group at the rules that run right across it."""
    centres = [(piece.start + piece.end) / 2 for piece in group]
    size = median(piece.size for piece in group)
    start = min(min(centres), min(piece.start for piece in group) + size)
    end = max(max(centres), max(piece.end for piece in group) - size)
    bands = _bands(group)
    depths, parts = _depths(bands), [list(bands[0])]
    ruled = [
        view.ruled_along(
            start, end, (edge := max(piece.high for piece in band)) - 0.15 * size, edge + depth + 0.15 * size
        )
        > _RULED
        for band, depth in zip(bands, depths, strict=False)
    ]
    for (above, below), depth, is_ruled in zip(pairwise(bands), depths, ruled, strict=True):
        # A crease runs between lines of prose at their usual distance, where a printed rule would have had room.
        in_prose = all(max(piece.length for piece in band) > 2 * _PROSE_LENGTH * size for band in (above, below))
        if is_ruled and not (in_prose and 5 * sum(ruled) < len(ruled) and depth < 1.3 * median(depths)):
            parts.append([])
        parts[-1] += below
    return parts


def _depths(bands: list[Group]) -> list[float]:
    """Return the depth of the blank after each band but the last."""
    return [min(piece.low for piece in below) - max(piece.high for piece in above) for above, below in pairwise(bands)]


def _ruled_cells(group: Group, view: View) -> list[Group]:
    """Part the group at the first rule that runs right down it between cells."""
    low, high = min(piece.low for piece in group), max(piece.high for piece in group)
    for gap in _gaps(group, 0):
        sides = _split(group, gap)
        if view.ruled_across(gap.start, gap.end, low, high) > _RULED and _ruled_parting(*sides, gap, view) == "cells":
            return list(sides)
    return [group]


def _gutters(bands: list[Group], first: int, size: float) -> list[tuple[int, _Gap]]:
    """Return the blanks that run down from the first band, with the number of bands that they pass; longest first."""
    found, passed = [], list[Piece]()
    alive = [_Gap(float("-inf"), float("inf"))]
    for index in range(first, len(bands)):
        if passed:
            depth = min(piece.low for piece in bands[index]) - max(piece.high for piece in bands[index - 1])
            at_an_end = index in (1, len(bands) - 1)
            if depth > _SECTION_GAP * size / (2 if at_an_end else 1):
                break
        blanks = [
            _Gap(float("-inf"), min(bands[index]).start),
            *_gaps(bands[index], 0),
            _Gap(max(piece.end for piece in bands[index]), float("inf")),
        ]
        narrowed = []
        for gap in alive:
            parts = [_Gap(max(gap.start, blank.start), min(gap.end, blank.end)) for blank in blanks]
            parts = [part for part in parts if part.end - part.start > 0.3 * size]
            narrowed += parts
            # A page number may stand in the foot of a gutter, and leave only slivers of it.
            if all(part.end - part.start < min(size, gap.end - gap.start - size / 2) for part in parts):
                found.append((index - first, gap))
        alive, passed = narrowed, passed + bands[index]
        count = index + 1 - first
    found += [(count, gap) for gap in alive]
    inner = [(count, gap) for count, gap in found if gap.end - gap.start < float("inf")]
    return sorted(inner, key=lambda gutter: (-gutter[0], gutter[1].start))


def _parting(before: Group, after: Group, gap: _Gap, view: View) -> str | None:
    """Return `columns` or `cells` if one side is read before the other, and None if rows run across the gap."""
    size = median(piece.size for piece in before + after)
    low, high = min(piece.low for piece in before + after), max(piece.high for piece in before + after)
    if max(min(piece.low for piece in side) for side in (before, after)) > min(
        max(piece.high for piece in side) for side in (before, after)
    ):
        return None  # One side lies wholly above the other.
    if any(
        all(piece.crosses or piece.is_single for piece in side) and any(piece.crosses for piece in side)
        for side in (before, after)
    ):
        return "columns"
    if view.ruled_across(gap.start, gap.end, low, high) > _RULED - 0.08:
        return _ruled_parting(before, after, gap, view)
    width, prose = (gap.end - gap.start) / size, min(_prose_lines(before, gap, True), _prose_lines(after, gap, False))
    if prose > 1 and width > max(_NARROWEST_GUTTER, _GUTTER_AREA / prose):
        return "columns"
    rows = min(len(_bands(side)) for side in (before, after))
    are_blocks = rows > 2 and width > 1.5 and not _are_figures(after) and not _in_step(before, after)
    return "columns" if are_blocks else None


def _ruled_parting(before: Group, after: Group, gap: _Gap, view: View) -> str | None:
    sides = before, after
    if min(_prose_lines(before, gap, True), _prose_lines(after, gap, False)) > 3:
        return "columns"
    fewest, most = sorted(len(_bands(side)) for side in sides)
    # Rows without rules between them pair off and stand apart. The lines of a wrapped cell are set tight.
    are_rows = fewest > max(1, 0.7 * most) and _in_step(before, after)
    if most == 1 or (
        are_rows and (_are_figures(after) or (fewest > 3 and median(_depths(_bands(before))) > 0.45 * before[0].size))
    ):
        return None
    # A spanning cell is split off first, so that the rules beside it can make their rows.
    return None if all(_has_inner_rules(side, view) for side in sides) else "cells"


def _are_figures(group: Group) -> bool:
    return 2 * sum(piece.is_figure for piece in group) > len(group)


def _has_inner_rules(side: Group, view: View) -> bool:
    """Whether a rule runs between two pieces that stand one above the other."""
    for piece in side:
        below = [other.low for other in side if other.low > piece.middle and piece.shared_length(other) > 0]
        # An underline stops with its text, and a cell's rule runs on to the sides.
        start, end = min(side).start if piece.start < min(side).start + 3 * piece.size else piece.start, piece.end
        if below and view.ruled_along(start, end, piece.high, min(below)) > _RULED:
            return True
    return False


def _prose_lines(side: Group, gap: _Gap, is_before: bool) -> int:
    """Count the long lines of the column next to the gap."""
    distances = [(gap.start - piece.end if is_before else piece.start - gap.end, piece) for piece in side]
    count = sum(
        piece.length > _PROSE_LENGTH * piece.size and distance < 0.35 * piece.length and not piece.is_figure
        for distance, piece in distances
    )
    # A table's column has a few long entries too.
    return count if count > 8 or 3 * count > len(_bands(side)) else 0


def _in_step(before: Group, after: Group) -> bool:
    """Whether the lines of the two sides pair off, as a table's do."""
    fewer, more = sorted((before, after), key=len)
    return 2 * sum(
        any(abs(piece.middle - other.middle) < 0.35 * piece.size for other in more) for piece in fewer
    ) >= len(fewer)


def _are_entries(group: Group) -> bool:
    """Whether these are many rows of short entries, as in a table without rules between its rows."""
    rows = _rows(group)
    full = sum(len(row) > 1 for row in rows)
    return (
        len(rows) > 3
        and median(piece.length / piece.size for piece in group) < _PROSE_LENGTH
        and (full > 0.7 * len(rows) or not _gaps(group, 0))
    )


def _stacks(group: Group) -> list[Group]:
    """Chain each line to the one below it, and order the chains as Breuel (2003) orders lines."""
    stacks: list[Group] = []
    for piece in sorted(group, key=lambda piece: piece.middle):
        for stack in stacks:
            last = stack[-1]
            close = -0.3 * last.size < piece.low - last.high < 1.3 * last.size and 0.75 < piece.size / last.size < 1.33
            if (
                close
                and piece.crosses == last.crosses
                and piece.shared_length(last) > 0.7 * min(piece.length, last.length)
            ):
                stack.append(piece)
                break
        else:
            stacks.append([piece])
    hulls = [
        stack[0]._replace(start=min(stack).start, end=max(piece.end for piece in stack), high=stack[-1].high)
        for stack in stacks
    ]

    def precedes(one: Piece, other: Piece) -> bool:
        if one.shared_length(other) > one.size:
            return one.low < other.low
        return one.start < other.start and one.low < other.high

    waiting = {
        index: {other for other, hull in enumerate(hulls) if precedes(hull, hulls[index])}
        for index in range(len(hulls))
    }
    ordered = []
    while waiting:
        index = min(waiting, key=lambda index: len(waiting[index]))
        del waiting[index]
        ordered.append(stacks[index])
        for blockers in waiting.values():
            blockers.discard(index)
    return ordered
