"""The text of a PAGE element, which each level from the region to the glyph may state, and its other readings."""

from __future__ import annotations

from collections.abc import Iterable

from postproc.document import Line
from postproc.formats.holders import Holder, holders, own_holders, put_corrections, text_of
from postproc.formats.markup import Element, children
from postproc.formats.numbers import number, share
from postproc.formats.words import Alternative

_FORMS = ("Unicode", "PlainText")


def by_index(elements: Iterable[Element]) -> list[Element]:
    return sorted(elements, key=lambda element: number(element.get("index")) or 0)


def _forms(reading: Element) -> list[list[Holder]]:
    """Return each place in which a `TextEquiv` has its text, the best first. It may also stand there bare."""
    places = [*(list(holders(form)) for tag in _FORMS for form in children(reading, tag)), own_holders(reading)]
    return [place for place in places if text_of(place).strip()]


def _readings(element: Element) -> list[Element]:
    """Return the element's readings that have text, the main one first."""
    return by_index(filter(_forms, children(element, "TextEquiv")))


def _main_forms(element: Element) -> list[list[Holder]]:
    """Where an element has no reading, any text that stands in it bare counts."""
    readings = _readings(element)
    return _forms(readings[0] if readings else element)


def own_text(element: Element) -> str:
    return next(map(text_of, _main_forms(element)), "")


def text(element: Element) -> str:
    """Return the main reading, or else that of the glyphs or their graphemes."""
    return own_text(element) or "".join(map(text, children(element, "Glyph", "Graphemes", "Grapheme", "GraphemeGroup")))


def confidence(element: Element) -> float | None:
    return next((share(reading.get("conf")) for reading in _readings(element)), None)


def alternatives(element: Element, whole: str) -> list[Alternative]:
    """Return the other readings of the element, of its words and of their glyphs, each as the whole text."""
    found = [Alternative(text_of(_forms(other)[0]), share(other.get("conf"))) for other in _readings(element)[1:]]
    end = 0
    for part in children(element, "Word", "Glyph"):
        part_text = text(part)
        if part_text and (start := whole.find(part_text, end)) >= 0:
            end = start + len(part_text)
            for other in alternatives(part, part_text):
                found.append(other._replace(text=whole[:start] + other.text + whole[end:]))
    return found


def put_texts(elements: Iterable[Element], lines: list[Line]) -> None:
    """Put the lines' corrections into the main readings of elements that together spell the lines."""
    forms = [_main_forms(element) for element in elements]
    for rank in range(max(map(len, forms), default=0)):
        put_corrections([holder for places in forms if rank < len(places) for holder in places[rank]], lines)
