"""What a search asks for, and what it finds."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from dictionaries.errors import UsageError
from dictionaries.language.character_forms import word_forms
from dictionaries.language.profiles import Profile
from dictionaries.limits import MAX_KEYWORD_CHARACTERS
from dictionaries.user.terms import searchable
from spotter.boxes import Box, union

METHODS = ("auto", "confusion", "whd", "hmm")
_INVISIBLE = re.compile("[\u200b-\u200d\u2060\ufe00-\ufe0f\ufeff\U000e0100-\U000e01ef]")
"""Variation selectors and spaces without width, which names from registers and web pages carry."""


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
    printed: str = ""
    """The form that stands on the page, such as 廣瀨 for 広瀬, without spaces."""
    next_page_boxes: tuple[Box, ...] = ()
    """The rest of a word that continues on the next page."""


class Context(NamedTuple):
    """The text around a hit."""

    before: str = ""
    after: str = ""


class Match(NamedTuple):
    """A hit as a matcher reports it, for the searchable form of a keyword."""

    word: str
    boxes: tuple[Box, ...]
    score: float
    printed: str = ""
    """Empty for the word itself."""
    next_page_boxes: tuple[Box, ...] = ()


def search_form(keyword: str) -> str:
    """Return the keyword as it is searched: in one width, and without spaces."""
    return searchable(_INVISIBLE.sub("", keyword))


@dataclass(frozen=True)
class Query:
    keywords: tuple[str, ...]
    method: str = "auto"
    threshold: float | None = None
    """None is the method's own."""
    fonts: tuple[str, ...] = ()
    exact: bool = False
    """Whether other forms of the keywords' characters are left out."""

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise UsageError(f"unknown method {self.method!r}: choose one of {', '.join(METHODS)}")
        if self.threshold is not None and not 0 <= self.threshold <= 1:
            raise UsageError(f"the threshold must be from 0 to 1, not {self.threshold}")
        if not self.keywords or not all(self.words):
            raise UsageError("give at least one keyword, and no empty one")
        if len(longest := max(self.words, key=len)) > MAX_KEYWORD_CHARACTERS:
            raise UsageError(f"the keyword {longest[:12]}… is over the limit of {MAX_KEYWORD_CHARACTERS} characters")

    @cached_property
    def words(self) -> tuple[str, ...]:
        """The keywords as they are searched, each once."""
        return tuple(dict.fromkeys(map(search_form, self.keywords)))

    def forms(self, word: str, profile: Profile | None) -> list[str]:
        """Return for each character of the word the characters that count as it, itself first."""
        return list(word) if self.exact else word_forms(word, profile)

    def hits(self, matches: Iterable[Match], file: str, page_index: int) -> list[Hit]:
        return [
            Hit(file, page_index + 1, self._keywords[word], boxes, round(score, 4), self.method, printed or word, rest)
            for word, boxes, score, printed, rest in matches
        ]

    @cached_property
    def _keywords(self) -> dict[str, str]:
        return {search_form(keyword): keyword for keyword in reversed(self.keywords)}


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
