"""Reads hOCR, and writes corrections back into it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import product, takewhile

from dictionaries.errors import InputError
from postproc.document import Candidate, Document, Line, Page
from postproc.formats.geometry import Course, Point
from postproc.formats.hocr.elements import (
    LINES,
    PAGES,
    WORDS,
    box_of,
    find,
    first_value,
    has_class,
    image_of,
    set_image,
    values,
)
from postproc.formats.hocr.lines import MarkedLine, Piece, marked_lines
from postproc.formats.hocr.terms import CLASSES, HTML_ROLES
from postproc.formats.holders import put_corrections, text_of
from postproc.formats.markup import Element, Markup, children, local_name
from postproc.formats.numbers import PER_CENT, number, quarter_turn, share, whole_number
from postproc.formats.source import Source
from postproc.formats.stated_layout import (
    FileLine,
    ImagePlaces,
    StatedCell,
    StatedPage,
    StatedRegion,
    grid_of,
    region_labelled,
)
from postproc.formats.words import Word, join_words, unwrapped
from postproc.tesseract.output import choice_shares
from spotter.boxes import Box, union
from spotter.tables import Grid

_FIGURES = frozenset({"ocr_image", "ocr_photo", "ocr_linedrawing"})
_LABELS_BY_CLASS: dict[str, str] = {name: role for role, name in CLASSES.items()} | {"ocr_title": "heading1"}
_LABELS_BY_HTML_ROLE: dict[str, str] = {name: role for role, name in HTML_ROLES.items()}
_LABELS_BY_TAG = {f"h{level}": f"heading{level}" for level in range(1, 7)} | {"li": "list_item", "caption": "caption"}
_MOST_SPAN = 1000
"""HTML's own limit for columns."""


def read(markup: Markup, name: str) -> Source:
    root = markup.root
    if not find(root, PAGES | LINES | WORDS | {"ocr_par", "ocr_carea"}):
        raise InputError(f"{name}: this HTML is not hOCR: it has no ocr_page or ocr_line")
    software = tuple(meta.get("content", "") for meta in root.iter("{*}meta") if meta.get("name") == "ocr-system")
    is_ours = any("cjkpost" in program for program in software)
    marked_pages, images = _marked_pages(root), ImagePlaces()
    pages = [_read_page(element, lines, images, is_ours) for element, lines in marked_pages]

    def rewrite(corrected: Document) -> str:
        is_changed = bool(corrected.corrections)
        for (element, lines), page, corrected_page in zip(marked_pages, pages, corrected.pages, strict=True):
            if has_class(element, PAGES) and (image := page.new_image(corrected_page)):
                set_image(element, image)
                is_changed = True
            for marked, line in zip(lines, page.file_lines(corrected_page), strict=True):
                for pieces in _spellings(marked) if line.corrections else ():
                    put_corrections([holder for piece in pieces for holder in piece.holders], [line])
        return markup.write(is_changed)

    return Source("hocr", Document(tuple(page.page for page in pages), source=name, software=software), rewrite)


def _marked_pages(root: Element) -> list[tuple[Element, list[MarkedLine]]]:
    """Text outside all pages goes with the page before it, or else with the first."""
    elements, lines = list[Element](), [list[MarkedLine]()]
    for found in marked_lines(root):
        if isinstance(found, MarkedLine):
            lines[-1].append(found)
        else:
            lines += [[]] if elements else []
            elements.append(found)
    return list(zip(elements or [root], lines, strict=True))


def _read_page(element: Element, marked: list[MarkedLine], images: ImagePlaces, is_ours: bool) -> StatedPage:
    size, rotation = box_of(element) or Box(0, 0, 0, 0), quarter_turn(first_value(element, "x_rotation"))
    figures = tuple(filter(None, map(box_of, find(element, _FIGURES))))
    blank = Page((), size.right, size.bottom, number(first_value(element, "scan_res")), rotation, figures=figures)
    grids = {table: _grid(table) for table in element.iter("{*}table") if _is_marked_table(table)}
    lines = [
        FileLine(_read_line(line, rotation, is_ours), line.element.get("id", ""), _region(line.element, grids, is_ours))
        for line in marked
    ]
    place = whole_number(first_value(element, "x_imagepage"))
    return StatedPage(images.placed(blank, image_of(element), place), lines, grids)


def _within_page(element: Element) -> Iterator[Element]:
    """Yield the element and those around it, from the inside out, short of the page."""
    return takewhile(lambda each: not has_class(each, PAGES), (element, *element.iterancestors()))


def _spellings(marked: MarkedLine) -> list[list[Piece]]:
    """Return the line's pieces. Some programs give its whole text beside its words, and that is no further text."""
    words, others = ([piece for piece in marked.pieces if (piece.word is None) == loose] for loose in (False, True))
    word_text, other_text = ("".join(text_of(h for p in part for h in p.holders).split()) for part in (words, others))
    return [words, others] if word_text and word_text == other_text else [marked.pieces]


