"""hOCR, with or without Tesseract's lists of choices."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from dictionaries.errors import InputError
from dictionaries.language.profiles import PROFILES
from postproc.document import Candidate, Document, Line, Page
from postproc.formats.blocks import blocks, paragraphs
from postproc.formats.markup import DECLARATION, Element, Markup, add, local_name, serialise
from postproc.formats.numbers import PER_CENT, bounding_box, number, share
from postproc.formats.source import Source, distribute
from postproc.formats.words import Word, join_words, split_words
from postproc.tesseract.output import choice_shares
from spotter.boxes import Box, union

_LINES = frozenset({"ocr_line", "ocrx_line", "ocr_header", "ocr_footer", "ocr_caption", "ocr_textfloat"})
_WORDS = frozenset({"ocrx_word", "ocr_word"})
_PAGES = frozenset({"ocr_page"})
_CHOICE_IDS = ("lstm_choices", "timestep", "symbol", "choice")
_CHOICE_CLASSES = ("ocrx_cinfo", "ocr_symbol")
"""Tesseract's choices have one of these classes, and an id that starts like one of those. Its character boxes have
the same class and no id, and hold the word's text."""
_CAPABILITIES = "ocr_page ocr_carea ocr_par ocr_line ocrx_word ocrp_wconf"


class _Holder(NamedTuple):
    """A place for text. lxml keeps what follows an element's end tag as that element's `tail`."""

    element: Element
    part: Literal["text", "tail"]

    def get(self) -> str:
        return getattr(self.element, self.part) or ""

    def put(self, text: str) -> None:
        setattr(self.element, self.part, text or None)


def _has_class(element: Element, classes: frozenset[str]) -> bool:
    return not classes.isdisjoint(element.get("class", "").split())


def _find(root: Element, classes: frozenset[str]) -> list[Element]:
    """Return the elements of these classes, the root included."""
    return [element for element in root.iter("{*}*") if _has_class(element, classes)]


def _property(element: Element, name: str) -> list[str]:
    """Return a property's values from a title such as `image "a.png"; bbox 0 0 9 9`."""
    without_quotations = re.sub(r'"[^"]*"', "", element.get("title", ""))
    found = re.search(rf"(?:^|[;,])\s*{name}\s+([^;,]*)", without_quotations)
    return found[1].split() if found else []


def _first_value(element: Element, name: str) -> str | None:
    return next(iter(_property(element, name)), None)


def _holders(element: Element) -> Iterator[_Holder]:
    """Yield the places of an element's text, leaving out comments, choices and alternatives (`del`)."""
    yield _Holder(element, "text")
    for child in element:
        is_aside = local_name(child) in ("", "del") or _is_choice(child)
        if not is_aside:
            yield from _holders(child)
        yield _Holder(child, "tail")


def _is_choice(element: Element) -> bool:
    return element.get("id", "").startswith(_CHOICE_IDS) and element.get("class") in _CHOICE_CLASSES


def _candidates(word: Element, text: str) -> list[tuple[Candidate, ...]]:
    """Return Tesseract's list of choices for each character of the word."""
    groups = [element for element in word.iter("{*}*") if element.get("id", "").startswith("lstm_choices")]
    found = []
    for group in groups[-len(text) :]:  # A list for the space before the word may come first.
        choices = [
            (choice.text or "", share(_first_value(choice, "x_confs"), PER_CENT) or 0)
            for choice in group.iterchildren("{*}*")
        ]
        shares = choice_shares(choices).items()
        found.append(tuple(Candidate(char, round(part, 4), "tesseract") for char, part in shares if char.strip()))
    return found


def _read_line(element: Element, is_ours: bool) -> Line:
    words, spaced = [], None
    for word in _find(element, _WORDS):
        text = "".join(holder.get().strip() for holder in _holders(word))
        confidence = share(_first_value(word, "x_wconf"), PER_CENT)
        words.append(Word(text, bounding_box(_property(word, "bbox")), confidence, spaced, _candidates(word, text)))
        # Other programs put white space between all words, so only cjkpost's means a space.
        spaced = bool(word.tail) if is_ours else None
    box = bounding_box(_property(element, "bbox"))
    if not words:
        text = "".join(holder.get() for holder in _holders(element))
        words = [Word(" ".join(text.split()), box)]
    return join_words(words, box, ends_paragraph=is_ours and element.getnext() is None)


