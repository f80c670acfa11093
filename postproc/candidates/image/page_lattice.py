"""Builds a page's lattice from the glyph model's segments and Tesseract's candidates."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from dictionaries.language.scripts import fold
from postproc.candidates.image.alignment import Dispute, Slot, align
from postproc.candidates.image.evidence import LineEvidence, Naming, PageFacts, kind_of
from postproc.candidates.image.rereadings import Rereading, first_naming, rereadings
from postproc.candidates.image.shortlist import shortlist
from postproc.correction.lattice import Edge, Glyph, Lattice
from postproc.correction.search import Scorer
from postproc.correction.weights import Features, combine
from postproc.document import Character
from spotter.boxes import union
from spotter.glyphs.glyph_line import GlyphLine
from spotter.glyphs.page_templates import Templates

_CLASSLESS_NATS = 6
"""What it costs to read a segment as a dictionary's character that the glyph model has no class for."""
_UNSEEN_LOG_P = -8
"""Stands for the glyph model's opinion of a character that only Tesseract sees."""


@dataclass(frozen=True)
class PageLattice:
    lattice: Lattice
    glyphs: list[Glyph | None]
    """One for each slot; None at a paragraph's end."""
    line_ends: list[int]


class _LineEdges:
    """Makes the edges of one line, whose first slot is the page's slot number `first_slot`."""

    def __init__(self, line: GlyphLine, reading: list[Character], first_slot: int, page: PageFacts) -> None:
        self._line, self._evidence = line, LineEvidence(line, reading, page)
        self.slots: list[Slot] = []
        for segment in line.path:
            self.slots.append(
                Slot(segment, line.best_text(segment), start=self.slots[-1].end if self.slots else first_slot)
            )
        self._disputes = list(align(self.slots, [char for char in reading if char.text != " "]))
        self._first_features: dict[int, Features] = {}

    def first_glyphs(self) -> Iterator[Glyph]:
        for slot in self.slots:
            yield from self._evidence.glyphs(first_naming(self._line, slot), slot.witnesses)

    def rereadings(self) -> Iterator[Rereading]:
        return rereadings(self._line, self.slots)

    def bare_edge(self, rereading: Rereading) -> Edge:
        """Return the edge without its glyphs, which cost as much again and which most edges never need."""
        slots, namings, more_features = rereading
        new = [self._evidence.features(naming, _witnesses(naming, slots)) for naming in namings]
        features = combine([*new, more_features or {}], map(self._features_of, slots))
        return Edge(slots[0].start, slots[-1].end, "".join(naming.text for naming in namings), features)

    def with_glyphs(self, edge: Edge, rereading: Rereading) -> Edge:
        slots, namings, _ = rereading
        glyphs = (glyph for naming in namings for glyph in self._evidence.glyphs(naming, _witnesses(naming, slots)))
        return edge._replace(glyphs=tuple(glyphs))

    def substitution(self, slot: Slot, text: str) -> Edge:
        """Read the slot's segment as any character."""
        first, log_p = first_naming(self._line, slot), self._line.log_p(slot.segment, text)
        naming = (
            first._replace(log_p=first.log_p - _CLASSLESS_NATS) if log_p is None else Naming(slot.segment, text, log_p)
        )
        return self._edge(Rereading([slot], [naming]))._replace(text=text)

    def tesseract_edges(self) -> Iterator[Edge]:
        return (self._tesseract_edge(dispute)._replace(incumbent=True) for dispute in self._disputes)

    def _edge(self, rereading: Rereading) -> Edge:
        return self.with_glyphs(self.bare_edge(rereading), rereading)

    def _features_of(self, slot: Slot) -> Features:
        if slot.segment not in self._first_features:
            self._first_features[slot.segment] = self._evidence.features(first_naming(self._line, slot), slot.witnesses)
        return self._first_features[slot.segment]

    def _tesseract_edge(self, dispute: Dispute) -> Edge:
        """Tesseract's reading of the slots: on their segments if it fits them, and else without any."""
        slots, chars = dispute
        text = fold("".join(char.text for char in chars))
        namings = [
            Naming(slot.segment, char, log_p)
            for slot, char in zip(slots, text, strict=False)
            if (log_p := self._line.log_p(slot.segment, char)) is not None
        ]
        if not text or len(text) == len(slots) == len(namings):
            return self._edge(Rereading(slots, namings))
        removal = self.bare_edge(Rereading(slots, []))
        unseen = [
            self._evidence.tesseract_features(char, chars) | {f"glyph_unseen_{kind_of(char)}": 1.0} for char in text
        ]
        first = self._evidence.glyphs(Naming(slots[0].segment, slots[0].text, _UNSEEN_LOG_P), chars)[0]
        whole = union(self._evidence.boxes[slot.segment] for slot in slots) or first.box
        glyphs = [
            first._replace(box=box, candidates=char.candidates, tesseract_space=self._evidence.space_vote(char))
            for char, box in zip(chars, whole.split(len(chars), self._line.strip.vertical), strict=True)
        ]
        # The blank before the stretch is only before its first character.
        glyphs[1:] = [glyph._replace(space=-2.0, gap_em=0.0) for glyph in glyphs[1:]]
        return removal._replace(text=text, features=combine([removal.features, *unseen]), glyphs=tuple(glyphs))


def _witnesses(naming: Naming, slots: list[Slot]) -> list[Character]:
    """Return Tesseract's characters for a segment. A new segment gets those of all the slots that it replaces."""
    for slot in slots:
        if slot.segment == naming.segment:
            return slot.witnesses
    return list({id(char): char for slot in slots for char in slot.witnesses}.values())


def build(
    lines: list[GlyphLine], readings: list[list[Character]], printable: frozenset[str], scorer: Scorer, top_n: int
) -> PageLattice:
    """`readings` holds Tesseract's characters for each line, and `printable` all that its model can print."""
    page = PageFacts(scorer.profile, printable, top_n, Templates(lines))
    makers, base, line_ends = list[_LineEdges](), "", []
    glyphs: list[Glyph | None] = []
    for line, reading in zip(lines, readings, strict=True):
        makers.append(maker := _LineEdges(line, reading, len(base), page))
        glyphs += maker.first_glyphs()
        base += "".join(slot.text for slot in maker.slots)
        if line.placement.ends_paragraph:
            base += "\n"
            glyphs.append(None)
        line_ends.append(len(base))
    edges = [
        *_shortlisted_edges(base, makers, scorer),
        *(edge for maker in makers for edge in maker.tesseract_edges()),
        *_dictionary_edges(base, makers, scorer),
    ]
    return PageLattice(Lattice(base, edges), glyphs, line_ends)


def _shortlisted_edges(base: str, makers: list[_LineEdges], scorer: Scorer) -> Iterator[Edge]:
    offers = [(maker, rereading) for maker in makers for rereading in maker.rereadings()]
    edges = [maker.bare_edge(rereading) for maker, rereading in offers]
    for place in shortlist(base, edges, scorer):
        maker, rereading = offers[place]
        yield maker.with_glyphs(edges[place], rereading)


def _dictionary_edges(base: str, makers: list[_LineEdges], scorer: Scorer) -> Iterator[Edge]:
    """Offer the characters that would make the user's terms, however unlike the glyphs they are."""
    owners = {slot.start: (maker, slot) for maker in makers for slot in maker.slots if len(slot.text) == 1}
    for miss in scorer.dictionary.near_misses(base):
        for place, char in miss.differences:
            if place in owners:
                maker, slot = owners[place]
                yield maker.substitution(slot, char)
