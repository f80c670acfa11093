"""The character candidates that Niwa's method starts from: a first guess, and edges that offer other readings.

A slot is one character of the first guess. An edge's features stand for the paper's "reliability evaluation".
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from postproc.correction.weights import Features
from postproc.document import Candidate
from spotter.boxes import Box

SIGNS = ("glyph", "sound", "cut", "tesseract", "agreed", "letter", "latin", "unheard", "strangeness", "ink_beside")
"""The meaning of `Glyph.signs`."""


class Glyph(NamedTuple):
    """What the image says about one character of a reading."""

    box: Box
    space: float
    """Log odds of a space before it."""
    tesseract_space: int
    """1 if Tesseract has a space before it, -1 if it has none, and 0 if it did not read it."""
    wide: float
    """Log odds that it is printed full width."""
    gap_em: float
    """The blank before it, beyond what is usual on its line."""
    signs: tuple[float, ...]
    """Measurements that its confidence is calibrated from."""
    candidates: tuple[Candidate, ...]


class Edge(NamedTuple):
    """Reads the slots from `start` to `end` as `text`. Features count against the first guess there."""

    start: int
    end: int
    text: str
    features: Features
    glyphs: tuple[Glyph, ...] = ()
    incumbent: bool = False
    """Part of Tesseract's reading, which is never pruned."""


@dataclass(frozen=True)
class Lattice:
    base: str
    """The first guess: folded, one character a slot, without spaces. A newline ends a paragraph."""
    edges: list[Edge] = field(default_factory=list)


class Cluster(NamedTuple):
    """Edges that must be decided together, and the slots that they span."""

    start: int
    end: int
    edges: list[Edge]


def clusters(edges: Iterable[Edge], reach: int = 0) -> Iterator[Cluster]:
    """Group the edges that overlap, or that have fewer than `reach` slots between them."""
    group: list[Edge] = []
    end = 0
    for edge in sorted(edges, key=lambda edge: edge.start):
        if group and edge.start >= end + reach:
            yield Cluster(group[0].start, end, group)
            group = []
        group.append(edge)
        end = max(end, edge.end)
    if group:
        yield Cluster(group[0].start, end, group)


def spell(base: str, start: int, end: int, path: Iterable[Edge]) -> str:
    """Return the text of the slots, with the path's edges in place of the first guess."""
    parts = []
    for edge in path:
        parts += [base[start : edge.start], edge.text]
        start = edge.end
    return "".join(parts) + base[start:end]
