"""The result of reading or correcting: Document > Page > Line > Character, and the blocks made of them, all frozen."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from importlib import import_module
from typing import Literal

from dictionaries.language.scripts import fold
from spotter.boxes import Box
from spotter.tables import Grid

Role = Literal[
    "paragraph", "heading", "list_item", "caption", "footnote", "table", "figure", "header", "footer", "page_number"
]
MARGIN_ROLES: frozenset[Role] = frozenset(("header", "footer", "page_number"))
"""What is printed on a page and is no part of the document's text."""

_OVERRULED_WEIGHT = 0.01
"""What a rival from a single source counts for, beside one that all the evidence supports. A round guess."""
_LEAST_PROBABILITY = 1e-4
"""Probabilities are stored to four places, so one that was rounded to 0 may have been nearly this."""


@dataclass(frozen=True, slots=True)
class Candidate:
    """One reading of a character."""

    text: str
    probability: float
    source: str
    """`tesseract`, `glyph`, `lattice` (all evidence together) or `file`."""


@dataclass(frozen=True, slots=True)
class Character:
    """One code point. Spaces are characters too."""

    text: str
    box: Box | None = None
    confidence: float | None = None
    """The probability that the character is right, where it is known."""
    candidates: tuple[Candidate, ...] = ()

    def __post_init__(self) -> None:
        if len(self.text) != 1:
            raise ValueError(f"a character is one code point, not {self.text!r}")

    def best_readings(self, limit: int = 10) -> list[Candidate]:
        """Return the character itself, then its rivals from every source, each once and likeliest first."""
        confidence = 1.0 if self.confidence is None else self.confidence
        rivals: dict[str, Candidate] = {}
        # Where several sources name a rival, the lattice's figure counts, or else the highest.
        for candidate in sorted(self.candidates, key=lambda each: (each.source != "lattice", -each.probability)):
            if fold(candidate.text) != fold(self.text):
                rivals.setdefault(fold(candidate.text), candidate)
        # The rivals share what doubt there is.
        weights = [
            (rival.probability + _LEAST_PROBABILITY) * (1 if rival.source == "lattice" else _OVERRULED_WEIGHT)
            for rival in rivals.values()
        ]
        weighed = [
            replace(rival, probability=round((1 - confidence) * weight / sum(weights), 6))
            for rival, weight in zip(rivals.values(), weights, strict=True)
        ]
        weighed.sort(key=lambda rival: -rival.probability)
        return [Candidate(self.text, confidence, "lattice"), *weighed][:limit]


@dataclass(frozen=True)
class Correction:
    """`old` in the first reading became `new`, which stands at index `start` of the line's text."""

    start: int
    old: str
    new: str
    reason: str
    confidence: float
    evidence: Mapping[str, float] = field(default_factory=dict)
    """How much each kind of evidence favours the new text over the old, in weighted nats."""

    @property
    def end(self) -> int:
        return self.start + len(self.new)


@dataclass(frozen=True)
class Line:
    """A printed line or column. Its corrections are in order, and do not overlap."""

    characters: tuple[Character, ...]
    box: Box | None = None
    vertical: bool = False
    ends_paragraph: bool = False
    corrections: tuple[Correction, ...] = ()
    block: int | None = None
    """Lines of one column, table or caption share a number. None where the layout is not known."""
    role: Role | None = None
    """None where the document's structure has not been looked for. `figure` is for the labels in a figure."""
    level: int | None = None
    """Of a heading, from 1 to 6."""
    starts_block: bool | None = None
    """False if the line goes on with the last paragraph, heading or table, which may stand on the page before."""
    table: int | None = None
    """The place of its table in `Page.tables`. Each character belongs to the cell that is nearest to its box."""
    baseline: tuple[tuple[int, int], ...] = ()
    """(x, y) points in the direction of reading, along the foot of a line or the middle of a column."""
    type_size: float | None = None
    """The height of a full character's ink, in pixels."""
    stroke_weight: float | None = None
    """The mean width of the strokes, as a share of `type_size`."""

    def __post_init__(self) -> None:
        position = 0
        for change in self.corrections:
            if not position <= change.start <= len(self.text) or self.text[change.start : change.end] != change.new:
                raise ValueError(f"the correction to {change.new!r} at {change.start} does not fit its line")
            position = change.end

    @cached_property
    def text(self) -> str:
        return "".join([character.text for character in self.characters])

    @property
    def original(self) -> str:
        """The text before correction."""
        parts, position = [], 0
        for change in self.corrections:
            parts += [self.text[position : change.start], change.old]
            position = change.end
        return "".join(parts) + self.text[position:]


