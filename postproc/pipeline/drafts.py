"""A page after pass 1: all that pass 2 needs, without the image."""

from __future__ import annotations

import math
import zlib
from dataclasses import replace
from typing import Any, NamedTuple

import msgspec

from postproc.correction.keywords import Tally
from postproc.correction.lattice import Edge, Glyph
from postproc.correction.search import Site
from postproc.document import Line
from postproc.legacy import drafts as old_drafts
from spotter.boxes import Box
from spotter.glyphs.type_style import TypeStyle
from spotter.images.sizes import Geometry
from spotter.tables import Grid

VERSION = 2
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
    """A `Link` to the next line."""
    table: int | None = None
    style: TypeStyle = TypeStyle()

    def placed(self, line: Line) -> Line:
        """Return the line with what the layout knows of it."""
        return replace(
            line,
            vertical=self.vertical,
            ends_paragraph=self.ends_paragraph,
            block=self.block,
            table=self.table,
            baseline=self.style.baseline,
            type_size=self.style.size,
            stroke_weight=self.style.stroke_weight,
        )


class Draft(NamedTuple):
    """It is stored as an array, and so are the tuples in it: a new field goes last, and has a default."""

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
    tables: tuple[Grid, ...] = ()
    figures: tuple[Box, ...] = ()

    def offer(self, slot: int, char: str) -> Edge | None:
        """Return the edge that reads a slot as a keyword's character, with the glyph model's opinion of it."""
        if (glyph := self.glyphs[slot]) is None:
            return None
        seen = (rival.probability for rival in glyph.candidates if rival.text == char and rival.source == "glyph")
        return Edge(slot, slot + 1, char, {"keyword_glyph": math.log(max(seen, default=0) + _UNLISTED)}, (glyph,))


class _Summary(msgspec.Struct):
    """All that the document's keywords need."""

    version: int
    lang: str | None
    tally: Tally


def dump_draft(draft: Draft) -> bytes:
    """Return the summary as a line of JSON, and then the rest as compressed MessagePack."""
    summary = msgspec.json.encode(_Summary(VERSION, draft.lang, draft.tally), enc_hook=_plain_number)
    rest = msgspec.msgpack.encode(draft._replace(tally={}), enc_hook=_plain_number)
    return summary + b"\n" + zlib.compress(rest, level=1)


def load_summary(data: bytes) -> tuple[str | None, Tally]:
    """Return a dumped draft's language and keyword tally."""
    first_line = data.partition(b"\n")[0]
    if old_drafts.is_unversioned(data):
        summary = msgspec.convert(old_drafts.summary_fields(first_line), _Summary)
    else:
        summary = msgspec.json.decode(first_line, type=_Summary)
    if summary.version > VERSION:
        raise ValueError(f"the draft's format version {summary.version} is unknown to this release")
    return summary.lang, summary.tally


def load_draft(data: bytes) -> Draft:
    """Damage raises a ValueError, or in an old draft a TypeError or LookupError."""
    (_, tally), rest = load_summary(data), data.partition(b"\n")[2]
    if old_drafts.is_unversioned(data):
        return msgspec.convert(old_drafts.draft_fields(rest), Draft, strict=False)._replace(tally=tally)
    try:
        return msgspec.msgpack.decode(zlib.decompress(rest), type=Draft, strict=False)._replace(tally=tally)
    except zlib.error as error:
        raise ValueError(f"the draft is damaged: {error}") from None


def _plain_number(number: Any) -> object:
    """msgspec does not know NumPy's scalars."""
    return number.item()
