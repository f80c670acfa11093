"""The characters that the decisions on a page image come to, each with its glyph."""

from __future__ import annotations

from typing import NamedTuple

from postproc.correction.decisions import Decision
from postproc.correction.lattice import Glyph


class PathCharacter(NamedTuple):
    text: str
    glyph: Glyph
    decision: Decision | None
    doubt_beside: float = 0.0
    """The chance that a character next to it was dropped by mistake."""

    def glyph_probability(self, text: str) -> float:
        """Return what the glyph model gives another reading of it."""
        rivals = (rival for rival in self.glyph.candidates if rival.source == "glyph" and rival.text == text)
        return next((rival.probability for rival in rivals), 0.0)


def choose(
    base: str, glyphs: list[Glyph | None], start: int, end: int, decisions: dict[int, Decision]
) -> list[PathCharacter]:
    """Return the characters of the slots from start to end. Decisions are keyed by their first slot."""
    chosen: list[PathCharacter] = []
    slot, site_end, decision = start, start, None
    while slot < end:
        if slot >= site_end:
            decision = decisions.get(slot)
            site_end = decision.site.end if decision else slot + 1
        edge = next((edge for edge in decision.reading.path if edge.start == slot), None) if decision else None
        if edge:
            chosen += [PathCharacter(char, glyph, decision) for char, glyph in zip(edge.text, edge.glyphs, strict=True)]
        elif glyph := glyphs[slot]:
            chosen.append(PathCharacter(base[slot], glyph, decision))
        if decision and not decision.reading.text and chosen:
            chosen[-1] = chosen[-1]._replace(doubt_beside=1 - decision.probability)
        slot = edge.end if edge else slot + 1
    return chosen


def text_of(chosen: list[PathCharacter]) -> str:
    return "".join([char.text for char in chosen])
