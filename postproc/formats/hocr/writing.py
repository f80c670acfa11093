"""Writes hOCR. Every line stands in a `p` of the class `ocr_par`, since OCRmyPDF looks for lines nowhere else."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from dictionaries.language.profiles import PROFILES
from postproc.document import Document, Line, Page
from postproc.formats.blocks import paragraphs
from postproc.formats.geometry import RIGHT, line_direction
from postproc.formats.hocr.elements import image_property
from postproc.formats.hocr.terms import CLASSES, HEADING_CLASSES, HTML_ROLES
from postproc.formats.markup import DECLARATION, Element, add, serialise
from postproc.formats.numbers import PER_CENT
from postproc.formats.regions import TableRegion, TextRegion, cell_line_id, regions
from postproc.formats.words import split_words
from spotter.boxes import Box, union

_CAPABILITIES = " ".join(
    [
        "ocr_page ocr_carea ocr_par ocr_line ocrx_word ocrp_wconf ocr_image ocrx_block",
        *CLASSES.values(),
        *HEADING_CLASSES,
    ]
)
_FLOATS = ("table", "figure", "header", "footer", "page_number")
"""These stand beside the content areas, and the other roles within them."""


def write(head: Document, pages: Iterable[Page]) -> Iterator[str]:
    tag = PROFILES[head.lang].tag if head.lang else "und"
    header = add(None, "head")
    add(header, "title", text=head.source)
    add(header, "meta", {"http-equiv": "Content-Type", "content": "text/html;charset=utf-8"})
    add(header, "meta", {"name": "ocr-system", "content": ", ".join(head.software)})
    add(header, "meta", {"name": "ocr-capabilities", "content": _CAPABILITIES})
    yield f'{DECLARATION}<!DOCTYPE html>\n<html xmlns="http://www.w3.org/1999/xhtml" xml:lang="{tag}" lang="{tag}">\n'
    yield f"{serialise(header)}<body>\n"
    for page_number, page in enumerate(pages, 1):
        # Indenting would put white space between the words.
        yield serialise(_PageWriter(head, page, page_number).element(), indent=False) + "\n"
    yield "</body>\n</html>\n"


def _title(box: Box | None, *properties: str) -> str | None:
    """Join the box and those properties that are not empty."""
    return "; ".join(filter(None, [box and "bbox {} {} {} {}".format(*box), *properties])) or None


def _continued(region: TextRegion | TableRegion) -> str:
    return "x_continued 1" if region.continues else ""


def _baseline(line: Line) -> str:
    """hOCR gives a slope and a height from the box's bottom left corner, which suits only a level line."""
    if not line.box or len(line.baseline) < 2 or line.baseline[0] == line.baseline[-1]:
        return ""
    (first_x, first_y), (last_x, last_y) = line.baseline[0], line.baseline[-1]
    slope = (last_y - first_y) / (last_x - first_x)
    return f"baseline {slope:.4f} {round(first_y + slope * (line.box.left - first_x)) - line.box.bottom}"


def _area_of(region: TextRegion | TableRegion) -> object:
    """Return what the regions of one content area share; None for a float."""
    if isinstance(region, TableRegion) or region.role in _FLOATS:
        return None
    block = region.lines[0].block
    return ("block", block) if region.role and block is not None else id(region)


class _PageWriter:
    def __init__(self, head: Document, page: Page, page_number: int) -> None:
        self._head, self._page, self._number = head, page, page_number
        self._counts: Counter[str] = Counter()

    def element(self) -> Element:
        page = self._page
        title = _title(
            Box(0, 0, page.width, page.height),
            image_property(page.image or self._head.source),
            f"ppageno {self._number - 1}",
            f"scan_res {page.dpi:.0f} {page.dpi:.0f}" if page.dpi else "",
            f"x_imagepage {page.image_page}" if page.image else "",
            f"x_rotation {page.rotation}" if page.rotation else "",
        )
        root = add(None, "div", {"class": "ocr_page", "id": f"page_{self._number}", "title": title}, "\n")
        for area, group in groupby(list(regions(page)), _area_of):
            members = list(group)
            box = union(region.box for region in members)
            parent = root if area is None else self._add(root, "div", "ocr_carea", _title(box))
            for region in members:
                if isinstance(region, TableRegion):
                    self._add_table(parent, region)
                else:
                    self._add_text(parent, region)
        for box in page.figures:
            self._add(root, "div", "ocr_image", _title(box), "")
        return root

    def _add(self, parent: Element, tag: str, kind: str, title: str | None, text: str = "\n") -> Element:
        """Its id is like `line_2_7`, for the seventh line of the second page."""
        self._counts[kind] += 1
        identifier = f"{kind.rpartition('_')[2]}_{self._number}_{self._counts[kind]}"
        element = add(parent, tag, {"class": kind, "id": identifier, "title": title}, text)
        element.tail = None if kind == "ocrx_word" else "\n"
        return element

    def _add_text(self, parent: Element, region: TextRegion) -> None:
        if region.role is None:
            for lines in paragraphs(region.lines):
                self._add_paragraph(parent, lines)
            return
        kind = CLASSES.get(region.role)
        if region.role == "heading":
            kind = HEADING_CLASSES[min(max(region.level or 1, 1), len(HEADING_CLASSES)) - 1]
        if kind:
            element = self._add(parent, "div", kind, _title(region.box, _continued(region)))
            self._add_paragraph(element, region.lines)
        else:
            element = self._add_paragraph(parent, region.lines, _continued(region))
        if region.role in HTML_ROLES:
            element.set("role", HTML_ROLES[region.role])
        if region.role == "heading" and region.level:
            element.set("aria-level", str(region.level))

    def _add_table(self, parent: Element, table: TableRegion) -> None:
        element = self._add(parent, "table", CLASSES["table"], _title(table.box, _continued(table)))
        rows = [add(element, "tr", text="\n") for _ in range(table.row_count)]
        for region in table.cells:
            cell = region.cell
            holder = self._add(rows[cell.row], "th" if region.is_header else "td", "ocrx_block", _title(cell.box), "")
            for name, span in (("rowspan", cell.row_span), ("colspan", cell.column_span)):
                if span > 1:
                    holder.set(name, str(span))
            if region.parts:
                for line, part in zip(self._add_paragraph(holder, region.lines), region.parts, strict=True):
                    line.set("id", cell_line_id(part, self._number))

    def _add_paragraph(self, parent: Element, lines: Sequence[Line], *properties: str) -> Element:
        paragraph = self._add(parent, "p", "ocr_par", _title(union(line.box for line in lines), *properties))
        for line in lines:
            direction = line_direction(line, self._page.rotation)
            # hOCR counts anticlockwise.
            course = _baseline(line) if direction == RIGHT else f"textangle {-direction % 360}"
            element = self._add(paragraph, "span", "ocr_line", _title(line.box, course), "")
            for word in split_words(line, self._head.lang):
                if word.spaced and len(element):
                    element[-1].tail = " "
                confidence = "" if word.confidence is None else f"x_wconf {word.confidence * PER_CENT:.0f}"
                self._add(element, "span", "ocrx_word", _title(word.box, confidence), word.text)
        return paragraph
