"""The list of changes that `correct --changes` writes, as CSV or JSON Lines."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator

from postproc.document import Document
from postproc.formats.result_json import dumps
from postproc.formats.source import original_starts
from spotter.boxes import union

COLUMNS = ("file", "page", "line", "column", "old", "new", "reason", "confidence", "context", "box", "evidence")
_CONTEXT_CHARACTERS = 8
"""On each side of a change."""
_FORMULA_STARTS = tuple("=+-@\t\r＝＋－＠")

Row = dict[str, object]


def change_rows(before: Document, after: Document, name: str) -> Iterator[Row]:
    """Yield a row for each correction that `before` lacks. Places count from 1, in the text as it was."""
    lines_before = before.lines
    for page_number, page in enumerate(after.pages, 1):
        for line_number, line in enumerate(page.lines, 1):
            known = [(change.old, change.new) for change in next(lines_before).corrections]
            for start, change in original_starts(line):
                if (change.old, change.new) in known:
                    known.remove((change.old, change.new))
                    continue
                yield {
                    "file": name,
                    "page": page_number,
                    "line": line_number,
                    "column": start + 1,
                    "old": change.old,
                    "new": change.new,
                    "reason": change.reason,
                    "confidence": change.confidence,
                    "context": line.text[max(0, change.start - _CONTEXT_CHARACTERS) : change.end + _CONTEXT_CHARACTERS],
                    "box": union(char.box for char in line.characters[change.start : change.end]),
                    "evidence": dict(change.evidence),
                }


def as_json_lines(rows: Iterable[Row]) -> bytes:
    return "".join(dumps(row) + "\n" for row in rows).encode()


def as_csv(rows: Iterable[Row]) -> bytes:
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(COLUMNS)
    writer.writerows([_cell(row[column]) for column in COLUMNS] for row in rows)
    # Without the mark, Excel reads UTF-8 as the system's code page.
    return output.getvalue().encode("utf-8-sig", errors="backslashreplace")


def _cell(value: object) -> object:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    if isinstance(value, str):
        return "'" + value if value.lstrip(" ").startswith(_FORMULA_STARTS) else value
    return dumps(value) if isinstance(value, tuple | list | dict) else value
