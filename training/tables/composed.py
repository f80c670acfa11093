"""Composes whole pages of words and rules, with tables among other things."""

from __future__ import annotations

from random import Random
from statistics import median

from training.structure.wording import Wording
from training.tables.composed_tables import ComposedTable
from training.tables.composed_text import Column
from training.tables.contents import comparison, listing, statement
from training.tables.labels import LabelledPage
from training.tables.typesetting import Typesetter

_TRIES = 5
"""To find a table that fits its column."""


def composed_page(lang: str, random: Random) -> LabelledPage:
    setter, wording = Typesetter(random), Wording(lang, random)
    count, gutter = random.choice([1] * 8 + [2, 2, 3]), random.uniform(1.2, 3)
    room = random.uniform(*random.choices([(14, 40), (34, 70), (70, 200)], [3, 9, 1])[0] if count == 1 else (12, 28))
    pitch, depth = random.uniform(1.25, 2.1), random.choice([1, random.uniform(5, 30), random.uniform(30, 60)])
    whole = Column(setter, wording, 0, count * (room + gutter) - gutter, pitch)
    has_margins = depth > 20 and random.random() < 0.7
    if has_margins:
        whole.margin()
        whole.low += random.uniform(0.5, 3)
    top, bottom, scopes = whole.low, 0.0, []
    table_share = random.choice([0, 2, 4, 8] if count == 1 else [0, 0, 1.5])
    for number in range(count):
        column, first = Column(setter, wording, number * (room + gutter), room, pitch), len(setter.words)
        column.low = top
        _fill(column, top + depth, table_share)
        scopes.append(setter.words[first:])
        bottom = max(bottom, column.low)
    if count > 1 and not table_share and random.random() < 0.4:
        _rule_columns(setter, [number * (room + gutter) - gutter / 2 for number in range(count + 1)], top - 0.4, bottom)
    if has_margins:
        whole.low = bottom + random.uniform(0.5, 6)
        whole.margin()
    size = median(word.size for word in setter.words)
    return LabelledPage([setter.words, *scopes[: count * (count > 1)]], setter.rules, size, setter.places)


def _fill(column: Column, bottom: float, table_share: float) -> None:
    random = column.random
    parts = {
        column.paragraph: 3, column.heading: 1.5, column.items: 0.7, column.fields: 0.4, column.chart: 0.25,
        column.contents: 0.15, column.formulas: 0.15, column.boxed_note: 0.15,
    }  # fmt: skip
    while column.low < bottom:
        if random.uniform(0, table_share + sum(parts.values())) < table_share:
            _set_table(column)
        else:
            random.choices(list(parts), list(parts.values()))[0]()


def _set_table(column: Column) -> None:
    random, setter = column.random, column.setter
    for _ in range(_TRIES):
        contents, indent = (
            random.choice([statement, listing] * 5 + [comparison])(column.wording, random),
            random.choice([0, 0, 2]),
        )
        if (table := ComposedTable(contents, setter, column.start + indent, column.room - indent)).fits:
            column.lead_in()
            column.low = table.set(column.low, len(setter.words))
            if contents.head_rows and random.random() < 0.12:  # The same for another year.
                column.low = table.set(column.low + random.uniform(0.8, 2.5), len(setter.words))
            column.notes()
            return


def _rule_columns(setter: Typesetter, xs: list[float], low: float, high: float) -> None:
    """Frame the columns of prose, as newspapers and old books do."""
    setter.box(xs[0], xs[-1], low, high)
    setter.across += [(low, high, x) for x in xs[1:-1]]
