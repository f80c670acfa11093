"""cjkpost's own JSON, which holds all of a document. See docs/formats.md."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict
from typing import Any

import msgspec

from dictionaries.errors import InputError
from dictionaries.language.profiles import PROFILES
from postproc.document import Document, Line, Page
from postproc.formats.source import Source

FORMAT = "cjkpost-result"
VERSION = 1
_CLOSING = "]}"
_MOST_TABLE_PLACES = 250_000


def dumps(value: object) -> str:
    """Return compact JSON that is valid UTF-8 even if a file name is not."""
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).encode(errors="backslashreplace").decode()


def load_versioned(text: str, name: str, kind: str, version: int) -> dict[str, Any]:
    """Parse one of cjkpost's JSON files, checking its format, and that its version is this or an earlier one."""
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: broken JSON: {error.msg}") from None
    except (RecursionError, ValueError) as error:
        raise InputError(f"{name}: broken JSON: {error}") from None
    if not isinstance(content, dict) or content.get("format") != kind:
        raise InputError(f'{name}: this JSON is not a file of the format "{kind}"')
    stated = content.get("version")
    if not isinstance(stated, int | float):
        raise InputError(f"{name}: the format version must be a number, not {dumps(stated)}")
    if stated not in range(1, version + 1):
        raise InputError(f"{name}: format version {stated} is unknown to this release: upgrade cjkpost")
    return content


def describe_damage(error: Exception) -> str:
    """Put what was raised while a stored file was read into words for its user."""
    return f"it lacks the field {error}" if isinstance(error, KeyError) else str(error)


def write(head: Document, pages: Iterable[Page]) -> Iterator[str]:
    """Each page and each line starts a line of the file, so that `grep` and `diff` work on it."""
    top = {"format": FORMAT, "version": VERSION, "source": head.source, "lang": head.lang, "software": head.software}
    yield _opened(top | {"keywords": [asdict(keyword) for keyword in head.keywords]}, "pages")
    for index, page in enumerate(pages):
        size = {"width": page.width, "height": page.height, "dpi": page.dpi, "rotation": page.rotation}
        problems = {"unread": page.unread, "warnings": page.warnings}
        origin = {"image": page.image, "image_page": page.image_page}
        regions = {"figures": page.figures, "tables": _table_fields(page, head.lang)}
        lines = ",".join("\n" + dumps(_line_fields(line)) for line in page.lines)
        separator = ",\n" if index else "\n"
        yield separator + _opened({**size, **origin, **problems, **regions}, "lines") + lines + _CLOSING
    yield _CLOSING + "\n"


def _opened(fields: Mapping[str, object], list_name: str) -> str:
    """Return an object with these fields and then a list, left open for its items. `_CLOSING` ends both."""
    return dumps({**fields, list_name: []}).removesuffix(_CLOSING)


def _table_fields(page: Page, lang: str | None) -> list[dict[str, object]]:
    """The cells' text and confidence are there for other programs. Reading takes them from the lines again."""
    if not page.tables:
        return []
    from postproc.structure.cells import page_table

    fields = ("row", "column", "row_span", "column_span", "box", "text", "confidence")
    return [
        {
            "box": grid.box,
            "header_rows": grid.header_rows,
            "cells": [{name: getattr(cell, name) for name in fields} for cell in page_table(page, number, lang).cells],
        }
        for number, grid in enumerate(page.tables)
    ]


def _line_fields(line: Line) -> dict[str, object]:
    return {
        "text": line.text,
        "box": line.box,
        "vertical": line.vertical,
        "ends_paragraph": line.ends_paragraph,
        "block": line.block,
        "role": line.role,
        "level": line.level,
        "starts_block": line.starts_block,
        "table": line.table,
        "baseline": line.baseline,
        "type_size": line.type_size,
        "stroke_weight": line.stroke_weight,
        "corrections": [asdict(change) for change in line.corrections],
        "characters": [
            {
                "text": char.text,
                "box": char.box,
                "confidence": char.confidence,
                "candidates": [
                    {"text": candidate.text, "probability": candidate.probability, "source": candidate.source}
                    for candidate in char.candidates
                ],
            }
            for char in line.characters
        ],
    }


def _check_tables(page: Page) -> None:
    if any(line.table is not None and not 0 <= line.table < len(page.tables) for line in page.lines):
        raise ValueError("a line names a table that its page does not have")
    if any(grid.row_count * grid.column_count > _MOST_TABLE_PLACES for grid in page.tables):
        raise ValueError("a table has more rows and columns than a page can hold")


def read(text: str, name: str) -> Source:
    content = load_versioned(text, name, FORMAT, VERSION)
    try:
        # The standard parser comes first, since msgspec's refuses the escapes of an undecodable file name.
        document = msgspec.convert(content, Document, strict=False)
        if document.lang is not None and document.lang not in PROFILES:
            raise ValueError(f"unknown language {document.lang!r}")
        stated_texts = (line["text"] for page in content["pages"] for line in page["lines"])
        for line, stated in zip(document.lines, stated_texts, strict=True):
            if line.text != stated:
                raise ValueError(f"the text {stated!r} is not that of its characters")
            line.text.encode()  # Refuses half a surrogate pair.
        for page in document.pages:
            _check_tables(page)
    except (msgspec.ValidationError, LookupError, ValueError) as error:
        raise InputError(f"{name}: the result is damaged ({describe_damage(error)})") from None
    return Source("json", document, lambda corrected: "".join(write(corrected, corrected.pages)))
