"""Reads PAGE, and writes corrections back into it."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from postproc.document import Document, Line, Page
from postproc.formats.geometry import Course, direction_of
from postproc.formats.markup import Element, Markup, children, local_name
from postproc.formats.numbers import bounding_box, number, points, quarter_turn, whole_number
from postproc.formats.page_xml import texts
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
from postproc.formats.words import Word, candidates_from, join_words
from spotter.boxes import Box

_FIGURES = ("ImageRegion", "GraphicRegion", "ChartRegion", "LineDrawingRegion", "MapRegion")
_LEVELS = ("TextLine", "Word", "Glyph", "Grapheme")
_TRUE = ("true", "1")


class _Found(NamedTuple):
    line: Line
    region: Element
    element: Element | None
    """None if the region states only its whole text."""


def read(markup: Markup, name: str) -> Source:
    is_ours = "cjkpost" in (markup.root.findtext("{*}Metadata/{*}Creator") or "")
    images, sheets = ImagePlaces(), list(markup.root.iter("{*}Page"))
    if not sheets and _regions_in_order(markup.root):
        sheets = [markup.root]
    found = [list(_lines(sheet, is_ours)) for sheet in sheets]
    pages = [_read_page(sheet, lines, images, is_ours) for sheet, lines in zip(sheets, found, strict=True)]

    def rewrite(corrected: Document) -> str:
        is_changed = bool(corrected.corrections)
        for sheet, lines, page, corrected_page in zip(sheets, found, pages, corrected.pages, strict=True):
            if image := page.new_image(corrected_page):
                sheet.set("imageFilename", image)
                is_changed = True
            _put_corrections(lines, page.file_lines(corrected_page))
        return markup.write(is_changed)

    return Source("page", Document(tuple(page.page for page in pages), source=name), rewrite)


def _put_corrections(found: list[_Found], lines: list[Line]) -> None:
    lines_within: dict[Element, list[Line]] = defaultdict(list)
    for (_, region, element), line in zip(found, lines, strict=True):
        for around in (region, *region.iterancestors()):  # A region may repeat the text of those within it.
            lines_within[around].append(line)
        if element is not None and line.corrections:
            for level in _LEVELS:
                texts.put_texts(element.iter(f"{{*}}{level}"), [line])
    for region, region_lines in lines_within.items():
        texts.put_texts([region], region_lines)


def _read_page(sheet: Element, found: list[_Found], images: ImagePlaces, is_ours: bool) -> StatedPage:
    width, height = (whole_number(sheet.get(side)) or 0 for side in ("imageWidth", "imageHeight"))
    figures = tuple(filter(None, map(_box, children(sheet, *_FIGURES))))
    blank = Page((), width, height, number(sheet.get("imageXResolution")), _rotation(sheet), figures=figures)
    image_page = (whole_number(_custom(sheet, "image", "page")) or 1) - 1
    grids = {
        table: grid_of(list(filter(None, map(_cell, table.iterchildren("{*}*")))), _box(table))
        for table in sheet.iter("{*}TableRegion")
    }
    lines = [
        FileLine(line, "" if element is None else element.get("id", ""), _stated_region(region, is_ours))
        for line, region, element in found
    ]
    return StatedPage(images.placed(blank, sheet.get("imageFilename"), image_page), lines, grids)


def _rotation(sheet: Element) -> int:
    """`orientation` is the clockwise turn that undoes it."""
    return quarter_turn(sheet.get("orientation"), clockwise=False)


def _custom(element: Element, group: str, name: str) -> str:
    """Return a value from an attribute such as `readingOrder {index:0;} structure {type:heading;}`."""
    found = re.search(rf"\b{group}\s*\{{[^{{}}]*?\b{name}\s*:([^;}}]*)", element.get("custom", ""))
    return found[1].strip() if found else ""


def _coordinates(element: Element, tag: str) -> list[str]:
    """Early versions have an element for each point, and later ones a list in an attribute."""
    if (holder := element.find(f"{{*}}{tag}")) is None:
        return []
    listed = [point.get(axis, "") for point in children(holder, "Point") for axis in "xy"]
    return listed or holder.get("points", "").replace(",", " ").split()


def _box(element: Element) -> Box | None:
    return bounding_box(_coordinates(element, "Coords"))


def _cell(element: Element) -> StatedCell | None:
    """The schema gives a cell's place in a role. Transkribus has an element of its own, with other names."""
    if (about := element.find("{*}Roles/{*}TableCellRole")) is not None:
        row, column = whole_number(about.get("rowIndex")), whole_number(about.get("columnIndex"))
    else:
        about, row, column = element, whole_number(element.get("row")), whole_number(element.get("col"))
    if row is None or column is None:
        return None
    row_span, column_span = (whole_number(about.get(name)) or 1 for name in ("rowSpan", "colSpan"))
    return StatedCell(row, column, row_span, column_span, _box(element), about.get("header") in _TRUE)


