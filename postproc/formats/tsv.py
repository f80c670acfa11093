"""Tesseract's TSV: a row for each page, block, paragraph, line and word. It has no quoting."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from dictionaries.errors import InputError
from postproc.document import Document, Page
from postproc.formats.blocks import blocks, paragraphs
from postproc.formats.numbers import PER_CENT, share
from postproc.formats.source import Source, distribute
from postproc.formats.words import Word, join_words, split_words
from spotter.boxes import Box, union

COLUMNS = "level page_num block_num par_num line_num word_num left top width height conf text".split()
_PAGE_LEVEL, _WORD_LEVEL = 1, 5
_WORD_NUMBER, _LEFT, _CONFIDENCE, _TEXT = map(COLUMNS.index, ("word_num", "left", "conf", "text"))
_NO_CONFIDENCE = -1
_NO_BOX = Box(0, 0, 0, 0)

_Row = list[str]


@dataclass
class _PageRows:
    box: Box = _NO_BOX
    lines: dict[tuple[int, ...], list[_Row]] = field(default_factory=dict)
    """The rows of each line's words, by the numbers of its block, its paragraph and itself."""

    def as_page(self) -> Page:
        lines = tuple(join_words(list(map(_word, rows)), None) for rows in self.lines.values())
        return Page(lines, self.box.right, self.box.bottom)


def _box(row: _Row) -> Box:
    left, top, width, height = map(int, row[_LEFT:_CONFIDENCE])
    return Box(left, top, left + width, top + height)


def _word(row: _Row) -> Word:
    return Word(row[_TEXT].strip(), _box(row), share(row[_CONFIDENCE], PER_CENT))


def _is_header(row: _Row, where: str) -> bool:
    """A header with other columns is an error, since the rows would then be misread."""
    if not re.search("(?i)page[_ ]num", " ".join(row)):
        return False
    if [cell.strip().lower().replace(" ", "_") for cell in row[: len(COLUMNS)]] == COLUMNS:
        return True
    if row[0].isdigit():  # A word that happens to be a column's name.
        return False
    raise InputError(f"{where}: Tesseract's TSV has these columns, unquoted and parted by tabs: {' '.join(COLUMNS)}")


def _group_by_page(rows: list[_Row], name: str) -> list[_PageRows]:
    pages: dict[int, _PageRows] = {}
    for row_number, row in enumerate(rows, 1):
        where = f"{name}, line {row_number}"
        is_preamble = len(row) == 1 and not pages  # Such as Tesseract's messages, saved with its output.
        if _is_header(row, where) or is_preamble or not "".join(row).strip():
            continue
        try:
            level, page_number, *line_numbers = map(int, row[:_WORD_NUMBER])
            box = _box(row)
        except ValueError:
            raise InputError(f"{where}: not a row of Tesseract's TSV, which starts with ten whole numbers") from None
        page = pages.setdefault(page_number, _PageRows())
        if level == _PAGE_LEVEL:
            page.box = box
        elif level == _WORD_LEVEL and len(row) > _TEXT:
            page.lines.setdefault(tuple(line_numbers), []).append(row)
    return list(pages.values())


def read(text: str, name: str) -> Source:
    rows = [row.split("\t") for row in re.split("\r\n?|\n", text)]
    pages = _group_by_page(rows, name)

    def rewrite(corrected: Document) -> str:
        rows_by_line = (word_rows for page in pages for word_rows in page.lines.values())
        for word_rows, line in zip(rows_by_line, corrected.lines, strict=True):
            new_texts = distribute([row[_TEXT] for row in word_rows], [line])
            for row, new_text in zip(word_rows, new_texts, strict=True):
                row[_TEXT] = new_text
        return "\n".join(map("\t".join, rows))

    return Source("tsv", Document(tuple(page.as_page() for page in pages), source=name), rewrite)


def _row(place: list[int], box: Box | None, confidence: float | None = None, text: str = "") -> str:
    """`place` has the numbers of the page, block, paragraph, line and word, as far as the row's level goes."""
    level, box = len(place), box or _NO_BOX
    numbers = place + [0] * (_WORD_LEVEL - level)
    stated_confidence = _NO_CONFIDENCE if confidence is None else f"{confidence * PER_CENT:.6f}"
    cells = [level, *numbers, box.left, box.top, box.width, box.height, stated_confidence, text]
    return "\t".join(map(str, cells)) + "\n"


def write(head: Document, pages: Iterable[Page]) -> Iterator[str]:
    yield "\t".join(COLUMNS) + "\n"
    for page_number, page in enumerate(pages, 1):
        yield _row([page_number], Box(0, 0, page.width, page.height))
        for block_number, block in enumerate(blocks(page.lines), 1):
            yield _row([page_number, block_number], union(line.box for line in block))
            for paragraph_number, lines in enumerate(paragraphs(block), 1):
                place = [page_number, block_number, paragraph_number]
                yield _row(place, union(line.box for line in lines))
                for line_number, line in enumerate(lines, 1):
                    yield _row([*place, line_number], line.box)
                    for word_number, word in enumerate(split_words(line, head.lang), 1):
                        yield _row([*place, line_number, word_number], word.box, word.confidence, word.text)
