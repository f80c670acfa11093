"""Finds all the text of an hOCR file, line by line, whether or not it is marked as lines and words."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from postproc.formats.hocr.elements import LINES, PAGES, WORDS, find, has_class
from postproc.formats.holders import Holder, holders, is_entity, text_of
from postproc.formats.markup import Element, local_name

_ASIDES = frozenset({"del", "head", "title", "script", "style", "template"})
"""`del` holds a word's other readings."""
_INLINE = "a abbr b bdi bdo big cite code em font i img ins mark q rb ruby s small span strong sub sup u".split()
_CHOICE_IDS = ("lstm_choices", "timestep", "symbol", "choice")
_CHOICE_CLASSES = ("ocrx_cinfo", "ocr_symbol")
"""Tesseract's choices have one of these classes, and an id that starts like one of those. Its character boxes have
the same class and no id, and hold the word's text."""
_PICTURED_TEXT = frozenset({"ocr_dropcap", "ocr_glyph", "ocr_glyphs"})
"""These may hold a picture, whose `alt` is their text."""
_BLOCKS = LINES | PAGES | {"ocr_par", "ocr_carea", "ocrx_block"}


class Piece(NamedTuple):
    """A word, or text between words."""

    word: Element | None
    holders: list[Holder]


class MarkedLine(NamedTuple):
    element: Element
    """The line's own, or else the one in which its text stands loose."""
    pieces: list[Piece]


def marked_lines(element: Element) -> Iterator[MarkedLine | Element]:
    """Yield the lines within the element in the file's order, and each page's element where it starts."""
    if has_class(element, PAGES):
        yield element
    if has_class(element, WORDS) and not find(element, LINES):  # A word outside any line is one itself.
        yield MarkedLine(element, list(_pieces(element)))
    elif has_class(element, LINES) and find(element, _BLOCKS) == [element]:
        yield MarkedLine(element, _merged(_pieces(element)))
    else:
        yield from _in_container(element)


def _in_container(element: Element) -> Iterator[MarkedLine | Element]:
    """Loose text makes a line up to the next break, block, line or word."""
    loose = [Piece(None, [Holder(element, "text")])]

    def ended() -> Iterator[MarkedLine]:
        if any(text_of(piece.holders).strip() for piece in loose):
            yield MarkedLine(element, _merged(iter(loose)))
        loose.clear()

    for child in element:
        if is_entity(child) or _is_aside(child) or (local_name(child) in _INLINE and not find(child, _BLOCKS | WORDS)):
            loose += _pieces(child)
        else:
            yield from ended()
            yield from marked_lines(child)
        loose.append(Piece(None, [Holder(child, "tail")]))
    yield from ended()


def _is_aside(node: Element) -> bool:
    if not (name := local_name(node)) or name in _ASIDES:
        return True
    return node.get("id", "").startswith(_CHOICE_IDS) and node.get("class") in _CHOICE_CLASSES


def _pieces(node: Element) -> Iterator[Piece]:
    if is_entity(node):
        yield Piece(None, [Holder(node, "entity")])
    elif _is_aside(node):
        return
    elif has_class(node, WORDS):
        yield Piece(node, list(holders(node, _is_aside)))
    elif local_name(node) == "img":
        if has_class(node, _PICTURED_TEXT) or has_class(node.getparent(), _PICTURED_TEXT):
            yield Piece(None, [Holder(node, "attribute", "alt")])
    else:
        yield Piece(None, [Holder(node, "text")])
        for child in node:
            yield from _pieces(child)
            yield Piece(None, [Holder(child, "tail")])


def _merged(pieces: Iterator[Piece]) -> list[Piece]:
    """Make one piece of all that stands between two words."""
    groups = groupby(pieces, lambda piece: piece.word)
    return [Piece(word, [holder for piece in group for holder in piece.holders]) for word, group in groups]
