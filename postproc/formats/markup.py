"""Parsing and writing XML and HTML safely, for the three formats that use them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from copy import deepcopy
from typing import Any

from lxml import etree

from dictionaries.errors import InputError
from dictionaries.limits import MAX_XML_DEPTH

Element = Any
DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'

_DECLARED_ENCODING = re.compile(
    r"""(?P<before>\A<\?xml[^>]*?encoding\s*=\s*["']|<meta[^>]*?charset\s*=\s*["']?)(?P<encoding>[\w-]+)"""
)
_UNESCAPED_CHOICE = re.compile(r"(?P<before>x_confs [^'<>]*'>)(?P<char>[<&])(?=</span>)")
"""Tesseract does not escape the characters in its lists of choices."""
_WHOLE_PLAIN_HTML = re.compile(rb"(?is)(<!doctype html[^>]*>\s*)?<html(?![^>]*xmlns).*</html>\s*\Z")
"""HTML that makes no claim to be XML, and is not cut short. Only that is parsed leniently."""
_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_VOID_ELEMENTS = frozenset("area base br col embed hr img input link meta param source track wbr".split())


def _as_utf8(declaration: re.Match[str]) -> str:
    return declaration[0] if declaration["encoding"].lower() == "utf-8" else declaration["before"] + "UTF-8"


def _escaped(choice: re.Match[str]) -> str:
    return f"{choice['before']}&#{ord(choice['char'])};"


def _leading_blanks(text: str) -> str:
    return text[: len(text) - len(text.lstrip())]


class Markup:
    """A parsed file, which can be written again with all that it held."""

    def __init__(self, text: str, name: str) -> None:
        self._text = _DECLARED_ENCODING.sub(_as_utf8, text.lstrip())
        self._is_html = False
        data = _UNESCAPED_CHOICE.sub(_escaped, self._text).encode()
        try:
            parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False, strip_cdata=False)
            self.root: Element = etree.fromstring(data, parser)
        except etree.XMLSyntaxError as error:
            if "excessive depth" in error.msg.lower():  # libxml2 has a limit of its own, a little above ours.
                raise _too_deep(name) from None
            if not _WHOLE_PLAIN_HTML.match(data):
                line_number = (error.lineno or 1) + _leading_blanks(text).count("\n")
                raise InputError(f"{name}, line {line_number}: broken XML: {error.msg}") from None
            self._is_html = True
            lenient = etree.HTMLParser(encoding="utf-8", no_network=True, default_doctype=False)  # type: ignore[call-arg]
            self.root = etree.fromstring(data, lenient)
        elements_past_the_limit = "/*" * (MAX_XML_DEPTH + 1)
        if self.root is None or self.root.xpath(elements_past_the_limit):
            raise _too_deep(name)

    def write(self, changed: bool) -> str:
        """Return the file. An unchanged one is not serialised again, so it keeps even its quotes and blanks."""
        if not changed:
            return self._text
        if local_name(self.root) == "html":
            # A browser takes <title/> for an element that never closes.
            for element in self.root.iter("{*}*"):
                if element.text is None and not len(element) and local_name(element) not in _VOID_ELEMENTS:
                    element.text = ""
        declaration = re.match(r"<\?xml\s[^>]*>\s*", self._text)
        tree = self.root.getroottree()
        options: dict[str, Any] = {"method": "html" if self._is_html else "xml"}
        if "XHTML" in (tree.docinfo.public_id or "") and not self._is_html and "<!ENTITY" not in self._text:
            # Under an XHTML doctype libxml2 adds attributes and elements of its own.
            options["doctype"] = tree.docinfo.doctype
            tree = deepcopy(tree)
            tree.docinfo.clear()
        body = etree.tostring(tree, encoding="unicode", **options)
        return f"{declaration[0] if declaration else ''}{body}\n"


def with_declarations_of(original: str, written: str) -> str:
    """Put back what `Markup` changes to make a file UTF-8: the encodings that it declares, and its leading blanks."""
    declared = (match["encoding"] for match in _DECLARED_ENCODING.finditer(original.lstrip()))
    restored = _DECLARED_ENCODING.sub(lambda match: match["before"] + next(declared, match["encoding"]), written)
    return _leading_blanks(original) + restored


def _too_deep(name: str) -> InputError:
    return InputError(f"{name}: elements are nested deeper than the limit of {MAX_XML_DEPTH}")


def local_name(element: Element) -> str:
    """Return the tag without its namespace; empty for a comment, an entity or a processing instruction."""
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def children(element: Element, *names: str) -> Iterator[Element]:
    """Yield the children with any of these names, in whatever namespace."""
    yield from element.iterchildren(*(f"{{*}}{name}" for name in names))


def safe(text: str) -> str:
    """Replace what XML cannot hold, such as the undecodable bytes of a file name."""
    return _NOT_XML.sub("\ufffd", text)


def add(
    parent: Element | None, tag: str, attributes: Mapping[str, object] | None = None, text: str | None = None
) -> Element:
    """Make an element under the parent. Attributes that are None are left out."""
    values = {name: safe(str(value)) for name, value in (attributes or {}).items() if value is not None}
    element = etree.Element(tag, values) if parent is None else etree.SubElement(parent, tag, values)
    element.text = None if text is None else safe(text)
    return element


def serialise(element: Element, indent: bool = True) -> str:
    return str(etree.tostring(element, encoding="unicode", pretty_print=indent))
