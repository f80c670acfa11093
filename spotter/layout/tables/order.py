"""Reading order with tables: each stands among the lines as one piece, and is read row by row and cell by cell."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from spotter.layout import groups
from spotter.layout.order import CellPlace, Row, reading_order
from spotter.layout.pieces import View, Views
from spotter.layout.tables.finding import Table


def order_with_tables(
    views: Views, tables: list[Table], places: list[CellPlace | None]
) -> tuple[list[Row], list[Table]]:
    """Return the rows, and the tables in the order in which they are read. `places` has the cell of each piece."""
    members: dict[int, dict[CellPlace, list[int]]] = defaultdict(lambda: defaultdict(list))
    for number, place in enumerate(places):
        if place:
            members[place.table][place].append(number)
    # A table goes under the number of one of its pieces.
    wholes = {next(iter(cells.values()))[0]: table for table, cells in members.items()}
    numbers = {
        first: [number for cell in members[table].values() for number in cell] for first, table in wholes.items()
    }
    level, vertical, *upward = (_with_wholes(view, numbers) for view in views.by_turns.values())
    outer = Views(level, vertical, views.deskewing, *upward)
    rows: list[Row] = []
    ordered: list[Table] = []
    for row in reading_order(outer, [number for number, place in enumerate(places) if not place or number in wholes]):
        for is_table, pieces in groupby(row.pieces, lambda piece: piece.is_table):
            if not is_table:
                rows.append(row._replace(pieces=list(pieces)))
                continue
            for index in (wholes[piece.number] for piece in pieces):
                for place, cell in sorted(members[index].items()):
                    found = _cell_rows(views, cell, tables[index].sheet.view.turns)
                    rows += [
                        each._replace(region=row.region, cell=place._replace(table=len(ordered))) for each in found
                    ]
                ordered.append(tables[index])
    return rows, ordered


def _with_wholes(view: View, tables: dict[int, list[int]]) -> View:
    pieces = list(view.pieces)
    for first, numbers in tables.items():
        group = [view.pieces[number] for number in numbers]
        whole = groups.extent(group)._replace(number=first, size=groups.usual_size(group))
        pieces[first] = whole._replace(crosses=False, is_single=False, is_figure=False, is_table=True)
    return replace(view, pieces=pieces)


def _cell_rows(views: Views, numbers: list[int], turns: int) -> Iterator[Row]:
    view = views.by_turns[turns]
    group = [view.pieces[number] for number in numbers]
    if any(piece.crosses for piece in group):
        return iter(reading_order(views, numbers))
    return (Row(pieces, view, ()) for pieces in groups.rows(group))
