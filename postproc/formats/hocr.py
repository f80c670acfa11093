"""hOCR, with or without Tesseract's lists of choices."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from dictionaries.base.errors import InputError
from dictionaries.language.profiles import PROFILES
from postproc.document import Candidate, Document, Line, Page
from postproc.formats.blocks import blocks
from postproc.formats.markup import (
    DECLARATION,
    Element,
    Markup,
    add,
    bounding_box,
    local_name,
    number,
    serialise,
    share,
)
from postproc.formats.source import Source, distribute
from postproc.formats.words import Word, join_words, paragraphs, split_words
from postproc.tesseract.output import choice_shares
from spotter.boxes import Box, union

_LINES = frozenset({"ocr_line", "ocrx_line", "ocr_header", "ocr_footer", "ocr_caption", "ocr_textfloat"})
_WORDS = frozenset({"ocrx_word", "ocr_word"})
_PAGES = frozenset({"ocr_page"})
_ASIDES = ("lstm_choices", "timestep", "symbol", "choice")

Holder = tuple[Element, str]
"""An element, and whether its `text` or its `tail` is meant."""


def _is(element: Element, classes: frozenset[str]) -> bool:
    return not classes.isdisjoint(element.get("class", "").split())


def _find(root: Element, classes: frozenset[str]) -> list[Element]:
    return [element for element in root.iter("{*}*") if _is(element, classes)]


def _property(element: Element, name: str) -> list[str]:
    found = re.search(rf"(?:^|[;,])\s*{name}\s+([^;,]*)", re.sub(r'"[^"]*"', "", element.get("title", "")))
    return found[1].split() if found else []


def _first(element: Element, name: str) -> str | None:
    return next(iter(_property(element, name)), None)


def _holders(element: Element) -> Iterator[Holder]:
    """Yield the places of an element's own text, leaving out choices and alternatives."""
    yield element, "text"
    for child in element:
        aside = local_name(child) in ("", "del") or (
            child.get("id", "").startswith(_ASIDES) and child.get("class") in ("ocrx_cinfo", "ocr_symbol")
        )
        if not aside:
            yield from _holders(child)
        yield child, "tail"


def _texts(holders: list[Holder]) -> list[str]:
    return [getattr(element, part) or "" for element, part in holders]


def _choices(word: Element, text: str) -> list[tuple[Candidate, ...]]:
    lists = [
        choice_shares(
            [(choice.text or "", share(_first(choice, "x_confs"), 100) or 0) for choice in group.iterchildren("{*}*")]
        )
        for group in word.iter("{*}*")
        if group.get("id", "").startswith("lstm_choices")
    ]
    return [
        tuple(Candidate(label, round(p, 4), "tesseract") for label, p in shares.items() if label.strip())
        for shares in lists[-len(text) :]
    ]


def _read_line(element: Element, states_spaces: bool) -> Line:
    words, spaced = [], None
    for word in _find(element, _WORDS):
        text = "".join(part.strip() for part in _texts(list(_holders(word))))
        box, confidence = bounding_box(_property(word, "bbox")), share(_first(word, "x_wconf"), 100)
        words.append(Word(text, box, confidence, spaced, _choices(word, text)))
        spaced = bool(word.tail) if states_spaces else None
    box = bounding_box(_property(element, "bbox"))
    if not words:
        words = [Word(" ".join("".join(_texts(list(_holders(element)))).split()), box)]
    return join_words(words, box, element.getnext() is None and states_spaces)


def _line_elements(page: Element) -> list[Element]:
    lines = [line for line in _find(page, _LINES) if len(_find(line, _LINES)) == 1]
    loose = [word for word in _find(page, _WORDS) if not any(_is(above, _LINES) for above in word.iterancestors())]
    wanted = {*lines, *loose}
    return [element for element in page.iter("{*}*") if element in wanted]


