"""A user's dictionary in use: where its terms stand in a text, and where they nearly do."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import Hamming, Indel, Prefix

from dictionaries.language.scripts import compose, fold

_SHORTEST_NEAR_MISS = 3
"""One character of a shorter term says too little of the other."""
_TWO_ERRORS_FROM = 7
"""Terms this long may be found with two characters misread."""
_SHORTEST_WITH_A_LOSS, _TWO_LOST_FROM = 5, 8
"""Terms this long may be found without one of their inner characters, or two that touch."""
_MOST_COVERED = 6
"""A longer term is no stronger evidence for a reading."""
_ANY = "\0"
"""Stands in an anchor for the character between its two."""


class Entry(NamedTuple):
    term: str
    frequency: float | None = None
    part_of_speech: str = ""


class NearMiss(NamedTuple):
    start: int
    term: str
    differences: tuple[tuple[int, str], ...]
    """Each index in the text that differs, with the term's character."""


class Shortened(NamedTuple):
    """From `start` on, the text has the term without its characters from `gap_start` to `gap_end`."""

    start: int
    term: str
    gap_start: int
    gap_end: int


def searchable(term: str) -> str:
    """Return the form in which the lattice holds a term."""
    return "".join(fold(compose(term)).split())


@dataclass(frozen=True, eq=False)
class UserDictionary:
    """Terms to protect and restore, replacements to make, and confusions learned from the user's pages."""

    entries: tuple[Entry, ...] = ()
    replacements: Mapping[str, str] = field(default_factory=dict)
    confusions: Mapping[tuple[str, str], float] = field(default_factory=dict)
    """For a character as read and as printed, the share of its readings that were this mistake."""

    def __bool__(self) -> bool:
        return bool(self.entries or self.replacements or self.confusions)

    @classmethod
    def merge(cls, parts: Iterable[UserDictionary]) -> UserDictionary:
        """Join dictionaries. Where they disagree, the later one holds."""
        present = [part for part in parts if part]
        if len(present) == 1:
            return present[0]
        return cls(
            tuple({entry.term: entry for part in present for entry in part.entries}.values()),
            {wrong: right for part in present for wrong, right in part.replacements.items()},
            {pair: share for part in present for pair, share in part.confusions.items()},
        )

    @cached_property
    def digest(self) -> str:
        content = [self.entries, sorted(self.replacements.items()), sorted(self.confusions.items())]
        return hashlib.sha256(json.dumps(content).encode()).hexdigest()

    @cached_property
    def frequencies(self) -> dict[str, float]:
        """The searchable form of every term, with its frequency; 1 where none was given."""
        entries = [*map(Entry, self.replacements.values()), *self.entries]
        return {form: entry.frequency or 1.0 for entry in entries if (form := searchable(entry.term))}

    @cached_property
    def _lengths(self) -> dict[str, list[int]]:
        """The lengths of the terms that start with each two characters, longest first."""
        lengths: dict[str, set[int]] = {}
        for term in self.frequencies:
            lengths.setdefault(term[:2], set()).add(len(term))
        return {start: sorted(found, reverse=True) for start, found in lengths.items()}

    @cached_property
    def _anchors(self) -> dict[str, dict[tuple[int, int], list[str]]]:
        """Terms by two characters of theirs, their place and the term's length. A near miss keeps one anchor."""
        anchors: dict[str, dict[tuple[int, int], list[str]]] = {}
        for term in self.frequencies:
            size = len(term)
            if size < _SHORTEST_NEAR_MISS:
                continue
            # One error leaves one end of a term whole, and two leave an end or the middle.
            places = [0, size - 2, *([size // 2 - 1] if size >= _TWO_ERRORS_FROM else [])]
            keys = [(term[place : place + 2], place) for place in places]
            if size == _SHORTEST_NEAR_MISS:  # Its two ends share the middle character.
                keys.append((term[0] + _ANY + term[-1], 0))
            for key, place in keys:
                anchors.setdefault(key, {}).setdefault((place, size), []).append(term)
        return anchors

    def occurrences(self, text: str) -> Iterator[tuple[int, int]]:
        """Yield the start and end of the longest term at each place in a searchable text."""
        lengths, terms = self._lengths, self.frequencies
        for start in range(len(text) if terms else 0):
            for length in (*lengths.get(text[start : start + 2], ()), 1):
                if text[start : start + length] in terms:
                    yield start, min(start + length, len(text))
                    break

    def covered(self, text: str, start: int, end: int) -> float:
        """Return the length, less one and up to a limit, of the longest term that touches the stretch."""
        lengths = [last - first for first, last in self.occurrences(text) if first < end and last > start]
        return float(min(max(lengths, default=1), _MOST_COVERED) - 1)

    def near_misses(self, text: str) -> Iterator[NearMiss]:
        """Yield where a searchable text differs from a term of three or more characters in one, or two."""
        anchors, seen = self._anchors, set()
        for index in range(len(text) - 1 if anchors else 0):
            for key in (text[index : index + 2], text[index] + _ANY + text[index + 2 : index + 3]):
                for (place, size), terms in anchors.get(key, {}).items():
                    start = index - place
                    window = text[max(start, 0) : start + size]
                    if len(window) < size or "\n" in window or window in self.frequencies:
                        continue
                    allowed = 1 + (size >= _TWO_ERRORS_FROM)
                    for term, _, _ in process.extract(
                        window, terms, scorer=Hamming.distance, score_cutoff=allowed, limit=None
                    ):
                        if (start, term) not in seen:
                            seen.add((start, term))
                            wrong = tuple((start + at, char) for at, char in enumerate(term) if window[at] != char)
                            yield NearMiss(start, term, wrong)

    def shortened(self, text: str) -> set[Shortened]:
        """Return where a searchable text has a long term without some inner characters."""
        anchors, found = self._anchors, set()
        for index in range(len(text) - 1 if anchors else 0):
            for (place, size), terms in anchors.get(text[index : index + 2], {}).items():
                if size < _SHORTEST_WITH_A_LOSS or 0 < place < size - 2:
                    continue
                for lost in range(1, 2 + (size >= _TWO_LOST_FROM)):
                    start = index - place + lost if place else index
                    window = text[max(start, 0) : start + size - lost]
                    if len(window) < size - lost or window in self.frequencies:
                        continue
                    for term, _, _ in process.extract(
                        window, terms, scorer=Indel.distance, score_cutoff=lost, limit=None
                    ):
                        gap = int(Prefix.similarity(window, term))
                        if 0 < gap < len(window) and term[gap + lost :] == window[gap:]:
                            found.add(Shortened(start, term, gap, gap + lost))
        return found
