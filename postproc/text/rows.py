"""Joins the pieces of a row, such as a table's cells or a title and its page number, into one line."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

from dictionaries.language.scripts import HAN, HANGUL, HIRAGANA, KATAKANA
from postproc.document import Character, Line
from spotter.boxes import union
from spotter.layout.blocks import Link

_LETTER = f"[{HAN}{HIRAGANA}{KATAKANA}{HANGUL}]"
_ENDS_IN_LONE_LETTER = re.compile(f"(?<!\\w){_LETTER}$")
_STARTS_WITH_LONE_LETTER = re.compile(f"{_LETTER}(?!\\w)")
_ENDS_IN_SIGN, _STARTS_WITH_AMOUNT = re.compile(r"[(（$¥₩£€]$"), re.compile(r"[$¥₩£€]?[0-9]")
"""Accountants set a bracket or a currency at the left of its column, far from the amount."""


def joined_rows(pieces: Iterable[tuple[Line, Link]]) -> Iterator[Line]:
    """Each piece comes with its link to the next. Pieces without text are left out."""
    row: list[tuple[Line, Link]] = []
    for line, link in pieces:
        if line.text:
            if row and row[-1][0].table != line.table:  # A line is all in one table, or in none.
                yield _joined(row, True)
                row = []
            row.append((line, link))
        if link == Link.NEW_LINE and row:
            yield _joined(row, line.ends_paragraph)
            row = []
    if row:
        yield _joined(row, True)


def _joined(row: list[tuple[Line, Link]], ends_paragraph: bool) -> Line:
    characters, corrections = list(row[0][0].characters), list(row[0][0].corrections)
    for (before, link), (line, _) in pairwise(row):
        # A heading or a label is often spread out letter by letter, and is still one word.
        is_spread = _ENDS_IN_LONE_LETTER.search(before.text) and _STARTS_WITH_LONE_LETTER.match(line.text)
        is_signed = _ENDS_IN_SIGN.search(before.text) and _STARTS_WITH_AMOUNT.match(line.text)
        if link == Link.RULE or (link == Link.BLANK and not is_spread and not is_signed):
            characters.append(Character(" ", before.box and line.box and before.box.gap_to(line.box)))
        corrections += [replace(change, start=change.start + len(characters)) for change in line.corrections]
        characters += line.characters
    lines = [line for line, _ in row]
    longest = max(lines, key=lambda line: len(line.characters))
    return replace(
        lines[0],
        characters=tuple(characters),
        corrections=tuple(corrections),
        box=union(line.box for line in lines),
        ends_paragraph=ends_paragraph,
        baseline=tuple(point for line in lines for point in line.baseline),
        type_size=longest.type_size,
        stroke_weight=longest.stroke_weight,
    )
