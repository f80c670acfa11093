"""PAGE XML: every version is read, with its alternatives, and 2019-07-15 is written. A file holds one page."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from itertools import count, islice
from typing import NamedTuple

from dictionaries.errors import UsageError
from postproc.document import Document, Line, Page
from postproc.formats.blocks import blocks
from postproc.formats.markup import DECLARATION, Element, Markup, add, children, serialise
from postproc.formats.numbers import bounding_box, number, share
from postproc.formats.source import Source, distribute
from postproc.formats.words import Alternative, Word, candidates_from, join_words, split_words
from spotter.boxes import Box, union

_NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"


class _Region(NamedTuple):
    element: Element
    line_elements: list[Element]
    """Empty if the region states only its whole text."""
    line_count: int


def _by_index(elements: Iterable[Element]) -> list[Element]:
    return sorted(elements, key=lambda element: number(element.get("index")) or 0)


def _equivalents(element: Element) -> list[Element]:
    """Return the element's readings, the main one first."""
    return _by_index(reading for reading in children(element, "TextEquiv") if reading.find("{*}Unicode") is not None)


def _unicode(equivalent: Element) -> str:
    return str(equivalent.findtext("{*}Unicode") or "")


def _text(element: Element) -> str:
    """Return the main reading, or else that of the glyphs."""
    main = next(map(_unicode, _equivalents(element)), "")
    return main or "".join(_text(glyph) for glyph in children(element, "Glyph"))


def _box(element: Element) -> Box | None:
    coords = element.find("{*}Coords")
    if coords is None:
        return None
    # Early versions have an element for each point, and later ones a list in an attribute.
    points = [point.get(axis, "") for point in children(coords, "Point") for axis in "xy"]
    return bounding_box(points or coords.get("points", "").replace(",", " ").split())


def _alternatives(element: Element, text: str) -> list[Alternative]:
    """Return the other readings of the element, of its words and of their glyphs, each as the whole text."""
    found = [Alternative(_unicode(reading), share(reading.get("conf"))) for reading in _equivalents(element)[1:]]
    end = 0
    for part in children(element, "Word", "Glyph"):
        part_text = _text(part)
        if part_text and (start := text.find(part_text, end)) >= 0:
            end = start + len(part_text)
            for other in _alternatives(part, part_text):
                found.append(other._replace(text=text[:start] + other.text + text[end:]))
    return found


def _word(element: Element) -> Word:
    text = _text(element)
    confidence = next((share(reading.get("conf")) for reading in _equivalents(element)), None)
    return Word(text, _box(element), confidence, None, candidates_from(text, _alternatives(element, text)))


def _read_line(element: Element, ends_paragraph: bool) -> Line:
    """The line's text shows the spaces, and its words give the boxes, if they spell that text."""
    whole, words = _word(element), [_word(word) for word in children(element, "Word")]
    if not whole.text:
        return join_words(words, whole.box, ends_paragraph)
    placed, position = [], 0
    for word in words:
        spaced = position > 0 and whole.text.startswith(" ", position)
        start = position + spaced
        position = start + len(word.text)
        placed.append(word._replace(spaced=spaced, candidates=whole.candidates[start:position]))
    line = join_words(placed, whole.box, ends_paragraph)
    return line if line.text == whole.text else join_words([whole], whole.box, ends_paragraph)


def _regions_in_order(page: Element) -> list[Element]:
    """Return the regions with text. Those that the reading order leaves out come last, as the file has them."""
    ranks: dict[str, int] = {}

    def walk(group: Element) -> None:
        for member in _by_index(group.iterchildren("{*}*")):
            if region_id := member.get("regionRef"):
                ranks.setdefault(region_id, len(ranks))
            walk(member)

    for order in children(page, "ReadingOrder"):
        walk(order)
    regions = [
        region
        for region in page.iter("{*}*")
        if region.tag.endswith("TextRegion") or region.find("{*}TextLine") is not None
    ]
    return sorted(regions, key=lambda region: ranks.get(region.get("id"), len(ranks)))


