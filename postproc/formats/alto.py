"""ALTO: versions 2 to 4 are read, and version 4.3 is written."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import count, pairwise

from dictionaries.language.profiles import PROFILES
from postproc.document import Document, Line, Page
from postproc.formats.blocks import blocks
from postproc.formats.markup import DECLARATION, Element, Markup, add, children, local_name, number, serialise, share
from postproc.formats.source import Source, distribute
from postproc.formats.words import Word, alternatives, join_words, split_words
from spotter.boxes import Box, union

_PLACE = ("HPOS", "VPOS", "WIDTH", "HEIGHT")
_UNITS_AN_INCH = {"mm10": 254, "inch1200": 1200}
_ASSUMED_DPI = 300
"""ALTO states no resolution. This is the one at which archives usually scan."""
_ROOT = (
    '<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" '
    'xsi:schemaLocation="http://www.loc.gov/standards/alto/ns-v4# http://www.loc.gov/standards/alto/v4/alto-4-3.xsd" '
    'SCHEMAVERSION="4.3">'
)
"""All of 4.x share one namespace, and BASEDIRECTION came with 4.3, so the version must be named."""


def _box(element: Element, pixels_a_unit: float) -> Box | None:
    values = [round(value * pixels_a_unit) for name in _PLACE if (value := number(element.get(name))) is not None]
    if len(values) < len(_PLACE):
        return None
    left, top, width, height = values
    return Box(left, top, left + abs(width), top + abs(height))


def _read_line(element: Element, states_spaces: bool, pixels_a_unit: float) -> Line:
    words = []
    for string in children(element, "String"):
        text, previous = string.get("CONTENT", ""), string.getprevious()
        others: list[tuple[str, float | None]] = [(other.text or "", None) for other in children(string, "ALTERNATIVE")]
        glyphs = list(children(string, "Glyph"))
        if "".join(glyph.get("CONTENT", "") for glyph in glyphs) == text:
            others += [
                (text[:index] + variant.get("CONTENT", "") + text[index + 1 :], share(variant.get("VC")))
                for index, glyph in enumerate(glyphs)
                for variant in children(glyph, "Variant")
            ]
        spaced = None if previous is not None and local_name(previous) == "SP" else False
        if states_spaces:
            spaced = spaced is None
        elif element.find("{*}SP") is None:
            spaced = None
        words.append(
            Word(
                text,
                _box(string, pixels_a_unit),
                share(string.get("WC")),
                spaced,
                alternatives(text, others) if others else (),
            )
        )
    return join_words(words, _box(element, pixels_a_unit), element.getnext() is None and states_spaces)


def read(markup: Markup, name: str) -> Source:
    software = tuple((element.text or "").strip() for element in markup.root.iter("{*}softwareName"))
    states_spaces = any("cjkpost" in program for program in software)
    units_an_inch = _UNITS_AN_INCH.get((markup.root.findtext(".//{*}MeasurementUnit") or "").strip().lower())
    dpi, pixels_a_unit = (_ASSUMED_DPI, _ASSUMED_DPI / units_an_inch) if units_an_inch else (None, 1.0)
    pages, elements = [], []
    for page in markup.root.iter("{*}Page"):
        lines = list(page.iter("{*}TextLine"))
        elements += lines
        width, height = (round((number(page.get(side)) or 0) * pixels_a_unit) for side in ("WIDTH", "HEIGHT"))
        pages.append(Page(tuple(_read_line(line, states_spaces, pixels_a_unit) for line in lines), width, height, dpi))

    def rewrite(corrected: Document) -> str:
        changed = set()
        for element, line in zip(elements, corrected.lines, strict=True):
            for level in ("String", "Glyph") if line.corrections else ():
                parts = list(element.iter(f"{{*}}{level}"))
                for part, text in zip(
                    parts, distribute([part.get("CONTENT", "") for part in parts], [line]), strict=True
                ):
                    if text != part.get("CONTENT", ""):
                        _set_content(part, text)
                        changed.add(part)
        strings = list(markup.root.iter("{*}String"))
        for first, second in pairwise(strings):
            if first.get("SUBS_TYPE") == "HypPart1" and not changed.isdisjoint((first, second)):
                for half in (half for half in (first, second) if half.get("SUBS_CONTENT")):
                    half.set("SUBS_CONTENT", first.get("CONTENT", "") + second.get("CONTENT", ""))
        return markup.write(bool(changed))

    return Source("alto", Document(tuple(pages), source=name, software=software), rewrite, bool(units_an_inch))


def _set_content(element: Element, text: str) -> None:
    if local_name(element) == "Glyph" and len(text) != 1:
        # The schema wants exactly one character in a Glyph.
        element.getparent().remove(element)
        return
    if len(text) != len(element.get("CONTENT", "")):
        element.attrib.pop("CC", None)  # One confidence for each character.
    element.set("CONTENT", text)


def _place(box: Box | None) -> dict[str, object]:
    return dict(zip(_PLACE, (box.left, box.top, box.width, box.height), strict=True)) if box else {}


def write(head: Document, pages: Iterable[Page]) -> Iterator[str]:
    description = add(None, "Description")
    add(description, "MeasurementUnit", text="pixel")
    add(add(description, "sourceImageInformation"), "fileName", text=head.source)
    for index, software in enumerate(head.software):
        step = add(description, "Processing", {"ID": f"processing_{index + 1}"})
        add(add(step, "processingSoftware"), "softwareName", text=software)
    yield f"{DECLARATION}{_ROOT}\n{serialise(description)}<Layout>\n"
    ids = count(1)
    for page_number, page in enumerate(pages, 1):
        size = {"WIDTH": page.width, "HEIGHT": page.height}
        root = add(None, "Page", {"ID": f"page_{page_number}", "PHYSICAL_IMG_NR": page_number, **size})
        space = add(root, "PrintSpace", _place(Box(0, 0, page.width, page.height)))
        for lines in blocks(page.lines):
            about = {"ID": f"block_{next(ids)}", "LANG": head.lang and PROFILES[head.lang].tag}
            block = add(space, "TextBlock", _place(union(line.box for line in lines)) | about)
            for line in lines:
                direction = {"ID": f"line_{next(ids)}", "BASEDIRECTION": "ttb" if line.vertical else None}
                row = add(block, "TextLine", _place(line.box) | direction)
                for word in split_words(line, head.lang):
                    if word.spaced and len(row):
                        add(row, "SP")
                    add(
                        row,
                        "String",
                        {"ID": f"word_{next(ids)}", **_place(word.box), "WC": word.confidence, "CONTENT": word.text},
                    )
        yield serialise(root)
    yield "</Layout>\n</alto>\n"
