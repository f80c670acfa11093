"""The list of changes that `correct --changes` writes, as CSV or JSON Lines."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator

from postproc.document import Document
from postproc.formats.result_json import dumps
from spotter.boxes import union

COLUMNS = ("file", "page", "line", "column", "old", "new", "reason", "confidence", "context", "box", "evidence")
_CONTEXT = 8

Row = dict[str, object]


def change_rows(before: Document, document: Document, name: str) -> Iterator[Row]:
    """Yield a row for each correction that `before` lacks. Places count from 1, in the text as it was."""
    earlier = before.lines
    for page_number, page in enumerate(document.pages, 1):
        for line_number, line in enumerate(page.lines, 1):
            shift, known = 1, [(change.old, change.new) for change in next(earlier).corrections]
            for change in line.corrections:
                context = line.text[max(0, change.start - _CONTEXT) : change.end + _CONTEXT]
                box = union(char.box for char in line.characters[change.start : change.end])
                place = (name, page_number, line_number, change.start + shift)
                values = (
                    *place,
                    change.old,
                    change.new,
                    change.reason,
                    change.confidence,
                    context,
                    box,
                    dict(change.evidence),
                )
                if (change.old, change.new) in known:
                    known.remove((change.old, change.new))
                else:
                    yield dict(zip(COLUMNS, values, strict=True))
                shift += len(change.old) - len(change.new)


def as_json_lines(rows: Iterable[Row]) -> bytes:
    return "".join(dumps(row) + "\n" for row in rows).encode()


def as_csv(rows: Iterable[Row]) -> bytes:
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(COLUMNS)
    writer.writerows([_cell(value) for value in row.values()] for row in rows)
    # Without the mark, Excel reads UTF-8 as the system's code page.
    return output.getvalue().encode("utf-8-sig", errors="backslashreplace")


def _cell(value: object) -> object:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    if isinstance(value, str):
        return "'" + value if value.lstrip(" ").startswith(tuple("=+-@\t\r＝＋－＠")) else value
    return dumps(value) if isinstance(value, tuple | list | dict) else value
