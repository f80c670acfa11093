"""Reading order: cuts the page at rules, gutters and gaps until only rows are left.

All is said as for level writing; a vertical group is the same with its `View`'s axes.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from spotter.layout import groups
from spotter.layout.groups import Group, extent, flattened, usual_size
from spotter.layout.gutters import PROSE_LENGTH, RULED, Gutter, Parting, Sides, gutters
from spotter.layout.pieces import View, Views
from spotter.layout.stacks import stacks

_DEEPEST = 60
"""No real page nests its parts this deep."""
_RULE_SLACK = 0.15
"""A rule may graze the lines beside it by so much."""


class CellPlace(NamedTuple):
    table: int
    row: int
    column: int


class Row(NamedTuple):
    """Pieces that stand in one line and are read one after the other."""

    pieces: Group
    view: View
    region: tuple[int, ...]
    """The columns that it lies in, outermost first. A table's cells are no columns."""
    cell: CellPlace | None = None

    @property
    def start(self) -> float:
        return self.pieces[0].start

    @property
    def end(self) -> float:
        return self.pieces[-1].end

    @property
    def size(self) -> float:
        return max(self.pieces, key=lambda piece: piece.length).size


class _Place(NamedTuple):
    """Where in the page's nested parts a group lies."""

    views: Views
    view: View
    region: tuple[int, ...] = ()
    depth: int = 0

    def within(self, column: Group) -> _Place:
        return self._replace(region=(*self.region, column[0].number))

    def row(self, pieces: Group) -> Row:
        return Row(pieces, self.view, self.region)


def reading_order(views: Views, numbers: list[int]) -> list[Row]:
    """Return the rows of the pieces with these numbers."""
    group = [views.level.pieces[number] for number in numbers]
    return list(_ordered(group, _Place(views, views.level))) if group else []


def _ordered(group: Group, place: _Place) -> Iterator[Row]:
    view = place.views.by_turns[_main_direction(group, place.view)]
    if view is not place.view:
        group = [view.pieces[piece.number] for piece in group]
    place = place._replace(view=view, depth=place.depth + 1)
    if len(group) == 1 or place.depth > _DEEPEST:
        yield from map(place.row, groups.rows(group))
    elif len(parts := _ruled_rows(group, view)) > 1 or len(parts := _ruled_cells(group, view)) > 1:
        for part in parts:
            yield from _ordered(part, place)
    else:
        yield from _down_the_bands(groups.bands(group), place)


def _main_direction(group: Group, view: View) -> int:
    """Return the direction in which most characters run, or else that of the view."""
    characters = {view.turns: 0.0}
    for piece in group:
        if not piece.is_single and not piece.is_table:
            length = max(piece.length, piece.high - piece.low)
            characters[piece.turns] = characters.get(piece.turns, 0) + length / piece.size
    return max(characters, key=characters.__getitem__)


def _down_the_bands(bands: list[Group], place: _Place) -> Iterator[Row]:
    """Take off the top as many bands as share a gutter, or else one."""
    size, first = usual_size(flattened(bands)), 0
    while first < len(bands):
        rest = bands[first:]
        for gutter in gutters(rest, size, is_top=not first):
            sides = _sides(rest, gutter, place.view)
            parting = sides.parting()
            if parting and not (parting is Parting.COLUMNS and _yields_to_another(rest, gutter, size, place.view)):
                # Which side comes first is for their own direction of writing to say.
                both = sides.before + sides.after
                for side in sides.both if _main_direction(both, place.view) == place.view.turns else [both]:
                    yield from _ordered(side, place if parting is Parting.CELLS else place.within(side))
                first += gutter.band_count
                break
        else:
            yield from _within_band(bands[first], place, is_whole=len(bands) == 1)
            first += 1


def _sides(bands: list[Group], gutter: Gutter, view: View) -> Sides:
    return Sides(flattened(bands[: gutter.band_count]), gutter.gap, view)


def _yields_to_another(bands: list[Group], gutter: Gutter, size: float, view: View) -> bool:
    """Whether a gutter with little prose beside it ends inside columns that another parts, with more."""
    prose, rest = _sides(bands, gutter, view).prose_lines(), bands[gutter.band_count - 1 :]
    if min(prose) > 2:
        return False
    rivals = (_sides(rest, other, view) for other in gutters(rest, size, is_top=False) if other.band_count > 1)
    return any(rival.parting() is Parting.COLUMNS and sum(rival.prose_lines()) > sum(prose) for rival in rivals)


def _within_band(band: Group, place: _Place, is_whole: bool) -> Iterator[Row]:
    rows, has_crossers = groups.rows(band), any(piece.crosses for piece in band)
    if has_crossers and not is_whole:  # On its own, the band may prove to run the other way.
        yield from _ordered(band, place)
    elif len(rows) == 1 and not has_crossers:
        yield place.row(rows[0])
    elif (gaps := groups.gaps(band)) and not _are_entries(band):
        for cell in groups.cells(band, gaps):  # A table's row whose cells have several lines.
            yield from _ordered(cell, place)
    elif len(articles := stacks(band)) > 1 and max(map(len, articles)) > 2 and not _are_entries(band):
        for article in articles:
            yield from _ordered(article, place.within(article))
    else:
        for row in rows:
            if len(row) > 1 and any(piece.crosses for piece in row):
                yield from (found for piece in row for found in _ordered([piece], place))
            else:
                yield place.row(row)


def _are_entries(group: Group) -> bool:
    """Whether these are many rows of short entries, as in a table without rules between its rows."""
    rows = groups.rows(group)
    if len(rows) < 4 or median(piece.length / piece.size for piece in group) >= PROSE_LENGTH:
        return False
    return sum(len(row) > 1 for row in rows) > 0.7 * len(rows) or not groups.gaps(group)


def _ruled_rows(group: Group, view: View) -> list[Group]:
    """Part the group at the rules that run right across it."""
    size, whole, bands = usual_size(group), extent(group), groups.bands(group)
    # A rule may stop a character short of each side, but it passes the centre of every piece.
    centres = [(piece.start + piece.end) / 2 for piece in group]
    start, end, slack = min(*centres, whole.start + size), max(*centres, whole.end - size), _RULE_SLACK * size
    ruled = [
        view.ruled_along(start, end, above.high - slack, below.low + slack) > RULED
        for above, below in pairwise(map(extent, bands))
    ]
    depths, parts, rules_are_rare = groups.depths(bands), [list(bands[0])], 5 * sum(ruled) < len(ruled)
    for (above, below), depth, is_ruled in zip(pairwise(bands), depths, ruled, strict=True):
        # A crease runs between lines of prose at their usual distance, where a printed rule would have had room.
        in_prose = all(max(piece.length for piece in band) > 2 * PROSE_LENGTH * size for band in (above, below))
        if is_ruled and not (in_prose and rules_are_rare and depth < 1.3 * median(depths)):
            parts.append([])
        parts[-1] += below
    return parts


def _ruled_cells(group: Group, view: View) -> list[Group]:
    """Part the group at the first rule that runs right down it between cells."""
    for gap in groups.gaps(group):
        sides = Sides(group, gap, view)
        if sides.ruled_share() > RULED and sides.ruled_parting() is Parting.CELLS:
            return sides.both
    return [group]
