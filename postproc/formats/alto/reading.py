"""Reads ALTO 2 to 4, and writes corrections back into it."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from postproc.document import Document, Line, Page
from postproc.formats.alto.terms import CELL_ID, CONTINUED_TAG, HEADER_CELL_TAG, IMAGE_LOCATION, PLACE
from postproc.formats.geometry import Course, Point, direction_of
from postproc.formats.holders import Holder, own_holders, put_corrections, text_of
from postproc.formats.markup import Element, Markup, children, local_name
from postproc.formats.numbers import number, points, quarter_turn, share
from postproc.formats.source import Source, distribute
from postproc.formats.stated_layout import (
    FileLine,
    ImagePlaces,
    StatedCell,
    StatedPage,
    StatedRegion,
    grid_of,
    region_labelled,
)
from postproc.formats.words import Alternative, Word, candidates_from, join_words, unwrapped
from spotter.boxes import Box
from spotter.tables import Grid

_UNITS_AN_INCH = {"mm10": 254, "inch1200": 1200}
_ASSUMED_DPI = 300
"""ALTO states no resolution. This is the one at which archives usually scan."""
_CONTAINERS = "Page PrintSpace TopMargin BottomMargin LeftMargin RightMargin ComposedBlock TextBlock".split()


class _ImageNaming(NamedTuple):
    element: Element | None
    """Its text is the image's name."""
    image_page: int | None


def read(markup: Markup, name: str) -> Source:
    root = markup.root
    software = tuple((element.text or "").strip() for element in root.iter("{*}softwareName"))
    units_an_inch = _UNITS_AN_INCH.get((root.findtext(".//{*}MeasurementUnit") or "").strip().lower())
    labels = {tag.get("ID"): tag.get("LABEL", "") for tags in children(root, "Tags") for tag in children(tags, "*")}
    reader = _Reader(any("cjkpost" in program for program in software), units_an_inch, labels)
    elements, images, identifiers = _line_elements(root), ImagePlaces(), _image_identifiers(root)
    file_name = root.find(".//{*}sourceImageInformation/{*}fileName")
    namings = [identifiers.get(sheet.get("ID"), _ImageNaming(file_name, None)) for sheet in elements]
    pages = [
        reader.page(sheet, lines, images, naming)
        for (sheet, lines), naming in zip(elements.items(), namings, strict=True)
    ]

    def rewrite(corrected: Document) -> str:
        changed: set[Element] = set()
        for lines, page, corrected_page in zip(elements.values(), pages, corrected.pages, strict=True):
            for element, line in zip(lines, page.file_lines(corrected_page), strict=True):
                if line.corrections:
                    changed.update(_rewrite_line(element, line))
        _rejoin_hyphenated(root, changed)
        new_images = list(map(StatedPage.new_image, pages, corrected.pages))
        # `fileName` is the first page's image too.
        for holder, image in zip(
            [*(naming.element for naming in namings), file_name], new_images + new_images[:1], strict=False
        ):
            if image and holder is not None:
                holder.text = image
                changed.add(holder)
        return markup.write(bool(changed))

    document = Document(tuple(page.page for page in pages), source=name, software=software)
    return Source("alto", document, rewrite, bool(units_an_inch))


def _line_elements(root: Element) -> dict[Element, list[Element]]:
    """Return each page's lines. A word outside any line is one too, as is a block in which text stands bare."""
    sheet = next(root.iter("{*}Page"), root)
    found: dict[Element, list[Element]] = {}
    for element in root.iter("{*}*"):
        name = local_name(element)
        if name == "Page":  # Text outside all pages goes with the page before it, or else with the first.
            found.setdefault(sheet := element, [])
        is_loose_word = name == "String" and _line_around(element) is None
        if name == "TextLine" or is_loose_word or (name in _CONTAINERS and _bare_text(element)):
            found.setdefault(sheet, []).append(element)
    return found


def _line_around(element: Element) -> Element | None:
    return next(element.iterancestors("{*}TextLine"), None)


def _strings(element: Element) -> list[Element]:
    """Return the words of what `_line_elements` takes for a line."""
    if local_name(element) == "String":
        return [element]
    return [string for string in element.iter("{*}String") if _line_around(string) is element]


