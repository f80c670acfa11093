"""In a program listing every character has a column, which gives the indentation and the number of spaces."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from statistics import median

from postproc.document import Character, Line
from postproc.text.explanations import respaced
from spotter.boxes import Box

_STATEMENT = re.compile(r"[={}]|\w[(\[_]|[:;]$")
_COMMENT_MARKS = ("#", "//")
_LEAST_LINES, _LEAST_STATEMENTS = 3, 0.4
"""A listing has so many lines, and this share of them looks like statements. English prose has indents too."""
_LEAST_STEPS, _EVEN_STEP, _LEAST_EVEN_SHARE = 20, 0.2, 0.85
"""In a monospaced face, this share of the steps from letter to letter is within so much of the pitch."""
_MOST_COLUMNS = 80


def with_listings_indented(lines: Sequence[Line]) -> Iterator[Line]:
    """Yield the lines of an upright page."""
    for is_candidate, group in groupby(lines, _is_candidate):
        run = list(group)
        if is_candidate and are_statements([line.text for line in run]) and (pitch := _pitch(run)):
            margin = min(_left(line.characters[0], pitch) for line in run)
            run = [_in_columns(line, margin, pitch) for line in run]
        yield from run


def may_be_code(line: str) -> bool:
    return line.lstrip().startswith(_COMMENT_MARKS) or 2 * sum(map(str.isascii, line)) > len(line)


def are_statements(lines: Sequence[str]) -> bool:
    statements = sum(bool(_STATEMENT.search(line)) for line in lines)
    return len(lines) >= _LEAST_LINES and statements >= _LEAST_STATEMENTS * len(lines)


def _is_candidate(line: Line) -> bool:
    is_level = line.table is None and not line.vertical
    return is_level and may_be_code(line.text) and all(char.box for char in line.characters)


def _centre(char: Character) -> float:
    return (char.box.left + char.box.right) / 2 if char.box else 0


def _pitch(lines: list[Line]) -> float | None:
    """Return the width of a column, or None if the face is not monospaced."""
    steps = [
        _centre(after) - _centre(char)
        for line in lines
        for char, after in pairwise(line.characters)
        if (pair := char.text + after.text).isascii() and pair.isalnum()
    ]
    if len(steps) < _LEAST_STEPS or (usual := median(steps)) <= 0:
        return None
    even = [step for step in steps if abs(step / usual - 1) <= _EVEN_STEP]
    return sum(even) / len(even) if len(even) >= _LEAST_EVEN_SHARE * len(steps) else None


def _left(char: Character, pitch: float) -> float:
    return _centre(char) - pitch * _width(char) / 2


def _width(char: Character) -> int:
    return 1 if char.text.isascii() else 2


def _in_columns(line: Line, margin: float, pitch: float) -> Line:
    """Give each blank as many spaces as it has columns. Between two wide characters there are none to count."""
    characters, end, before = list[Character](), margin, None
    for is_blank, group in groupby(line.characters, lambda char: char.text == " "):
        for char in () if is_blank else group:
            start = _left(char, pitch)
            count = min(round((start - end) / pitch), _MOST_COLUMNS)
            if char.box and (not before or _width(before) + _width(char) < 4 or count > 1):
                box = Box(round(max(0, min(end, char.box.left))), char.box.top, char.box.left, char.box.bottom)
                characters += [Character(" ", box)] * count
            characters.append(char)
            end, before = start + pitch * _width(char), char
    return replace(line, characters=tuple(characters), corrections=respaced(line, characters), ends_paragraph=True)
