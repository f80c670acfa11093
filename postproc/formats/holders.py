"""The places in which markup keeps text, so that all of it is read and each piece can be corrected where it stands."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from html.entities import html5
from typing import Literal, NamedTuple

from lxml import etree

from postproc.document import Line
from postproc.formats.markup import Element, local_name
from postproc.formats.source import distribute


class Holder(NamedTuple):
    """lxml keeps what follows an element's end tag as that element's `tail`."""

    element: Element
    part: Literal["text", "tail", "attribute", "entity"]
    attribute: str = ""

    def get(self) -> str:
        if self.part == "entity":
            return _entity_text(self.element)
        return (self.element.get(self.attribute) if self.attribute else getattr(self.element, self.part)) or ""

    def put(self, text: str) -> None:
        """A reference to an entity stays as it is."""
        if self.attribute:
            self.element.set(self.attribute, text)
        elif self.part != "entity":
            setattr(self.element, self.part, text or None)


def _entity_text(reference: Element) -> str:
    """Return what the file itself or HTML defines. Nothing is fetched, so any other is read as it is written."""
    subset = reference.getroottree().docinfo.internalDTD
    defined = (entity.content for entity in subset.iterentities() if entity.name == reference.name) if subset else ()
    return str(next(filter(None, defined), None) or html5.get(f"{reference.name};") or reference.text)


def is_entity(node: Element) -> bool:
    return node.tag is etree.Entity


def holders(element: Element, is_aside: Callable[[Element], bool] = lambda _: False) -> Iterator[Holder]:
    """Yield the places of all text within the element, leaving out comments and the children that are asides."""
    yield Holder(element, "text")
    for child in element:
        if is_entity(child):
            yield Holder(child, "entity")
        elif local_name(child) and not is_aside(child):
            yield from holders(child, is_aside)
        yield Holder(child, "tail")


def own_holders(element: Element) -> list[Holder]:
    """Return the places of the text that stands in the element itself, and in none of its children."""
    return list(holders(element, lambda _: True))


def text_of(places: Iterable[Holder]) -> str:
    return "".join(place.get() for place in places)


def put_corrections(places: Sequence[Holder], lines: Iterable[Line]) -> None:
    """The places together spell the lines, give or take white space."""
    old_texts = [place.get() for place in places]
    for place, old, new in zip(places, old_texts, distribute(old_texts, lines), strict=True):
        if new != old:
            place.put(new)
