"""A page after pass 1: all that pass 2 needs, without the image, as plain JSON values."""

from __future__ import annotations

import json
import math
from typing import Any, NamedTuple

import msgspec

from postproc.correction.bunsetsu import Term
from postproc.correction.keywords import Evidence, Tally
from postproc.correction.lattice import Edge, Glyph
from postproc.correction.search import Reading, Site
from postproc.document import Candidate, Line
from spotter.boxes import Box
from spotter.images.sizes import Geometry

_UNLISTED = 1e-5
"""A glyph's candidates are stored to four places, so one that is not listed is less likely than that."""


class DraftLine(NamedTuple):
    end: int
    """The slot after the line's last."""
    first_reading: str
    vertical: bool
    ends_paragraph: bool
    block: int | None = None
    link: int = 0
    """A `Link` to the next line. Drafts of the first release have neither of these two."""
    table: int | None = None


class Draft(NamedTuple):
    lang: str | None
    width: int
    height: int
    dpi: float | None
    rotation: int
    tally: Tally
    base: str
    lines: list[DraftLine]
    glyphs: list[Glyph | None]
    sites: list[Site]
    original: Geometry | None = None
    """The page in its file, if it was read at another size."""
    rescued: tuple[Line, ...] = ()
    """What Tesseract alone read where the glyph model could not."""
    unread: tuple[Box, ...] = ()
    warnings: tuple[str, ...] = ()

    def offer(self, slot: int, char: str) -> Edge | None:
        """Return the edge that reads a slot as a keyword's character, with the glyph model's opinion of it."""
        if (glyph := self.glyphs[slot]) is None:
            return None
        seen = (rival.probability for rival in glyph.candidates if rival.text == char and rival.source == "glyph")
        return Edge(slot, slot + 1, char, {"keyword_glyph": math.log(max(seen, default=0) + _UNLISTED)}, (glyph,))


def dump_draft(draft: Draft) -> bytes:
    """Return two lines of JSON. The first is all that the document's keywords need."""
    rows = ([draft.lang, draft.tally], draft._replace(tally={}, rescued=msgspec.to_builtins(draft.rescued)))
    return "\n".join(
        json.dumps(row, default=_plain, separators=(",", ":"), ensure_ascii=False) for row in rows
    ).encode()


def load_summary(data: bytes) -> tuple[str | None, Tally]:
    """Return a dumped draft's language and keyword tally."""
    lang, tally = json.loads(data.partition(b"\n")[0])
    return lang, {word: Evidence(*row) for word, row in tally.items()}


def load_draft(data: bytes) -> Draft:
    draft = Draft(*json.loads(data.partition(b"\n")[2]))
    return draft._replace(
        tally=load_summary(data)[1],
        original=draft.original and Geometry(*draft.original),
        rescued=msgspec.convert(draft.rescued, tuple[Line, ...]),
        unread=tuple(Box(*box) for box in draft.unread),
        warnings=tuple(draft.warnings),
        lines=[DraftLine(*line) for line in draft.lines],
        glyphs=[glyph and _glyph(glyph) for glyph in draft.glyphs],
        sites=[Site(*site[:4], [_reading(reading) for reading in site[4]], _reading(site[5])) for site in draft.sites],
    )


def _plain(candidate: Candidate) -> tuple[str, float, str]:
    return candidate.text, candidate.probability, candidate.source


def _glyph(row: Any) -> Glyph:
    box, space, tesseract_space, wide, gap_em, signs, candidates = row
    return Glyph(
        Box(*box), space, tesseract_space, wide, gap_em, tuple(signs), tuple(Candidate(*rival) for rival in candidates)
    )


def _reading(row: Any) -> Reading:
    text, features, path, terms = row
    edges = tuple(
        Edge(start, end, spelled, values, tuple(map(_glyph, glyphs)), kept)
        for start, end, spelled, values, glyphs, kept in path
    )
    return Reading(text, features, edges, tuple(Term(*term) for term in terms))
