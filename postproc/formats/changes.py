"""The list of changes that `correct --changes` writes, as CSV or JSON Lines."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator, Sequence

from postproc.document import Correction, Document, Line
from postproc.formats.result_json import dumps
from postproc.formats.sheet_text import csv_text
from postproc.formats.source import original_starts
from spotter.boxes import union

COLUMNS = (
    "file",
    "page",
    "line",
    "column",
    "old",
    "new",
    "reason",
    "confidence",
    "context",
    "box",
    "evidence",
    "suggestion",
)
_CONTEXT_CHARACTERS = 8
"""On each side of a change."""

Row = dict[str, object]


def change_rows(before: Document, after: Document, name: str) -> Iterator[Row]:
    """Yield a row for each correction that `before` lacks, and for each name that is left for review.

    Places count from 1, in the text as it was.
    """
    lines_before = before.lines
    for page_number, page in enumerate(after.pages, 1):
        for line_number, line in enumerate(page.lines, 1):
            known = [(change.old, change.new) for change in next(lines_before).corrections]
            rows = list(_doubts(line))
            for start, change in original_starts(line):
                if (change.old, change.new) in known:
                    known.remove((change.old, change.new))
                else:
                    rows.append((start, _row(line, change)))
            for start, row in sorted(rows, key=lambda pair: pair[0]):
                yield {"file": name, "page": page_number, "line": line_number, "column": start + 1} | row


def _row(line: Line, change: Correction) -> Row:
    return {
        "old": change.old,
        "new": change.new,
        "reason": change.reason,
        "confidence": change.confidence,
        "context": line.text[max(0, change.start - _CONTEXT_CHARACTERS) : change.end + _CONTEXT_CHARACTERS],
        "box": union(char.box for char in line.characters[change.start : change.end]),
        "evidence": dict(change.evidence),
    }


def _doubts(line: Line) -> Iterator[tuple[int, Row]]:
    """Yield the characters that stay although a term has another. Their rows have the same text as old and as new."""
    for place, char in enumerate(line.characters):
        for rival in char.candidates:
            if rival.source == "dictionary" and rival.text != char.text:
                shift = sum(len(made.old) - len(made.new) for made in line.corrections if made.end <= place)
                stays = Correction(place, char.text, char.text, "review", round(1 - rival.probability, 4))
                yield place + shift, _row(line, stays) | {"suggestion": rival.text}


def as_json_lines(rows: Iterable[Row]) -> bytes:
    return "".join(dumps(row) + "\n" for row in rows).encode()


def as_csv(rows: Iterable[Row], columns: Sequence[str] = COLUMNS) -> bytes:
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(columns)
    writer.writerows([_cell(row.get(column)) for column in columns] for row in rows)
    # Without the mark, Excel reads UTF-8 as the system's code page.
    return output.getvalue().encode("utf-8-sig", errors="backslashreplace")


def _cell(value: object) -> object:
    if isinstance(value, str):
        return csv_text(value)
    return dumps(value) if isinstance(value, tuple | list | dict) else value
