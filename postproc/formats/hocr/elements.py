"""An hOCR element's classes and properties."""

from __future__ import annotations

import re
from collections.abc import Collection

from postproc.formats.markup import Element
from postproc.formats.numbers import bounding_box
from spotter.boxes import Box

LINES = frozenset({"ocr_line", "ocrx_line", "ocr_header", "ocr_footer", "ocr_caption", "ocr_textfloat"})
"""The last four are lines to Tesseract, and hold lines by the specification."""
WORDS = frozenset({"ocrx_word", "ocr_word"})
PAGES = frozenset({"ocr_page"})
_IMAGE = re.compile(r"""((?:^|[;,])\s*)image\s+(?:"([^"]*)"|'([^']*)'|([^;]*))""")
"""The name should be quoted, and kraken's is not."""
_ESCAPED_QUOTE = "%22"
"""A title has no way of its own to hold a quotation mark in a file's name."""


def has_class(element: Element, classes: Collection[str]) -> bool:
    return any(name in classes for name in element.get("class", "").split())


def find(root: Element, classes: Collection[str]) -> list[Element]:
    """Return the elements of these classes, the root included."""
    return [element for element in root.iter("{*}*") if has_class(element, classes)]


def values(element: Element, name: str) -> list[str]:
    """Return a property's values from a title such as `image "a.png"; bbox 0 0 9 9`."""
    without_quotations = re.sub(r'"[^"]*"', "", element.get("title", ""))
    found = re.search(rf"(?:^|[;,])\s*{name}\s+([^;,]*)", without_quotations)
    return found[1].split() if found else []


def first_value(element: Element, name: str) -> str | None:
    return next(iter(values(element, name)), None)


def box_of(element: Element) -> Box | None:
    return bounding_box(values(element, "bbox"))


def image_of(page: Element) -> str | None:
    found = _IMAGE.search(page.get("title", ""))
    return "".join(found.groups("")[1:]).replace(_ESCAPED_QUOTE, '"') if found else None


def image_property(name: str) -> str:
    return 'image "{}"'.format(name.replace('"', _ESCAPED_QUOTE))


def set_image(page: Element, name: str) -> None:
    title, count = _IMAGE.subn(lambda found: found[1] + image_property(name), page.get("title", ""), 1)
    page.set("title", title if count else "; ".join(filter(None, [image_property(name), title])))
