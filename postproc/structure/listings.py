"""Program listings, whose lines stay apart and keep their indentation."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from postproc.document import Page
from postproc.text.indentation import are_statements, may_be_code


def is_listing(lines: Sequence[str]) -> bool:
    return any(line.startswith("  ") for line in lines) and are_statements(lines) and all(map(may_be_code, lines))


def listings(page: Page) -> Iterator[list[int]]:
    """Yield the places of each listing's lines."""
    printed = [(place, line) for place, line in enumerate(page.lines) if line.text.strip()]
    for _, run in groupby(printed, lambda each: each[1].table is None and may_be_code(each[1].text)):
        places, lines = zip(*run, strict=True)
        if lines[0].table is None and is_listing([line.text for line in lines]):
            yield list(places)