@dataclass(frozen=True)
class Page:
    lines: tuple[Line, ...]
    width: int = 0
    """In pixels; 0 for plain text."""
    height: int = 0
    dpi: float | None = None
    rotation: int = 0
    """Degrees clockwise by which the text is turned in the image. Boxes refer to the image as it is."""
    unread: tuple[Box, ...] = ()
    """Areas that look like text and could not be read."""
    warnings: tuple[str, ...] = ()
    """What speaks against the page as a whole, such as a wrong language."""
    tables: tuple[Grid, ...] = ()
    """Where the cells lie. Their text is in the lines, and `Document.blocks` puts the two together."""
    figures: tuple[Box, ...] = ()
    """Pictures and charts."""
    image: str | None = None
    """The file that the page was read from."""
    image_page: int = 0
    """The page's place in that file, from 0."""

    @property
    def text(self) -> str:
        return "".join(line.text + "\n" for line in self.lines)


@dataclass(frozen=True)
class Cell:
    """A cell of a table. Rows and columns count from 0."""

    text: str
    row: int
    column: int
    row_span: int = 1
    column_span: int = 1
    box: Box | None = None
    confidence: float | None = None
    """That of its most doubtful character. None for an empty cell, or where it is not known."""
    page: int = 0
    """The place of its page in `Document.pages`."""


@dataclass(frozen=True)
class Table:
    rows: tuple[tuple[Cell, ...], ...]
    """The cells that start in each row, the empty ones too."""
    header_rows: int = 0

    @property
    def cells(self) -> Iterator[Cell]:
        return (cell for row in self.rows for cell in row)

    @property
    def column_count(self) -> int:
        return max((cell.column + cell.column_span for cell in self.cells), default=0)

    @property
    def texts(self) -> list[list[str]]:
        """Rows of equal length. A merged cell's text stands in its first place, and its other places are empty."""
        column_count = self.column_count
        texts = [[""] * column_count for _ in self.rows]
        for cell in self.cells:
            texts[cell.row][cell.column] = cell.text
        return texts


@dataclass(frozen=True)
class Block:
    """A whole paragraph, heading, table or the like, even where it runs over several columns or pages."""

    role: Role
    text: str
    """One line, except for a program listing. A table has a line for each row, with tabs between the cells."""
    page: int = 0
    """The place in `Document.pages` of the page on which it starts."""
    box: Box | None = None
    """Around its part on that page."""
    level: int | None = None
    """Of a heading."""
    table: Table | None = None


@dataclass(frozen=True)
class Keyword:
    """A word that is commoner in the document than in general."""

    word: str
    score: float
    count: int


@dataclass(frozen=True)
class Document:
    pages: tuple[Page, ...]
    lang: str | None = None
    """None if no language was given and there is no text to tell it from."""
    source: str = ""
    keywords: tuple[Keyword, ...] = ()
    software: tuple[str, ...] = ()
    """The programs that produced the text, with their versions."""

    @property
    def text(self) -> str:
        """A newline ends each line, and a form feed parts the pages."""
        return "\f".join(page.text for page in self.pages)

    @property
    def lines(self) -> Iterator[Line]:
        return (line for page in self.pages for line in page.lines)

    @property
    def corrections(self) -> tuple[Correction, ...]:
        return tuple(change for line in self.lines for change in line.corrections)

    @cached_property
    def blocks(self) -> tuple[Block, ...]:
        """The headings, paragraphs, tables and the rest, in reading order."""
        # By name, since that package is built on this module, and loads the language's data.
        return tuple(import_module("postproc.structure.blocks").blocks(self.pages, self.lang))


_shared_character = cache(Character)


def plain_characters(text: str) -> tuple[Character, ...]:
    """Return characters with no box or candidates. They are shared, so long texts stay small."""
    return tuple(map(_shared_character, text))
