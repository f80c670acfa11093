"""Parsing and writing XML and HTML safely, for the three formats that use them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator
from copy import deepcopy
from typing import Any

from lxml import etree

from dictionaries.base.errors import InputError
from dictionaries.base.limits import MAX_XML_DEPTH
from spotter.boxes import Box

Element = Any
DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'

_ENCODING = re.compile(r"""(\A<\?xml[^>]*?encoding\s*=\s*["']|<meta[^>]*?charset\s*=\s*["']?)([\w-]+)""")
_UNESCAPED_CHOICE = re.compile(r"(x_confs [^'<>]*'>)([<&])(?=</span>)")
_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_VOID = frozenset("area base br col embed hr img input link meta param source track wbr".split())


def _as_utf8(declaration: re.Match[str]) -> str:
    return declaration[0] if declaration[2].lower() == "utf-8" else declaration[1] + "UTF-8"


class Markup:
    """A parsed file, which can be written again with all that it held."""

    def __init__(self, text: str, name: str) -> None:
        self._text = _ENCODING.sub(_as_utf8, text.lstrip())
        self._is_html = False
        # Tesseract does not escape the characters in its lists of choices.
        data = _UNESCAPED_CHOICE.sub(lambda match: f"{match[1]}&#{ord(match[2])};", self._text).encode()
        skipped = text[: len(text) - len(text.lstrip())].count("\n")
        try:
            parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False, strip_cdata=False)
            self.root: Element = etree.fromstring(data, parser)
        except etree.XMLSyntaxError as error:
            if "xcessive depth" in error.msg:
                raise _too_deep(name) from None
            if not re.match(rb"(?is)(<!doctype html[^>]*>\s*)?<html(?![^>]*xmlns).*</html>\s*\Z", data):
                raise InputError(f"{name}, line {(error.lineno or 1) + skipped}: broken XML: {error.msg}") from None
            self._is_html = True
            lenient = etree.HTMLParser(encoding="utf-8", no_network=True, default_doctype=False)  # type: ignore[call-arg]
            self.root = etree.fromstring(data, lenient)
        if self.root is None or self.root.xpath("/*" * (MAX_XML_DEPTH + 1)):
            raise _too_deep(name)

    def write(self, changed: bool) -> str:
        if not changed:
            return self._text
        if local_name(self.root) == "html":
            # A browser takes <title/> for an element that never closes.
            for element in self.root.iter("{*}*"):
                if element.text is None and not len(element) and local_name(element) not in _VOID:
                    element.text = ""
        declaration = re.match(r"<\?xml\s[^>]*>\s*", self._text)
        tree = self.root.getroottree()
        options: dict[str, Any] = {"method": "html" if self._is_html else "xml"}
        if "XHTML" in (tree.docinfo.public_id or "") and not self._is_html and "<!ENTITY" not in self._text:
            # Under an XHTML doctype libxml2 adds attributes and elements of its own.
            tree, options["doctype"] = deepcopy(tree), tree.docinfo.doctype
            tree.docinfo.clear()
        body = etree.tostring(tree, encoding="unicode", **options)
        return f"{declaration[0] if declaration else ''}{body}\n"


def with_declarations_of(original: str, written: str) -> str:
    """Put back what `Markup` changes to make a file UTF-8: the encodings that it declares, and its leading blanks."""
    declared = (match[2] for match in _ENCODING.finditer(original.lstrip()))
    restored = _ENCODING.sub(lambda match: match[1] + next(declared, match[2]), written)
    return original[: len(original) - len(original.lstrip())] + restored


def _too_deep(name: str) -> InputError:
    return InputError(f"{name}: elements are nested deeper than the limit of {MAX_XML_DEPTH}")


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def children(element: Element, *names: str) -> Iterator[Element]:
    yield from element.iterchildren(*(f"{{*}}{name}" for name in names))


def number(value: str | None) -> float | None:
    """Return an attribute's number, or None if it has none; other programs' files are often sloppy."""
    try:
        parsed = float(value or "")
    except ValueError:
        return None
    return parsed if math.isfinite(parsed) and abs(parsed) < 1e9 else None


def share(value: str | None, whole: float = 1) -> float | None:
    """Return a confidence as a share from 0 to 1."""
    parsed = number(value)
    return parsed / whole if parsed is not None and 0 <= parsed <= whole else None


def bounding_box(coordinates: Iterable[str]) -> Box | None:
    """Return the box around points given as x, y, x, y and so on."""
    values = [round(value) for text in coordinates if (value := number(text)) is not None]
    if len(values) < 4:
        return None
    return Box(min(values[::2]), min(values[1::2]), max(values[::2]), max(values[1::2]))


def safe(text: str) -> str:
    """Replace what XML cannot hold, such as the undecodable bytes of a file name."""
    return _NOT_XML.sub("\ufffd", text)


def add(
    parent: Element | None, tag: str, attributes: dict[str, object] | None = None, text: str | None = None
) -> Element:
    """Make an element under the parent. Attributes that are None are left out."""
    values = {name: safe(str(value)) for name, value in (attributes or {}).items() if value is not None}
    element = etree.Element(tag, values) if parent is None else etree.SubElement(parent, tag, values)
    element.text = None if text is None else safe(text)
    return element


def serialise(element: Element, indent: bool = True) -> str:
    return str(etree.tostring(element, encoding="unicode", pretty_print=indent))