def read(markup: Markup, name: str) -> Source:
    root = markup.root
    page_elements = _find(root, _PAGES) or [root]
    elements = [_line_elements(page) for page in page_elements]
    if page_elements == [root] and not elements[0]:
        raise InputError(f"{name}: this HTML is not hOCR: it has no ocr_page or ocr_line")
    software = tuple(meta.get("content", "") for meta in root.iter("{*}meta") if meta.get("name") == "ocr-system")
    # Other programs put white space between all words, so only cjkpost's means a space.
    states_spaces = any("cjkpost" in system for system in software)
    pages = []
    for page, lines in zip(page_elements, elements, strict=True):
        size = bounding_box(_property(page, "bbox")) or Box(0, 0, 0, 0)
        read_lines = tuple(_read_line(line, states_spaces) for line in lines)
        pages.append(Page(read_lines, size.right, size.bottom, number(_first(page, "scan_res"))))

    def rewrite(corrected: Document) -> str:
        for element, line in zip((line for page in elements for line in page), corrected.lines, strict=True):
            if line.corrections:
                holders = [holder for word in _find(element, _WORDS) or [element] for holder in _holders(word)]
                for (holder, part), text in zip(holders, distribute(_texts(holders), [line]), strict=True):
                    setattr(holder, part, text or None)
        return markup.write(bool(corrected.corrections))

    return Source("hocr", Document(tuple(pages), source=name, software=software), rewrite)


def _title(box: Box | None, *others: str) -> str | None:
    return "; ".join(filter(None, [box and "bbox {} {} {} {}".format(*box), *others])) or None


def write(head: Document, pages: Iterable[Page]) -> Iterator[str]:
    tag = PROFILES[head.lang].tag if head.lang else "und"
    header = add(None, "head")
    add(header, "title", text=head.source)
    add(header, "meta", {"http-equiv": "Content-Type", "content": "text/html;charset=utf-8"})
    add(header, "meta", {"name": "ocr-system", "content": ", ".join(head.software)})
    add(
        header,
        "meta",
        {"name": "ocr-capabilities", "content": "ocr_page ocr_carea ocr_par ocr_line ocrx_word ocrp_wconf"},
    )
    yield f'{DECLARATION}<!DOCTYPE html>\n<html xmlns="http://www.w3.org/1999/xhtml" xml:lang="{tag}" lang="{tag}">\n'
    yield f"{serialise(header)}<body>\n"
    for index, page in enumerate(pages):
        yield serialise(_page_element(head, page, index + 1), indent=False) + "\n"
    yield "</body>\n</html>\n"


def _page_element(head: Document, page: Page, page_number: int) -> Element:
    counts: dict[str, int] = {}

    def part(parent: Element | None, tag: str, kind: str, title: str | None, text: str = "\n") -> Element:
        counts[kind] = counts.get(kind, 0) + 1
        identifier = f"{kind.rpartition('_')[2]}_{page_number}" + f"_{counts[kind]}" * (parent is not None)
        element = add(parent, tag, {"class": kind, "id": identifier, "title": title}, text)
        element.tail = "\n" if parent is not None and kind != "ocrx_word" else None
        return element

    image = 'image "{}"'.format(head.source.replace('"', "%22"))
    resolution = f"scan_res {page.dpi:.0f} {page.dpi:.0f}" if page.dpi else ""
    root = part(
        None,
        "div",
        "ocr_page",
        _title(Box(0, 0, page.width, page.height), image, f"ppageno {page_number - 1}", resolution),
    )

    def add_line(paragraph: Element, line: Line) -> None:
        angle = -(page.rotation + 90 * line.vertical) % 360
        row = part(paragraph, "span", "ocr_line", _title(line.box, f"textangle {angle}" if angle else ""), "")
        for word in split_words(line, head.lang):
            if word.spaced and len(row):
                row[-1].tail = " "
            confidence = "" if word.confidence is None else f"x_wconf {word.confidence * 100:.0f}"
            part(row, "span", "ocrx_word", _title(word.box, confidence), word.text)

    for block in blocks(page.lines):
        area = part(root, "div", "ocr_carea", _title(union(line.box for line in block)))
        for lines in paragraphs(block):
            paragraph = part(area, "p", "ocr_par", _title(union(line.box for line in lines)))
            for line in lines:
                add_line(paragraph, line)
    return root
