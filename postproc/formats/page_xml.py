"""PAGE XML: every version is read, with its alternatives, and 2019-07-15 is written. A file holds one page."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from itertools import count

from dictionaries.base.errors import UsageError
from postproc.document import Document, Line, Page
from postproc.formats.blocks import blocks
from postproc.formats.markup import DECLARATION, Element, Markup, add, bounding_box, children, number, serialise, share
from postproc.formats.source import Source, distribute
from postproc.formats.words import Word, alternatives, join_words, split_words
from spotter.boxes import Box, union

_NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"


def _equivalents(element: Element) -> list[Element]:
    """Return the element's readings, the main one first."""
    found = [reading for reading in children(element, "TextEquiv") if reading.find("{*}Unicode") is not None]
    return sorted(found, key=lambda element: number(element.get("index")) or 0)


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
    points = [point.get(axis, "") for point in children(coords, "Point") for axis in "xy"]
    return bounding_box(points or coords.get("points", "").replace(",", " ").split())


def _other_readings(element: Element, text: str) -> list[tuple[str, float | None]]:
    """Return the alternatives of the element, of its words and of their glyphs, each as the whole text."""
    others = [(_unicode(reading), share(reading.get("conf"))) for reading in _equivalents(element)[1:]]
    position = 0
    for part in children(element, "Word", "Glyph"):
        part_text = _text(part)
        if part_text and (start := text.find(part_text, position)) >= 0:
            position = start + len(part_text)
            others += [
                (text[:start] + other + text[position:], conf) for other, conf in _other_readings(part, part_text)
            ]
    return others


def _word(element: Element) -> Word:
    text = _text(element)
    confidence = next((share(reading.get("conf")) for reading in _equivalents(element)), None)
    others = _other_readings(element, text)
    return Word(text, _box(element), confidence, None, alternatives(text, others) if others else ())


def _read_line(element: Element, last: bool) -> Line:
    whole, words = _word(element), [_word(word) for word in children(element, "Word")]
    if not whole.text:
        return join_words(words, whole.box, last)
    placed, position = [], 0
    for word in words:
        spaced = whole.text.startswith(" ", position) and position > 0
        position += spaced
        placed.append(word._replace(spaced=spaced, candidates=whole.candidates[position : position + len(word.text)]))
        position += len(word.text)
    line = join_words(placed, whole.box, last)
    return line if line.text == whole.text else join_words([whole], whole.box, last)


def _regions(page: Element) -> list[Element]:
    ranks: dict[str, int] = {}

    def walk(group: Element) -> None:
        for member in sorted(group.iterchildren("{*}*"), key=lambda element: number(element.get("index")) or 0):
            ranks.setdefault(member.get("regionRef", ""), len(ranks))
            walk(member)

    for order in children(page, "ReadingOrder"):
        walk(order)
    ranks.pop("", None)
    regions = [
        region
        for region in page.iter("{*}*")
        if region.tag.endswith("TextRegion") or region.find("{*}TextLine") is not None
    ]
    return sorted(regions, key=lambda region: ranks.get(region.get("id"), len(ranks) + 1))


def _set_texts(elements: Iterable[Element], lines: list[Line]) -> None:
    mains = [found[0] for element in elements if (found := _equivalents(element))]
    for tag in ("Unicode", "PlainText"):
        holders = [holder for main in mains for holder in children(main, tag)]
        for holder, text in zip(holders, distribute([holder.text or "" for holder in holders], lines), strict=True):
            holder.text = text or None


def read(markup: Markup, name: str) -> Source:
    pages, regions = [], []
    for page in children(markup.root, "Page"):
        lines: list[Line] = []
        for region in _regions(page):
            rows = list(children(region, "TextLine"))
            if rows:
                region_lines = [_read_line(row, row is rows[-1]) for row in rows]
            else:
                region_lines = [join_words([Word(text)], _box(region)) for text in _text(region).splitlines()]
            regions.append((region, rows, len(region_lines)))
            lines += region_lines
        width, height = (round(number(page.get(side)) or 0) for side in ("imageWidth", "imageHeight"))
        pages.append(Page(tuple(lines), width, height, number(page.get("imageXResolution"))))

    def rewrite(corrected: Document) -> str:
        remaining = corrected.lines
        for region, rows, size in regions:
            lines = [next(remaining) for _ in range(size)]
            _set_texts([region], lines)
            for row, line in zip(rows, lines, strict=False):
                for level in ("TextLine", "Word", "Glyph") if line.corrections else ():
                    _set_texts(row.iter(f"{{*}}{level}"), [line])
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
    groups = list(blocks(page.lines))
    order = add(add(sheet, "ReadingOrder"), "OrderedGroup", {"id": "order"}) if groups else None
    ids = count(1)

    def part(parent: Element, tag: str, box: Box | None, **attributes: object) -> Element:
        element = add(parent, tag, {"id": f"{tag.removeprefix('Text').lower()}_{next(ids)}", **attributes})
        left, top, right, bottom = (max(value, 0) for value in box or (0, 0, 0, 0))
        add(element, "Coords", {"points": f"{left},{top} {right},{top} {right},{bottom} {left},{bottom}"})
        return element

    for index, lines in enumerate(groups):
        direction = {"readingDirection": "top-to-bottom", "textLineOrder": "right-to-left"} if lines[0].vertical else {}
        region = part(sheet, "TextRegion", union(line.box for line in lines), **direction)
        add(order, "RegionRefIndexed", {"index": index, "regionRef": region.get("id")})
        for line in lines:
            row = part(region, "TextLine", line.box)
            for word in split_words(line, head.lang):
                add(add(part(row, "Word", word.box), "TextEquiv", {"conf": word.confidence}), "Unicode", text=word.text)
            add(add(row, "TextEquiv"), "Unicode", text=line.text)
        add(add(region, "TextEquiv"), "Unicode", text="\n".join(line.text for line in lines))
    yield DECLARATION + serialise(root)
