"""Writes ALTO 4.3."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import count
from tempfile import SpooledTemporaryFile

from dictionaries.language.profiles import PROFILES
from postproc.document import Document, Line, Page
from postproc.formats.alto.terms import CELL_TAG, CONTINUED_TAG, HEADER_CELL_TAG, PLACE, cell_id, image_location
from postproc.formats.geometry import Point, baseline_of, extent, outline
from postproc.formats.markup import DECLARATION, Element, add, serialise
from postproc.formats.regions import TableRegion, TextRegion, cell_line_id, regions
from postproc.formats.words import split_words
from spotter.boxes import Box

_ROOT = (
    '<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" '
    'xsi:schemaLocation="http://www.loc.gov/standards/alto/ns-v4# http://www.loc.gov/standards/alto/v4/alto-4-3.xsd" '
    'SCHEMAVERSION="4.3">'
)
"""All of 4.x share one namespace, and BASEDIRECTION came with 4.3, so the version must be named."""
_LAYOUT_TAGS = ("Table", CELL_TAG, HEADER_CELL_TAG, "Figure", "Header", "Footer", "PageNumber")
"""The other roles are of the text's structure."""
_CHUNK = 1 << 20
"""So much of the pages' markup is held in memory."""


def write(head: Document, pages: Iterable[Page]) -> Iterator[str]:
    """The images and tags of all pages are listed before the first, so the pages wait in a temporary file."""
    writer = _Writer(head)
    with SpooledTemporaryFile(_CHUNK, "w+", encoding="utf-8", newline="") as layout:
        for page_number, page in enumerate(pages, 1):
            layout.write(serialise(writer.page_element(page, page_number)))
        yield f"{DECLARATION}{_ROOT}\n{serialise(writer.description())}{writer.tags()}<Layout>\n"
        layout.seek(0)
        yield from iter(lambda: layout.read(_CHUNK), "")
    yield "</Layout>\n</alto>\n"


def _place(box: Box | None) -> dict[str, object]:
    return dict(zip(PLACE, (box.left, box.top, box.width, box.height), strict=True)) if box else {}


def _points(points: Iterable[Point]) -> str | None:
    """eScriptorium takes no commas."""
    return " ".join(f"{x} {y}" for x, y in points) or None


class _Writer:
    def __init__(self, head: Document) -> None:
        self._head, self._ids = head, count(1)
        self._images: dict[str, str] = {}
        """By their locations."""
        self._tags: set[str] = set()

    def description(self) -> Element:
        description = add(None, "Description")
        add(description, "MeasurementUnit", text="pixel")
        source = add(description, "sourceImageInformation")
        add(source, "fileName", text=next(iter(self._images.values()), self._head.source))
        if list(self._images) != ["page_1"]:  # `fileName` can name only one image, and no page of it.
            for location, image in self._images.items():
                add(source, "fileIdentifier", {"fileIdentifierLocation": location}, image)
        for index, software in enumerate(self._head.software):
            step = add(description, "Processing", {"ID": f"processing_{index + 1}"})
            add(add(step, "processingSoftware"), "softwareName", text=software)
        return description

    def tags(self) -> str:
        tags = add(None, "Tags")
        for label in sorted(self._tags):
            if label == CONTINUED_TAG:  # With a type of its own, so that kraken takes it for no kind of region.
                add(tags, "OtherTag", {"ID": label, "TYPE": "flow", "LABEL": label})
            else:
                add(tags, "LayoutTag" if label in _LAYOUT_TAGS else "StructureTag", {"ID": label, "LABEL": label})
        return serialise(tags) if self._tags else ""

    def page_element(self, page: Page, number: int) -> Element:
        if page.image:
            self._images[image_location(f"page_{number}", page.image_page)] = page.image
        size = {"WIDTH": page.width, "HEIGHT": page.height}
        root = add(None, "Page", {"ID": f"page_{number}", "PHYSICAL_IMG_NR": number, **size})
        print_space = add(root, "PrintSpace", _place(Box(0, 0, page.width, page.height)))
        for region in regions(page):
            if isinstance(region, TableRegion):
                self._add_table(print_space, region, page, number)
            else:
                self._add_text(print_space, region, page)
        for box in page.figures:
            self._add_block(print_space, "Illustration", f"figure_{next(self._ids)}", box, page)
        return root

    def _add_block(
        self, parent: Element, tag: str, identifier: str, box: Box | None, page: Page, *labels: str
    ) -> Element:
        self._tags.update(used := list(filter(None, labels)))
        lang = self._head.lang if tag == "TextBlock" else None
        about = {"ID": identifier, "LANG": lang and PROFILES[lang].tag, "TAGREFS": " ".join(used) or None}
        # ALTO counts anticlockwise.
        return add(parent, tag, _place(box) | about | {"ROTATION": -page.rotation % 360 or None})

    def _add_text(self, parent: Element, region: TextRegion, page: Page) -> None:
        level = str(region.level or "") if region.role == "heading" else ""
        labels = (region.role or "").title().replace("_", "") + level, CONTINUED_TAG * region.continues
        block = self._add_block(parent, "TextBlock", f"block_{next(self._ids)}", region.box, page, *labels)
        for line in region.lines:
            self._add_line(block, f"line_{next(self._ids)}", line, page)

    def _add_table(self, parent: Element, table: TableRegion, page: Page, page_number: int) -> None:
        """The cells follow their table, since kraken passes over any line within a `ComposedBlock`."""
        table_id, labels = f"table_{next(self._ids)}", ("Table", CONTINUED_TAG * table.continues)
        self._add_block(parent, "ComposedBlock", table_id, table.box, page, *labels).set("TYPE", "table")
        for region in table.cells:
            label = HEADER_CELL_TAG if region.is_header else CELL_TAG
            block = self._add_block(parent, "TextBlock", cell_id(table_id, region.cell), region.cell.box, page, label)
            for part in region.parts:
                self._add_line(block, cell_line_id(part, page_number), part.line, page)

    def _add_line(self, block: Element, identifier: str, line: Line, page: Page) -> None:
        words, baseline = list(split_words(line, self._head.lang)), baseline_of(line, page.rotation)
        about = {"ID": identifier, "BASELINE": _points(baseline), "BASEDIRECTION": "ttb" if line.vertical else None}
        element = add(block, "TextLine", _place(line.box) | about)
        if box := extent(line):  # kraken cuts a line out by its polygon.
            polygon = outline(box, baseline, (word.box for word in words))
            add(add(element, "Shape"), "Polygon", {"POINTS": _points(polygon)})
        for index, word in enumerate(words):
            if word.spaced and index:
                add(element, "SP")
            reading = {"WC": word.confidence, "CONTENT": word.text}
            add(element, "String", {"ID": f"word_{next(self._ids)}", **_place(word.box), **reading})
