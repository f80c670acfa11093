"""Program listings, whose lines stay apart and keep their indentation."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from postproc.document import Page
from postproc.structure.markers import latin_share

_LEAST_LINES = 3
_STATEMENT = re.compile(r"[={}]|\w[(\[_]|[:;]$")
_LEAST_STATEMENTS = 0.4
"""As a share of the lines. English prose has indents too."""


def is_listing(lines: Sequence[str]) -> bool:
    if len(lines) < _LEAST_LINES or not any(line.startswith("  ") for line in lines):
        return False
    statements = sum(bool(_STATEMENT.search(line)) for line in lines)
    return statements >= _LEAST_STATEMENTS * len(lines) and all(map(_may_be_code, lines))


def listings(page: Page) -> Iterator[list[int]]:
    """Yield the places of each listing's lines."""
    printed = [(place, line) for place, line in enumerate(page.lines) if line.text.strip()]
    for _, run in groupby(printed, lambda each: each[1].table is None and _may_be_code(each[1].text)):
        places, lines = zip(*run, strict=True)
        if lines[0].table is None and is_listing([line.text for line in lines]):
            yield list(places)


def _may_be_code(line: str) -> bool:
    return line.lstrip().startswith(("#", "//")) or latin_share(line) > 0.5
