"""Pages of words and rules on which each word's cell is known."""

from __future__ import annotations

from typing import NamedTuple

from spotter.layout.tables.ruling import Rules
from spotter.layout.tables.words import Word

UNKNOWN = -1


class Place(NamedTuple):
    """The numbers of a word's table and of its cell. Either may be `UNKNOWN`."""

    table: int
    cell: int


class LabelledPage(NamedTuple):
    scopes: list[list[Word]]
    """The words of the whole page, and then those of each of its columns. A word's number is its own."""
    rules: Rules
    size: float
    places: dict[int, Place]
    """By the words' numbers. A word outside the tables has none."""
