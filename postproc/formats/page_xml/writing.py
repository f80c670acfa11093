"""Writes PAGE 2019-07-15."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from itertools import count, pairwise

from dictionaries.errors import UsageError
from postproc.document import Document, Line, Page
from postproc.formats.geometry import Point, baseline_of, corners, extent, outline
from postproc.formats.markup import DECLARATION, Element, add, serialise
from postproc.formats.regions import TableRegion, TextRegion, cell_line_id, regions
from postproc.formats.words import Word, split_words
from spotter.boxes import Box, union

_NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"
_ROOT = {
    "xmlns": _NAMESPACE,
    # eScriptorium refuses a file that names no schema.
    "{http://www.w3.org/2001/XMLSchema-instance}schemaLocation": f"{_NAMESPACE} {_NAMESPACE}/pagecontent.xsd",
}
_NEAREST_TYPES = {"list_item": "paragraph", "figure": "floating", "table": "other"}
"""For the roles that PAGE has no type of region for. Their own names go into `custom`, as Transkribus does it."""
_COLUMNS = {"readingDirection": "top-to-bottom", "textLineOrder": "right-to-left"}
_NO_BOX = Box(0, 0, 0, 0)
"""The schema wants coordinates, even for text that came without."""


def write(head: Document, pages: Iterable[Page]) -> Iterator[str]:
    page, *others = list(pages) or [Page(())]
    if others:
        raise UsageError(f"{head.source}: a PAGE file holds one page: give -o, and each page gets a file")
    root = add(None, "PcGts", dict(_ROOT))
    metadata = add(root, "Metadata")
    add(metadata, "Creator", text=", ".join(head.software))
    # The input's own time, so that the same input always gives the same bytes.
    moment = datetime.fromtimestamp(int(os.path.getmtime(head.source)) if os.path.isfile(head.source) else 0, UTC)
    for tag in ("Created", "LastChange"):
        add(metadata, tag, text=moment.isoformat())
    about = {
        "imageFilename": page.image or head.source,
        "imageWidth": page.width,
        "imageHeight": page.height,
        # The clockwise turn that sets the page upright, which must be above -180 and at most 180.
        "orientation": 180 - (page.rotation + 180) % 360 or None,
        "custom": f"image {{page:{page.image_page + 1};}}" if page.image_page else None,
    }
    _Writer(add(root, "Page", about), page, head.lang).add_regions()
    yield DECLARATION + serialise(root)


def _points(points: Iterable[Point]) -> dict[str, object]:
    return {"points": " ".join(f"{max(x, 0)},{max(y, 0)}" for x, y in points)}


def _flag(is_set: bool) -> str | None:
    return "true" if is_set else None


def _add_text(element: Element, text: str, confidence: float | None = None) -> None:
    add(add(element, "TextEquiv", {"conf": confidence}), "Unicode", text=text)


def _words(line: Line, lang: str | None) -> list[Word]:
    """OCR-D wants one plain space between words, or none. So any other white space stands within a word."""
    gaps, words = iter(re.findall(r"\s+", line.text.strip())), list[Word]()
    for word in split_words(line, lang):
        if words and word.spaced and (gap := next(gaps)) != " ":
            last = words.pop()
            confidence = min((each.confidence for each in (last, word) if each.confidence is not None), default=None)
            word = Word(last.text + gap + word.text, union([last.box, word.box]), confidence, last.spaced)
        words.append(word)
    return words


class _Writer:
    def __init__(self, sheet: Element, page: Page, lang: str | None) -> None:
        self._sheet, self._page, self._lang, self._ids = sheet, page, lang, count(1)
        self._order = add(add(sheet, "ReadingOrder"), "OrderedGroup", {"id": "order"})
        self._relations = add(sheet, "Relations")

    def add_regions(self) -> None:
        for region in regions(self._page):
            if isinstance(region, TableRegion):
                self._add_table(region)
            else:
                self._add_text_region(region)
        for box in self._page.figures:
            self._add(self._sheet, "ImageRegion", f"figure_{next(self._ids)}", corners(box))
        for holder, members in ((self._order.getparent(), self._order), (self._relations, self._relations)):
            if not len(members):  # The schema allows neither to be empty.
                self._sheet.remove(holder)

    def _add(self, parent: Element, tag: str, identifier: str, polygon: list[Point], **about: object) -> Element:
        element = add(parent, tag, {"id": identifier, **about})
        add(element, "Coords", _points(polygon))
        return element

    def _add_in_order(self, parent: Element, tag: str, kind: str, box: Box | None, **about: object) -> Element:
        identifier = f"{kind}_{next(self._ids)}"
        add(self._order, "RegionRefIndexed", {"index": len(self._order), "regionRef": identifier})
        return self._add(parent, tag, identifier, corners(box or _NO_BOX), **about)

    def _add_text_region(self, region: TextRegion) -> None:
        name = region.role and region.role.replace("_", "-")
        kind = _NEAREST_TYPES.get(region.role or "", name)
        own_name = f"heading-{region.level}" if region.role == "heading" and region.level else name
        element = self._add_in_order(
            self._sheet,
            "TextRegion",
            "region",
            region.box,
            type=kind,
            custom=f"structure {{type:{own_name};}}" if own_name != kind else None,
            continuation=_flag(region.continues),
        )
        self._fill(element, region.lines, (f"line_{next(self._ids)}" for _ in region.lines))

    def _add_table(self, table: TableRegion) -> None:
        about = {"rows": table.row_count, "columns": table.column_count, "continuation": _flag(table.continues)}
        element = self._add_in_order(self._sheet, "TableRegion", "table", table.box, **about)
        for region in table.cells:
            cell, holder = region.cell, self._add_in_order(element, "TextRegion", "cell", region.box)
            place = {"rowIndex": cell.row, "columnIndex": cell.column}
            spans = {"rowSpan": cell.row_span, "colSpan": cell.column_span}
            add(add(holder, "Roles"), "TableCellRole", {**place, **spans, "header": _flag(region.is_header)})
            self._fill(holder, region.lines, (cell_line_id(part, 1) for part in region.parts))

    def _fill(self, region: Element, lines: Sequence[Line], line_ids: Iterable[str]) -> None:
        if lines and lines[0].vertical:
            region.attrib.update(_COLUMNS)
        for line, identifier in zip(lines, line_ids, strict=True):
            self._add_line(region, identifier, line)
        _add_text(region, "\n".join(line.text.strip() for line in lines))

    def _add_line(self, region: Element, identifier: str, line: Line) -> None:
        words, baseline, box = _words(line, self._lang), baseline_of(line, self._page.rotation), extent(line) or _NO_BOX
        element = self._add(region, "TextLine", identifier, outline(box, baseline, (word.box for word in words)))
        if baseline:
            add(element, "Baseline", _points(baseline))
        word_ids = [f"word_{next(self._ids)}" for _ in words]
        for word, word_id in zip(words, word_ids, strict=True):
            _add_text(self._add(element, "Word", word_id, corners(word.box or box)), word.text, word.confidence)
        # OCR-D expects a space between any two words that are not said to be joined.
        for (before, after), word in zip(pairwise(word_ids), words[1:], strict=True):
            if not word.spaced:
                relation = add(self._relations, "Relation", {"id": f"join_{after}", "type": "join"})
                add(relation, "SourceRegionRef", {"regionRef": before})
                add(relation, "TargetRegionRef", {"regionRef": after})
        _add_text(element, line.text)