def _read_line(marked: MarkedLine, rotation: int, is_ours: bool) -> Line:
    element, pieces = marked.element, _spellings(marked)[0]
    is_line = has_class(element, LINES | WORDS)
    box = box_of(element) if is_line else next(filter(None, map(box_of, _within_page(element))), None)
    words, follows_a_space = [], False
    for piece in pieces:
        # Other programs put white space between all words, so only cjkpost's means a space.
        if piece.word is not None:
            words.append(_word(piece)._replace(spaced=follows_a_space if is_ours else None))
            follows_a_space = False
        elif text := text_of(piece.holders):
            spaced = None if text[0].isspace() else False  # A mark that stands close against a word belongs to it.
            words.append(Word(unwrapped(text), box if len(pieces) == 1 else None, None, spaced))
            follows_a_space = text[-1].isspace()
    direction = quarter_turn(first_value(element, "textangle"), clockwise=False) if is_ours and is_line else None
    baseline = _baseline(element, box) if box and not first_value(element, "textangle") else ()
    return join_words(words, box, is_ours and element.getnext() is None, Course(rotation, baseline, direction))


def _word(piece: Piece) -> Word:
    text = "".join(holder.get().strip() for holder in piece.holders)
    confidence = share(first_value(piece.word, "x_wconf"), PER_CENT)
    return Word(text, box_of(piece.word), confidence, None, _candidates(piece.word, text))


def _candidates(word: Element, text: str) -> list[tuple[Candidate, ...]]:
    """Return Tesseract's list of choices for each character of the word."""
    groups = [element for element in word.iter("{*}*") if element.get("id", "").startswith("lstm_choices")]
    found = []
    for group in groups[-len(text) :]:  # A list for the space before the word may come first.
        choices = [
            (choice.text or "", share(first_value(choice, "x_confs"), PER_CENT) or 0)
            for choice in group.iterchildren("{*}*")
        ]
        shares = choice_shares(choices).items()
        found.append(tuple(Candidate(char, round(part, 4), "tesseract") for char, part in shares if char.strip()))
    return found


def _baseline(line: Element, box: Box) -> tuple[Point, ...]:
    stated = [value for text in values(line, "baseline") if (value := number(text)) is not None]
    if len(stated) != 2 or abs(stated[0]) >= 1:
        return ()
    slope, height = stated
    return tuple((x, round(box.bottom + height + slope * (x - box.left))) for x in (box.left, box.right))


def _region(line: Element, grids: dict[Element, Grid | None], is_ours: bool) -> StatedRegion | None:
    """Return the table of the cell around the line, or else the nearest element around it that has a role."""
    around = list(_within_page(line))
    if any(local_name(element) in ("td", "th") for element in around):
        table = next((element for element in around if local_name(element) == "table"), None)
        if table in grids:
            return StatedRegion(table, "table", None, _continues(table))
    for element in around:
        # Tesseract's own lines of the class `ocr_header` are headings at best, and no running heads.
        classes = [] if element is line and has_class(line, LINES) else element.get("class", "").split()
        labels = [
            _LABELS_BY_HTML_ROLE.get(element.get("role"), "") + re.sub("[^1-6]", "", element.get("aria-level", ""))[:1],
            _LABELS_BY_TAG.get(local_name(element), ""),
            *(_LABELS_BY_CLASS.get(name, "") for name in classes),
        ]
        if region := region_labelled(element, filter(None, labels), is_ours, _continues(element)):
            return region
    return None


def _continues(element: Element) -> bool:
    return first_value(element, "x_continued") == "1"


def _is_marked_table(table: Element) -> bool:
    """Another table may only lay the page out."""
    return any(has_class(element, [CLASSES["table"]]) for element in _within_page(table))


def _grid(table: Element) -> Grid | None:
    rows = [row for row in table.iter("{*}tr") if next(row.iterancestors("{*}table")) is table]
    cells, taken = [], set[tuple[int, int]]()
    for row, row_element in enumerate(rows):
        column = 0
        for cell in children(row_element, "td", "th"):
            while (row, column) in taken:
                column += 1
            row_span = min(max(whole_number(cell.get("rowspan")) or 1, 1), len(rows) - row)
            column_span = min(max(whole_number(cell.get("colspan")) or 1, 1), _MOST_SPAN)
            taken.update(product(range(row, row + row_span), range(column, column + column_span)))
            if not (box := box_of(cell) or union(map(box_of, cell.iter("{*}*")))) and "".join(cell.itertext()).strip():
                return None
            is_header = local_name(cell) == "th" or local_name(row_element.getparent()) == "thead"
            cells.append(StatedCell(row, column, row_span, column_span, box, is_header))
    return grid_of(cells, box_of(table))
