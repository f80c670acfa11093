"""Tesseract's TSV: a row for each page, block, paragraph, line and word. It has no quoting."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from dictionaries.base.errors import InputError
from postproc.document import Document, Page
from postproc.formats.blocks import blocks
from postproc.formats.markup import share
from postproc.formats.source import Source, distribute
from postproc.formats.words import Word, join_words, paragraphs, split_words
from spotter.boxes import Box, union

COLUMNS = "level page_num block_num par_num line_num word_num left top width height conf text".split()
_PAGE, _WORD = 1, 5
"""Levels of a row."""
_LEFT, _CONFIDENCE, _TEXT = map(COLUMNS.index, ("left", "conf", "text"))


def _box(cells: list[str]) -> Box:
    left, top, width, height = map(int, cells[_LEFT:_CONFIDENCE])
    return Box(left, top, left + width, top + height)


def _is_header(cells: list[str], where: str) -> bool:
    if not re.search("(?i)page[_ ]num", " ".join(cells)):
        return False
    if [cell.strip().lower().replace(" ", "_") for cell in cells[: len(COLUMNS)]] == COLUMNS:
        return True
    if cells[0].isdigit():
        return False
    raise InputError(f"{where}: Tesseract's TSV has these columns, unquoted and parted by tabs: {' '.join(COLUMNS)}")


def read(text: str, name: str) -> Source:
    rows = [row.split("\t") for row in re.split("\r\n?|\n", text)]
    sizes: dict[int, Box] = {}
    lines: dict[int, dict[tuple[int, ...], list[list[str]]]] = {}
    for number, cells in enumerate(rows, 1):
        if _is_header(cells, f"{name}, line {number}") or not "".join(cells).strip() or (len(cells) == 1 and not lines):
            continue
        try:
            (level, page, *place), box = map(int, cells[:5]), _box(cells)
        except ValueError:
            raise InputError(
                f"{name}, line {number}: not a row of Tesseract's TSV, which starts with ten whole numbers"
            ) from None
        page_lines = lines.setdefault(page, {})
        if level == _PAGE:
            sizes[page] = box
        elif level == _WORD and len(cells) > _TEXT:
            page_lines.setdefault(tuple(place), []).append(cells)
    pages = []
    for page, page_lines in lines.items():
        words = [
            [Word(cells[_TEXT].strip(), _box(cells), share(cells[_CONFIDENCE], 100)) for cells in line]
            for line in page_lines.values()
        ]
        pages.append(Page(tuple(join_words(line, None) for line in words), *sizes.get(page, (0, 0, 0, 0))[2:]))

    def rewrite(corrected: Document) -> str:
        for words, line in zip(
            (line for page_lines in lines.values() for line in page_lines.values()), corrected.lines, strict=True
        ):
            for cells, new in zip(words, distribute([cells[_TEXT] for cells in words], [line]), strict=True):
                cells[_TEXT] = new
        return "\n".join(map("\t".join, rows))

    return Source("tsv", Document(tuple(pages), source=name), rewrite)


def _row(place: list[int], box: Box | None, confidence: float | None = None, text: str = "") -> str:
    box = box or Box(0, 0, 0, 0)
    conf = -1 if confidence is None else f"{confidence * 100:.6f}"
    return (
        "\t".join(
            map(str, [len(place), *(*place, 0, 0, 0, 0)[:5], box.left, box.top, box.width, box.height, conf, text])
        )
        + "\n"
    )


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
