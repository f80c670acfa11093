"""What a search asks for, and what it finds."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from dictionaries.errors import UsageError
from dictionaries.limits import MAX_KEYWORD_CHARACTERS
from dictionaries.user.terms import searchable
from spotter.boxes import Box, union

METHODS = ("auto", "confusion", "whd", "hmm")


@dataclass(frozen=True)
class Hit:
    file: str
    page: int
    """Counted from 1."""
    keyword: str
    boxes: tuple[Box, ...]
    """One for each line that the word stands on."""
    score: float
    """From 0 to 1, on the method's own scale."""
    method: str


class Match(NamedTuple):
    """A hit as a matcher reports it, for the searchable form of a keyword."""

    word: str
    boxes: tuple[Box, ...]
    score: float


@dataclass(frozen=True)
class Query:
    keywords: tuple[str, ...]
    method: str = "auto"
    threshold: float | None = None
    """None is the method's own."""
    fonts: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise UsageError(f"unknown method {self.method!r}: choose one of {', '.join(METHODS)}")
        if self.threshold is not None and not 0 <= self.threshold <= 1:
            raise UsageError(f"the threshold must be from 0 to 1, not {self.threshold}")
        if not self.keywords or not all(self.words):
            raise UsageError("give at least one keyword, and no empty one")
        if len(longest := max(self.words, key=len)) > MAX_KEYWORD_CHARACTERS:
            raise UsageError(f"the keyword {longest[:12]}… is over the limit of {MAX_KEYWORD_CHARACTERS} characters")

    @property
    def words(self) -> tuple[str, ...]:
        """The keywords as they are searched: folded, without spaces, each once."""
        return tuple(dict.fromkeys(map(searchable, self.keywords)))

    def hits(self, matches: Iterable[Match], file: str, page_index: int) -> list[Hit]:
        found = list(matches)
        spelled = {searchable(keyword): keyword for keyword in reversed(self.keywords)} if found else {}
        return [
            Hit(file, page_index + 1, spelled[word], boxes, round(score, 4), self.method)
            for word, boxes, score in found
        ]


class Place(NamedTuple):
    """Where a character stands."""

    line: int
    box: Box


def line_boxes(places: Iterable[Place]) -> tuple[Box, ...]:
    """Join the boxes of a word's characters into one for each line."""
    by_line: dict[int, list[Box]] = {}
    for line, box in places:
        by_line.setdefault(line, []).append(box)
    return tuple(whole for boxes in by_line.values() if (whole := union(boxes)))