def _bare_text(element: Element) -> list[Holder]:
    """Return the places of text that an element holds itself, against the schema."""
    places = [Holder(element, "attribute", "CONTENT")], own_holders(element)
    return next((place for place in places if text_of(place).strip()), [])


def _content(string: Element) -> str:
    glyphs = (glyph.get("CONTENT", "") for glyph in children(string, "Glyph"))
    return string.get("CONTENT") or unwrapped(text_of(_bare_text(string))) or "".join(glyphs)


def _hyphen(string: Element) -> str:
    """Return the hyphen that follows a word at a line's end. It is printed, whatever sign the file has for it."""
    following = next(string.itersiblings("{*}HYP", "{*}String"), None)
    is_broken = following is not None and local_name(following) == "HYP"
    return "-" if is_broken and not _content(string).endswith("-") else ""


def _image_identifiers(root: Element) -> dict[str, _ImageNaming]:
    """Return them by the ids of their pages."""
    return {
        found["page"]: _ImageNaming(element, int(found["number"] or 1) - 1)
        for element in root.iter("{*}fileIdentifier")
        if (found := IMAGE_LOCATION.fullmatch(element.get("fileIdentifierLocation", "")))
    }


@dataclass(frozen=True)
class _Reader:
    is_ours: bool
    units_an_inch: int | None
    labels: dict[str, str]
    """Of the tags, by their ids."""

    @property
    def _pixels_a_unit(self) -> float:
        return _ASSUMED_DPI / self.units_an_inch if self.units_an_inch else 1

    def page(self, sheet: Element, elements: list[Element], images: ImagePlaces, naming: _ImageNaming) -> StatedPage:
        width, height = (round((number(sheet.get(side)) or 0) * self._pixels_a_unit) for side in ("WIDTH", "HEIGHT"))
        # Other programs turn single blocks, and cjkpost all of a page alike.
        turns = (block.get("ROTATION") for block in sheet.iter("{*}TextBlock") if self.is_ours)
        rotation = quarter_turn(next(turns, None), clockwise=False)
        figures = tuple(filter(None, map(self._box, sheet.iter("{*}Illustration"))))
        blank = Page((), width, height, _ASSUMED_DPI if self.units_an_inch else None, rotation, figures=figures)
        tables, grids = self._tables(sheet)
        lines = [
            FileLine(self._line(each, rotation), each.get("ID", ""), self._region(each, tables)) for each in elements
        ]
        image = None if naming.element is None else naming.element.text
        return StatedPage(images.placed(blank, image, naming.image_page), lines, grids)

    def _box(self, element: Element) -> Box | None:
        found = points((element.get(name, "") for name in PLACE), self._pixels_a_unit)
        if len(found) < 2:
            return None
        (left, top), (width, height) = found
        return Box(left, top, left + abs(width), top + abs(height))

    def _labels(self, element: Element) -> list[str]:
        return [self.labels.get(reference, "") for reference in element.get("TAGREFS", "").split()]

    def _tables(self, sheet: Element) -> tuple[dict[Element, Element], dict[Element, Grid | None]]:
        """Return the table of each block that is a cell, and the grid of each table."""
        by_id = {table.get("ID"): table for table in sheet.iter("{*}ComposedBlock")}
        tables, cells = {}, defaultdict(list)
        for block in sheet.iter("{*}TextBlock"):
            if (place := CELL_ID.fullmatch(block.get("ID", ""))) and place[1] in by_id:
                row, column, row_span, column_span = map(int, place.groups()[1:])
                tables[block], is_header = by_id[place[1]], HEADER_CELL_TAG in self._labels(block)
                cells[tables[block]].append(StatedCell(row, column, row_span, column_span, self._box(block), is_header))
        return tables, {table: grid_of(stated, self._box(table)) for table, stated in cells.items()}

    def _region(self, line: Element, tables: dict[Element, Element]) -> StatedRegion | None:
        for block in line.iterancestors("{*}TextBlock", "{*}ComposedBlock"):
            if block in tables:
                return StatedRegion(tables[block], "table", None, CONTINUED_TAG in self._labels(tables[block]))
            labels = [*self._labels(block), block.get("TYPE", "")]
            if region := region_labelled(block, labels, self.is_ours, CONTINUED_TAG in labels):
                return region
        return None

    def _line(self, element: Element, rotation: int) -> Line:
        words, box = [], self._box(element)
        for string in _strings(element):
            text, hyphen, spaced = _content(string), _hyphen(string), _is_spaced(string, self.is_ours)
            candidates = candidates_from(text, _alternatives(string, text)) + [()] * len(hyphen)
            words.append(Word(text + hyphen, self._box(string), share(string.get("WC")), spaced, candidates))
        if not any(word.text for word in words):
            words = [Word(unwrapped(text_of(_bare_text(element))), box)]
        baseline = self._baseline(element, box)
        course = Course(rotation, baseline, direction_of(baseline) if self.is_ours else None)
        return join_words(words, box, self.is_ours and element.getnext() is None, course)

    def _baseline(self, line: Element, box: Box | None) -> tuple[Point, ...]:
        """Before version 4.2 it is one number, the height of a level line."""
        values = re.split(r"[\s,()]+", line.get("BASELINE", "").strip())
        if box and len(values) == 1 and (height := number(values[0])) is not None:
            y = round(height * self._pixels_a_unit)
            return ((box.left, y), (box.right, y)) if box.top <= y <= box.bottom else ()
        return points(values, self._pixels_a_unit)


