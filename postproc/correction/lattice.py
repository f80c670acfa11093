"""The lattice that every kind of input becomes: a first guess, and edges that offer other readings."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import NamedTuple

from postproc.document import Candidate
from spotter.boxes import Box

WEIGHTS_FILE = Path(__file__).with_name("weights.json")

Features = dict[str, float]
"""Measurements by name. The part of a name before its first underscore is the kind of evidence."""

SIGNS = ("glyph", "sound", "cut", "tesseract", "agreed", "letter", "latin")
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
    """Part of Tesseract's own reading, which is never pruned."""


@dataclass(frozen=True)
class Lattice:
    base: str
    """The first guess: folded, one character a slot, without spaces. A newline ends a paragraph."""
    edges: list[Edge] = field(default_factory=list)


@dataclass(frozen=True)
class Weights:
    """Fitted so that a reading's score is its log probability, up to a constant."""

    values: Mapping[str, float]

    def score(self, features: Mapping[str, float]) -> float:
        return sum([self.values.get(name, 0.0) * value for name, value in features.items()])

    def explain(self, new: Features, old: Features) -> dict[str, float]:
        """Return how much each kind of evidence favours the new reading over the old."""
        kinds: dict[str, float] = {}
        for name, value in combine([new], [old]).items():
            kind = name.partition("_")[0]
            kinds[kind] = kinds.get(kind, 0.0) + self.values.get(name, 0.0) * value
        return {kind: round(value, 2) for kind, value in sorted(kinds.items()) if abs(value) >= 0.005}


@cache
def fitted(name: str) -> Weights:
    """Return a shipped set of weights: `image`, `text`, `spacing`, `confidence` or `niwa`."""
    return Weights(json.loads(WEIGHTS_FILE.read_text(encoding="utf-8"))[name])


def combine(added: Iterable[Features], subtracted: Iterable[Features] = ()) -> Features:
    total: Features = {}
    for sign, group in ((1, added), (-1, subtracted)):
        for features in group:
            for name, value in features.items():
                total[name] = total.get(name, 0.0) + sign * value
    return total


def clusters(edges: list[Edge], reach: int = 0) -> Iterator[tuple[int, int, list[Edge]]]:
    """Yield the start, end and edges of each stretch whose edges overlap, or lie within reach."""
    group: list[Edge] = []
    end = 0
    for edge in sorted(edges, key=lambda edge: edge.start):
        if group and edge.start >= end + reach:
            yield group[0].start, end, group
            group = []
        group.append(edge)
        end = max(end, edge.end)
    if group:
        yield group[0].start, end, group


def spell(base: str, start: int, end: int, path: Iterable[Edge]) -> str:
    """Return the text of the slots, with the path's edges in place of the first guess."""
    parts = []
    for edge in path:
        parts += [base[start : edge.start], edge.text]
        start = edge.end
    return "".join(parts) + base[start:end]