def _set_texts(elements: Iterable[Element], lines: list[Line]) -> None:
    """Put the lines' corrections into the main readings of elements that together spell the lines."""
    main_readings = [readings[0] for element in elements if (readings := _equivalents(element))]
    for tag in ("Unicode", "PlainText"):
        holders = [holder for reading in main_readings for holder in children(reading, tag)]
        new_texts = distribute([holder.text or "" for holder in holders], lines)
        for holder, text in zip(holders, new_texts, strict=True):
            holder.text = text or None


def read(markup: Markup, name: str) -> Source:
    pages, regions = [], []
    for page in children(markup.root, "Page"):
        lines: list[Line] = []
        for region in _regions_in_order(page):
            if elements := list(children(region, "TextLine")):
                region_lines = [_read_line(element, element is elements[-1]) for element in elements]
            else:
                region_lines = [join_words([Word(text)], _box(region)) for text in _text(region).splitlines()]
            regions.append(_Region(region, elements, len(region_lines)))
            lines += region_lines
        width, height = (round(number(page.get(side)) or 0) for side in ("imageWidth", "imageHeight"))
        pages.append(Page(tuple(lines), width, height, number(page.get("imageXResolution"))))

    def rewrite(corrected: Document) -> str:
        remaining = corrected.lines
        for region in regions:
            lines = list(islice(remaining, region.line_count))
            _set_texts([region.element], lines)
            for element, line in zip(region.line_elements, lines, strict=False):
                if line.corrections:
                    for level in ("TextLine", "Word", "Glyph"):
                        _set_texts(element.iter(f"{{*}}{level}"), [line])
        return markup.write(bool(corrected.corrections))

    return Source("page", Document(tuple(pages), source=name), rewrite)


def write(head: Document, pages: Iterable[Page]) -> Iterator[str]:
    page, *others = list(pages) or [Page(())]
    if others:
        raise UsageError(f"{head.source}: a PAGE file holds one page: give -o, and each page gets a file")
    root = add(None, "PcGts", {"xmlns": _NAMESPACE})
    metadata = add(root, "Metadata")
    add(metadata, "Creator", text=", ".join(head.software))
    # The input's own time, so that the same input always gives the same bytes.
    moment = datetime.fromtimestamp(int(os.path.getmtime(head.source)) if os.path.isfile(head.source) else 0, UTC)
    for tag in ("Created", "LastChange"):
        add(metadata, tag, text=moment.isoformat())
    sheet = add(root, "Page", {"imageFilename": head.source, "imageWidth": page.width, "imageHeight": page.height})
    if page_blocks := list(blocks(page.lines)):  # The schema allows no empty reading order.
        _add_regions(sheet, page_blocks, head.lang)
    yield DECLARATION + serialise(root)


def _add_regions(sheet: Element, page_blocks: list[list[Line]], lang: str | None) -> None:
    order = add(add(sheet, "ReadingOrder"), "OrderedGroup", {"id": "order"})
    ids = count(1)

    def add_part(parent: Element, tag: str, box: Box | None, **attributes: object) -> Element:
        element = add(parent, tag, {"id": f"{tag.removeprefix('Text').lower()}_{next(ids)}", **attributes})
        # The schema wants coordinates, and none below 0.
        left, top, right, bottom = (max(value, 0) for value in box or (0, 0, 0, 0))
        add(element, "Coords", {"points": f"{left},{top} {right},{top} {right},{bottom} {left},{bottom}"})
        return element

    for index, lines in enumerate(page_blocks):
        direction = {"readingDirection": "top-to-bottom", "textLineOrder": "right-to-left"} if lines[0].vertical else {}
        region = add_part(sheet, "TextRegion", union(line.box for line in lines), **direction)
        add(order, "RegionRefIndexed", {"index": index, "regionRef": region.get("id")})
        for line in lines:
            element = add_part(region, "TextLine", line.box)
            for word in split_words(line, lang):
                _add_text(add_part(element, "Word", word.box), word.text, word.confidence)
            _add_text(element, line.text)
        _add_text(region, "\n".join(line.text for line in lines))


def _add_text(element: Element, text: str, confidence: float | None = None) -> None:
    add(add(element, "TextEquiv", {"conf": confidence}), "Unicode", text=text)