def _alternatives(string: Element, text: str) -> list[Alternative]:
    """Return the String's other readings, and those of its glyphs, each as the whole word."""
    found = [Alternative(other.text or "") for other in children(string, "ALTERNATIVE")]
    glyphs = list(children(string, "Glyph"))
    if "".join(glyph.get("CONTENT", "") for glyph in glyphs) == text:
        found += [
            Alternative(text[:index] + variant.get("CONTENT", "") + text[index + 1 :], share(variant.get("VC")))
            for index, glyph in enumerate(glyphs)
            for variant in children(glyph, "Variant")
        ]
    return found


def _is_spaced(string: Element, is_ours: bool) -> bool | None:
    """Other programs put an SP between all words, or nowhere. Only one that they leave out says something."""
    previous = string.getprevious()
    follows_a_space = previous is not None and local_name(previous) == "SP"
    if is_ours:
        return follows_a_space
    is_left_out = not follows_a_space and string.getparent().find("{*}SP") is not None
    return False if is_left_out else None


def _rewrite_line(element: Element, line: Line) -> Iterator[Element]:
    """Put the line's corrections into its words and glyphs, and yield the elements that may have changed."""
    strings = _strings(element)
    if not any(map(_content, strings)):
        put_corrections(_bare_text(element), [line])
        yield element
    glyphs = [glyph for string in strings for glyph in children(string, "Glyph")]
    # The words come first, since the text of one may be that of its glyphs.
    for parts in (strings, glyphs):
        old_texts = list(map(_content, parts))
        for part, old, new in zip(parts, old_texts, distribute(old_texts, [line]), strict=True):
            if new != old:
                _set_content(part, new)
                yield part


def _rejoin_hyphenated(root: Element, changed: set[Element]) -> None:
    """Both halves of a word that is broken at a line's end may state the whole word, which must follow a change."""
    for halves in pairwise(root.iter("{*}String")):
        if halves[0].get("SUBS_TYPE") == "HypPart1" and not changed.isdisjoint(halves):
            whole = "".join(half.get("CONTENT", "") for half in halves)
            for half in halves:
                if half.get("SUBS_CONTENT"):
                    half.set("SUBS_CONTENT", whole)


def _set_content(element: Element, text: str) -> None:
    if local_name(element) == "Glyph" and len(text) != 1:
        # The schema wants exactly one character in a Glyph.
        element.getparent().remove(element)
        return
    if len(text) != len(element.get("CONTENT", "")):
        element.attrib.pop("CC", None)  # One confidence for each character.
    if not element.get("CONTENT"):  # Its text stood in it bare.
        for place in own_holders(element):
            place.put("" if place.get().strip() else place.get())
    element.set("CONTENT", text)
