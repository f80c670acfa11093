"""Proposes where tables without a frame lie: runs of lines with wide gaps, and the short lines among them."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from spotter.layout.tables.words import LIST_MARKER, Word, phrases, text_lines

_DEEPEST_GAP = 4.0
_NEARBY_LINES = 7
_MOST_SHORT_LINES = 7
"""So many lines of labels alone can follow each other."""
_STUB_INDENT = 4.0
_WRAPPED_GAP = 0.75
_HEADING_GAP = 1.5
_UNITS = ("单位:", "單位:", "単位", "단위")
"""A line over the table that names its unit is a caption."""
_NOTES = ("注", "註", "주", "자료", "资料", "資料", "数据来源", "出所", "出典", "(注", "(註", "(出", "(資料")

_Line = list[Word]


def unruled_extents(words: list[Word]) -> Iterator[list[Word]]:
    """Yield the words of each run of lines that may be a table."""
    lines = text_lines(words)
    parts = [_unspread(phrases(line)) for line in lines]
    if sum(len(line) > 1 for line in parts) < 2:
        return
    for run in _runs(parts):
        for table in _at_new_heads(run, parts):
            if kept := _trimmed(table, parts):
                yield [word for number in kept for word in lines[number]]


def _unspread(line: _Line) -> _Line:
    """A heading that is spread out letter by letter is one phrase."""
    found = line[:1]
    for before, word in pairwise(line):
        if before.is_letter and word.is_letter and word.start - before.end < _STUB_INDENT * word.size:
            found[-1] = found[-1].joined(word)
        else:
            found.append(word)
    return found


def _depth(above: _Line, below: _Line) -> float:
    return (below[0].low - above[0].high) / below[0].size


def _runs(lines: list[_Line]) -> Iterator[range]:
    """Part the lines at prose, at deep blanks and at long stretches without a gap."""
    start, since_gap = 0, 0
    for number, line in enumerate(lines):
        since_gap = 0 if len(line) > 1 else since_gap + 1
        if _is_prose(number, lines) or since_gap > _MOST_SHORT_LINES:
            yield range(start, number)
            start = number + 1
        elif number and _depth(lines[number - 1], line) > _DEEPEST_GAP:
            yield range(start, number)
            start = number
    yield range(start, len(lines))


def _is_prose(number: int, lines: list[_Line]) -> bool:
    """Whether a line starts among the labels of the rows nearby, and runs on into their next column."""
    first, votes = lines[number][0], 0
    for other in lines[max(0, number - _NEARBY_LINES) : number + _NEARBY_LINES + 1]:
        if len(other) > 1 and other is not lines[number] and other[0].end + first.size > first.start:
            # The last of several, since a label may hang over a narrow column of notes.
            reached = other[min(2, len(other) - 1)] if len(lines[number]) > 1 else other[1]
            is_stub = first.start < other[0].start + _STUB_INDENT * first.size
            votes += 1 if is_stub and first.end > reached.start + min(reached.length, first.size) else -1
    return votes > 0 and not (len(lines[number]) > 1 and lines[number][-1].is_amount)


def _at_new_heads(run: range, lines: list[_Line]) -> Iterator[range]:
    """Start another table where words stand over the columns that have held amounts."""
    start, amounts, last_amount = run.start, list[Word](), run.start
    for number in run:
        line = lines[number]
        if found := [word for word in line[len(line) > 1 :] if word.is_amount]:
            amounts, last_amount = amounts + found, number
            continue
        over = [word for word in line if sum(word.start < each.end and each.start < word.end for each in amounts) > 1]
        is_set_off = number > start and _depth(lines[number - 1], line) > _WRAPPED_GAP
        has_stub = bool(amounts) and line[0].end < min(word.start for word in amounts) - line[0].size
        is_text = over and not any(len(word.text) < 2 for word in over)
        if (
            is_text
            and is_set_off
            and (not has_stub or number > last_amount + 1 or _depth(lines[number - 1], line) > _HEADING_GAP)
        ):
            yield range(start, number)
            start, amounts = number, []
    yield range(start, run.stop)


def _trimmed(run: range, lines: list[_Line]) -> range:
    """Leave out the caption, the notes and the prose at both ends."""
    parted = [number for number in run if len(lines[number]) > 1]
    if len(parted) < 2:
        return range(0)
    first, last, size = parted[0], parted[-1], lines[parted[0]][0].size
    margin, end = min(lines[number][0].start for number in parted), max(lines[number][-1].end for number in parted)
    stubs = [lines[number] for number in parted if lines[number][0].start < margin + _STUB_INDENT * size]
    second_column = sorted(line[1].start for line in stubs)[len(stubs) // 2]
    stub_end = max(line[0].end for line in stubs if line[0].end < second_column)
    has_head = not any(word.is_amount for word in lines[first][1:])
    for number in range(first - 1, run.start - 1, -1):
        word, depth = lines[number][0], _depth(lines[number], lines[first])
        is_over_values = word.start > min(stub_end, second_column - _STUB_INDENT * size) and word.end < end + size
        is_unit = any(unit in word.text for unit in _UNITS) and first == parted[0] and has_head
        if (
            is_over_values
            and word.start > margin + 2 * size
            and not is_unit
            and depth < (_HEADING_GAP if has_head else _DEEPEST_GAP)
        ):
            first, has_head = number, True
        elif not has_head and margin - 3 * size < word.start and word.end < second_column and depth < _DEEPEST_GAP:
            # Labels alone belong to the table if its head is above them.
            if not any(lines[other][0].start > stub_end for other in range(run.start, number)) and depth > _WRAPPED_GAP:
                break
            first = number
        else:
            break
    for number in range(last + 1, run.stop):
        word = lines[number][0]
        is_note = LIST_MARKER.match(word.text) or word.text.startswith(_NOTES) or word.start < margin - size / 2
        if is_note or _depth(lines[last], lines[number]) > _wrapped_depth(lines[first : last + 1]):
            break
        last = number
    return range(first, last + 1)


def _wrapped_depth(lines: list[_Line]) -> float:
    """Return the deepest blank that can lie within a cell."""
    depths = (depth for above, below in pairwise(lines) if (depth := _depth(above, below)) > 0)
    return min(_WRAPPED_GAP, min(depths, default=0) + 0.2)
