"""ALTO: versions 2 to 4 are read, and version 4.3 is written."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import count, pairwise

from dictionaries.language.profiles import PROFILES
from postproc.document import Document, Line, Page
from postproc.formats.blocks import blocks
from postproc.formats.markup import DECLARATION, Element, Markup, add, children, local_name, serialise
from postproc.formats.numbers import number, share
from postproc.formats.source import Source, distribute
from postproc.formats.words import Alternative, Word, candidates_from, join_words, split_words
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


def _alternatives(string: Element) -> list[Alternative]:
    """Return the String's other readings, and those of its glyphs, each as the whole word."""
    text = string.get("CONTENT", "")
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


def _read_line(element: Element, is_ours: bool, pixels_a_unit: float) -> Line:
    words = []
    for string in children(element, "String"):
        text, box = string.get("CONTENT", ""), _box(string, pixels_a_unit)
        candidates = candidates_from(text, _alternatives(string))
        words.append(Word(text, box, share(string.get("WC")), _is_spaced(string, is_ours), candidates))
    return join_words(words, _box(element, pixels_a_unit), ends_paragraph=is_ours and element.getnext() is None)


def read(markup: Markup, name: str) -> Source:
    software = tuple((element.text or "").strip() for element in markup.root.iter("{*}softwareName"))
    is_ours = any("cjkpost" in program for program in software)
    units_an_inch = _UNITS_AN_INCH.get((markup.root.findtext(".//{*}MeasurementUnit") or "").strip().lower())
    dpi, pixels_a_unit = (_ASSUMED_DPI, _ASSUMED_DPI / units_an_inch) if units_an_inch else (None, 1.0)
    pages, line_elements = [], []
    for page in markup.root.iter("{*}Page"):
        elements = list(page.iter("{*}TextLine"))
        line_elements += elements
        lines = tuple(_read_line(element, is_ours, pixels_a_unit) for element in elements)
        width, height = (round((number(page.get(side)) or 0) * pixels_a_unit) for side in ("WIDTH", "HEIGHT"))
        pages.append(Page(lines, width, height, dpi))

    def rewrite(corrected: Document) -> str:
        changed: set[Element] = set()
        for element, line in zip(line_elements, corrected.lines, strict=True):
            if line.corrections:
                changed.update(_rewrite_line(element, line))
        _rejoin_hyphenated(markup.root, changed)
        return markup.write(bool(changed))

    return Source("alto", Document(tuple(pages), source=name, software=software), rewrite, bool(units_an_inch))


def _rewrite_line(element: Element, line: Line) -> Iterator[Element]:
    """Put the line's corrections into its words and glyphs, and yield those that change."""
    for level in ("String", "Glyph"):
        parts = list(element.iter(f"{{*}}{level}"))
        old_texts = [part.get("CONTENT", "") for part in parts]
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
        print_space = add(root, "PrintSpace", _place(Box(0, 0, page.width, page.height)))
        for lines in blocks(page.lines):
            about = {"ID": f"block_{next(ids)}", "LANG": head.lang and PROFILES[head.lang].tag}
            block = add(print_space, "TextBlock", _place(union(line.box for line in lines)) | about)
            for line in lines:
                _add_line(block, line, head.lang, ids)
        yield serialise(root)
    yield "</Layout>\n</alto>\n"


def _add_line(block: Element, line: Line, lang: str | None, ids: Iterator[int]) -> None:
    about = {"ID": f"line_{next(ids)}", "BASEDIRECTION": "ttb" if line.vertical else None}
    element = add(block, "TextLine", _place(line.box) | about)
    for word in split_words(line, lang):
        if word.spaced and len(element):
            add(element, "SP")
        attributes = {"ID": f"word_{next(ids)}", **_place(word.box), "WC": word.confidence, "CONTENT": word.text}
        add(element, "String", attributes)
