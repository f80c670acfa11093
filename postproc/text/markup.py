"""Finds the signs in a text that a program or a typesetter put there: Markdown, HTML, JSON, LaTeX and leaders.

Tesseract prints such signs for specks too, so a sign counts only where its notation is well formed.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

_LINE_MARKERS = re.compile(r"\s*(?:(?:#{1,6}|[-*+>]|[0-9]{1,3}[.)]|\[[ x]\]) +)*")
"""The start of a heading, a quotation or an item in Markdown."""
_WHOLE = re.compile(
    r"[.．·・･ㆍ‧•∙…⋯‥](?: ?[.．·・･ㆍ‧•∙…⋯‥]){2,}|[…⋯‥]{2}"  # Leaders and ellipses.
    r"|([-=_*~#`─━])\1{2,}|^#{2,6}"  # Rules, blanks to fill in, fences, and headings without their space.
    r"|</?[A-Za-z][A-Za-z0-9:]*(?: [^<>]{0,200})?/?>|<!--|-->|&#?[A-Za-z0-9]{2,8};"
    r"|`[^`]{1,200}`|\$\$?[ -#%-~]{1,200}\$\$?|\{\{[^{}]{1,80}\}\}|\[\^[^\]]{1,20}\]|\\[!-~]"
    r"|https?://[!-~]+"
)
_AROUND_TEXT = re.compile(
    r"(\*\*|__|~~|\*)(?=\S)[^*_~]{1,200}(?<=\S)(\1)|(!?\[)[^\[\]]{0,200}(\]\([^()\s]{0,300}\))|(\[\[)[^\[\]]{1,80}(\]\])"
)
"""Emphasis and links. The groups are the markup, and the text between them may be corrected."""
_DATA = re.compile(
    r"""[{,]\s*(["'])[^"']{1,80}\1\s*:|^\s*"[^"]{1,80}"\s*:|\[\s*"[^"]*"\s*[,\]]|^[\s\[\]{},]+$|^\s*".*",$"""
)
"""Shows a line of JSON or of a literal in a program."""
_TABLE_ROW = re.compile(r"\s*\|.*\|.*\|\s*")
_SIGNS, _BARS = re.compile(r"[!-/:-@\[-`{-~]+"), re.compile(r"\|")


def markers_end(line: str) -> int:
    """Return where the line's text starts, after its indent and Markdown's markers."""
    return match.end() if (match := _LINE_MARKERS.match(line)) else 0


def markup_spans(line: str) -> Iterator[tuple[int, int]]:
    """Yield the start and end of each stretch of markup. They may overlap."""
    if line[: markers_end(line)].strip():
        yield 0, markers_end(line)
    yield from (found.span() for found in _WHOLE.finditer(line))
    for found in _AROUND_TEXT.finditer(line):
        yield from (found.span(group) for group, text in enumerate(found.groups(), 1) if text)
    if signs := _SIGNS if _DATA.search(line) else _BARS if _TABLE_ROW.fullmatch(line) else None:
        yield from (found.span() for found in signs.finditer(line))
