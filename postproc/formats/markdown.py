"""CommonMark, with pipe tables, and HTML tables where cells are merged."""

from __future__ import annotations

import html
import re
from collections.abc import Iterable, Iterator

from postproc.document import MARGIN_ROLES, Block, Cell, Document, Page, Table
from postproc.structure.blocks import blocks

_INLINE_MARKUP = re.compile(r"[\\`*\[<|~]|(?<![^\W_])_|_(?![^\W_])|&(?=#?\w+;)")
"""An underscore between two letters is no markup, and a closing bracket is none without an opening one."""
_BLOCK_MARKUP = re.compile(r"^(?:(?=[#>]|[-+](?:\s|$)|-[-\s]+$)|\d{1,9}(?=[.)](?:\s|$)))")
"""Ends where the backslash must stand."""
_BULLET = re.compile(r"(?:[•·・･●▪‧∙]\s*|\*\s+|[-–]\s+(?=[^\d\s]))(?=[^\s•·・･])")
"""Other marks, such as ○, □ and ※, can carry a meaning, so they stay."""
_NUMBER = re.compile(r"([1-9][0-9]{0,2})\.\s+(?=\S)")
_LINE_BREAK = re.compile(r"[\n\r\f\v]")


def write(head: Document, pages: Iterable[Page], keep_margins: bool) -> Iterator[str]:
    last_marker = None
    for block in blocks(pages, head.lang):
        if keep_margins or block.role not in MARGIN_ROLES:
            marker, text = _list_marker(block, last_marker or "")
            in_one_list = marker and last_marker and marker[-1] == last_marker[-1]
            separator = "" if last_marker is None or in_one_list else "\n"
            yield separator + (f"{marker} {_paragraph(text)}" if marker else _block(block)) + "\n"
            last_marker = marker


def _list_marker(block: Block, last_marker: str) -> tuple[str, str]:
    """Return Markdown's marker for a list item, if it has one that shows what the page does, and the text after it."""
    if block.role == "list_item":
        if bullet := _BULLET.match(block.text):
            return "-", block.text[bullet.end() :]
        number = _NUMBER.match(block.text)
        # A viewer counts on from a list's first number, whatever the later ones are.
        if number and last_marker in ("", "-", f"{int(number[1]) - 1}."):
            return f"{number[1]}.", block.text[number.end() :]
    return "", block.text


def _block(block: Block) -> str:
    if block.table:
        is_merged = any(cell.row_span > 1 or cell.column_span > 1 for cell in block.table.cells)
        return _html_table(block.table) if is_merged else _pipe_table(block.table)
    if block.role == "heading":
        return "#" * min(max(block.level or 1, 1), 6) + " " + re.sub("#$", r"\\#", _inline(block.text))
    if "\n" in block.text:  # A program listing. Its fence is longer than any run of backticks in it.
        fence = "```" + max(re.findall("`+", block.text), default="")
        return f"{fence}\n{block.text}\n{fence}"
    return "> " * (block.role == "figure") + _paragraph(block.text)


def _inline(text: str) -> str:
    escaped = _INLINE_MARKUP.sub(r"\\\g<0>", _LINE_BREAK.sub(" ", text))
    # Many viewers set what stands between two dollar signs as a formula.
    return escaped.replace("$", r"\$") if text.count("$") > 1 else escaped


def _paragraph(text: str) -> str:
    return _BLOCK_MARKUP.sub(r"\g<0>\\", _inline(text))


def _pipe_table(table: Table) -> str:
    """A pipe table must have one header row, so the first row serves."""
    first, *others = ([_inline(text) for text in row] for row in table.texts)
    return "\n".join(f"| {' | '.join(row)} |" for row in (first, ["---"] * len(first), *others))


def _html_table(table: Table) -> str:
    rows = ("".join(_html_cell(cell, table.header_rows) for cell in row) for row in table.rows)
    return "\n".join(["<table>", *(f"<tr>{row}</tr>" for row in rows), "</table>"])


def _html_cell(cell: Cell, header_rows: int) -> str:
    tag = "th" if cell.row < header_rows else "td"
    spans = {"rowspan": cell.row_span, "colspan": cell.column_span}
    attributes = "".join(f' {name}="{span}"' for name, span in spans.items() if span > 1)
    return f"<{tag}{attributes}>{html.escape(_LINE_BREAK.sub(' ', cell.text), quote=False)}</{tag}>"