def _line_elements(page: Element) -> list[Element]:
    """Return the innermost lines, and the words that are in no line, in the file's order."""
    lines = [line for line in _find(page, _LINES) if _find(line, _LINES) == [line]]
    loose_words = [
        word for word in _find(page, _WORDS) if not any(_has_class(above, _LINES) for above in word.iterancestors())
    ]
    wanted = {*lines, *loose_words}
    return [element for element in page.iter("{*}*") if element in wanted]


def read(markup: Markup, name: str) -> Source:
    root = markup.root
    software = tuple(meta.get("content", "") for meta in root.iter("{*}meta") if meta.get("name") == "ocr-system")
    is_ours = any("cjkpost" in program for program in software)
    page_elements = _find(root, _PAGES) or [root]
    pages, line_elements = [], []
    for page in page_elements:
        elements = _line_elements(page)
        line_elements += elements
        lines = tuple(_read_line(element, is_ours) for element in elements)
        size = bounding_box(_property(page, "bbox")) or Box(0, 0, 0, 0)
        pages.append(Page(lines, size.right, size.bottom, number(_first_value(page, "scan_res"))))
    if page_elements == [root] and not line_elements:
        raise InputError(f"{name}: this HTML is not hOCR: it has no ocr_page or ocr_line")

    def rewrite(corrected: Document) -> str:
        for element, line in zip(line_elements, corrected.lines, strict=True):
            if line.corrections:
                holders = [holder for word in _find(element, _WORDS) or [element] for holder in _holders(word)]
                new_texts = distribute([holder.get() for holder in holders], [line])
                for holder, text in zip(holders, new_texts, strict=True):
                    holder.put(text)
        return markup.write(bool(corrected.corrections))

    return Source("hocr", Document(tuple(pages), source=name, software=software), rewrite)


def _title(box: Box | None, *properties: str) -> str | None:
    """Join the box and those properties that are not empty."""
    return "; ".join(filter(None, [box and "bbox {} {} {} {}".format(*box), *properties])) or None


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
        yield serialise(_page_element(head, page, page_number), indent=False) + "\n"
    yield "</body>\n</html>\n"


def _page_element(head: Document, page: Page, page_number: int) -> Element:
    image = 'image "{}"'.format(head.source.replace('"', "%22"))
    resolution = f"scan_res {page.dpi:.0f} {page.dpi:.0f}" if page.dpi else ""
    title = _title(Box(0, 0, page.width, page.height), image, f"ppageno {page_number - 1}", resolution)
    root = add(None, "div", {"class": "ocr_page", "id": f"page_{page_number}", "title": title}, "\n")
    counts: Counter[str] = Counter()

    def add_part(parent: Element, tag: str, kind: str, title: str | None, text: str = "\n") -> Element:
        """Its id is like `line_2_7`, for the seventh line of the second page."""
        counts[kind] += 1
        identifier = f"{kind.rpartition('_')[2]}_{page_number}_{counts[kind]}"
        element = add(parent, tag, {"class": kind, "id": identifier, "title": title}, text)
        element.tail = None if kind == "ocrx_word" else "\n"
        return element

    def add_line(paragraph: Element, line: Line) -> None:
        angle = -(page.rotation + 90 * line.vertical) % 360  # hOCR counts anticlockwise.
        element = add_part(paragraph, "span", "ocr_line", _title(line.box, f"textangle {angle}" if angle else ""), "")
        for word in split_words(line, head.lang):
            if word.spaced and len(element):
                element[-1].tail = " "
            confidence = "" if word.confidence is None else f"x_wconf {word.confidence * PER_CENT:.0f}"
            add_part(element, "span", "ocrx_word", _title(word.box, confidence), word.text)

    for block in blocks(page.lines):
        area = add_part(root, "div", "ocr_carea", _title(union(line.box for line in block)))
        for lines in paragraphs(block):
            paragraph = add_part(area, "p", "ocr_par", _title(union(line.box for line in lines)))
            for line in lines:
                add_line(paragraph, line)
    return root