def _stated_region(region: Element, is_ours: bool) -> StatedRegion | None:
    for element in (region, *region.iterancestors()):
        if (table := element.getparent()) is not None and local_name(table) == "TableRegion" and _cell(element):
            return StatedRegion(table, "table", None, table.get("continuation") in _TRUE)
    labels = _custom(region, "structure", "type"), region.get("type", "")
    return region_labelled(region, labels, is_ours, region.get("continuation") in _TRUE)


def _is_region(element: Element) -> bool:
    return local_name(element).endswith("Region") or local_name(element) == "TableCell"


def _line_elements(region: Element) -> list[Element]:
    """A word or glyph outside any line is one itself."""
    return list(children(region, "TextLine", "Word", "Glyph"))


def _regions_in_order(sheet: Element) -> list[Element]:
    """Return what may hold text. What the reading order leaves out goes with the region around it, or else last."""
    ranks: dict[str, int] = {}

    def walk(group: Element) -> None:
        for member in texts.by_index(group.iterchildren("{*}*")):
            if region_id := member.get("regionRef"):
                ranks.setdefault(region_id, len(ranks))
            walk(member)

    def rank(region: Element) -> int:
        around = (ranks.get(element.get("id")) for element in (region, *region.iterancestors()))
        return next((found for found in around if found is not None), len(ranks))

    for order in children(sheet, "ReadingOrder"):
        walk(order)
    regions = (
        element
        for element in sheet.iter("{*}*")
        if _is_region(element)
        or (local_name(element) not in _LEVELS and _line_elements(element))
        or (element is sheet and texts.own_text(sheet))
    )
    return sorted(regions, key=rank)


def _bare(*parts: str) -> str:
    """Return the texts as one, without white space."""
    return "".join("".join(parts).split())


def _lines(sheet: Element, is_ours: bool) -> Iterator[_Found]:
    rotation = _rotation(sheet)
    by_region = {region: _region_lines(region, rotation, is_ours) for region in _regions_in_order(sheet)}
    for region, found in by_region.items():
        inner = (each for element in region.iterdescendants("{*}*") for each in by_region.get(element, ()))
        # A region's text may only repeat that of the regions within it.
        repeated = _bare(*(each.line.text for each in inner))
        for each in found:
            if each.element is not None or not repeated or _bare(each.line.text) not in repeated:
                yield each


def _region_lines(region: Element, rotation: int, is_ours: bool) -> list[_Found]:
    """The lines' own text counts. The region's does where it is longer, and lines are missing or lack theirs."""
    elements = _line_elements(region)
    lines = [_read_line(element, element is elements[-1], rotation, is_ours) for element in elements]
    stated = texts.own_text(region).splitlines()
    filled = [text for text in stated if text.strip()]
    is_longer = len(_bare(*stated)) > len(_bare(*(line.text for line in lines)))
    if is_longer and len(filled) == len(lines):
        lines = [
            line if line.text else _read_line(element, line.ends_paragraph, rotation, is_ours, text)
            for line, text, element in zip(lines, filled, elements, strict=True)
        ]
    elif is_longer and (len(filled) > len(lines) or not all(line.text for line in lines)):
        own = {_bare(line.text): _Found(line, region, each) for line, each in zip(lines, elements, strict=True)}
        own.pop("", None)
        box, course = _box(region), Course(rotation)
        return [
            own.pop(_bare(text), _Found(join_words([Word(text)], box, course=course), region, None)) for text in stated
        ]
    return [_Found(line, region, element) for line, element in zip(lines, elements, strict=True)]


def _word(element: Element) -> Word:
    text = texts.text(element)
    candidates = candidates_from(text, texts.alternatives(element, text))
    return Word(text, _box(element), texts.confidence(element), None, candidates)


def _read_line(element: Element, ends_paragraph: bool, rotation: int, is_ours: bool, given: str = "") -> Line:
    """The line's text shows the spaces, and its words give the boxes, if they spell that text.

    `given` is the text for a line that has none.
    """
    whole, words = _word(element), [_word(word) for word in children(element, "Word")]
    whole = whole._replace(text=given) if given else whole
    baseline = points(_coordinates(element, "Baseline"))
    course = Course(rotation, baseline, direction_of(baseline) if is_ours else None)

    def line_of(parts: list[Word]) -> Line:
        return join_words(parts, whole.box, ends_paragraph, course)

    if not whole.text:
        return line_of(words)
    placed, position = [], 0
    for word in words:
        spaced = position > 0 and whole.text.startswith(" ", position)
        start = position + spaced
        position = start + len(word.text)
        placed.append(word._replace(spaced=spaced, candidates=whole.candidates[start:position]))
    line = line_of(placed)
    return line if line.text == whole.text else line_of([whole])
