"""All that the `auto` method needs of a page: each segment's likely characters and its box."""

from __future__ import annotations

import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from spotter.boxes import Box
from spotter.hits import Match, Place, line_boxes

NO_GLYPH = "\0"
"""Stands among a segment's characters for the chance that it is a speck."""

Pattern = list[Mapping[str, float]]
"""For each character of a keyword, the classes that count as it, with their weights."""

_MOST_SPECKS = 2
"""So many segments within a word may be passed over as specks."""
_PLACE_NUMBERS = 5


class _Ending(NamedTuple):
    score: float
    last_segment: int


@dataclass(frozen=True)
class PageIndex:
    letters: str
    """The characters of segment 0, then of segment 1, and so on in reading order."""
    probabilities: NDArray[np.float16]
    starts: NDArray[np.int32]
    """Where each segment's letters start, and where the last one's end."""
    places: NDArray[np.int32]
    """For each segment: its line, and its box."""

    def dumps(self) -> bytes:
        """Compress, in order: the numbers of segments and of letters, starts, places, probabilities and letters."""
        arrays: list[NDArray[Any]] = [np.array([len(self.places), len(self.letters)]), self.starts, self.places]
        integers = b"".join(array.astype("<i4").tobytes() for array in arrays)
        return zlib.compress(integers + self.probabilities.astype("<f2").tobytes() + self.letters.encode())

    @classmethod
    def loads(cls, data: bytes) -> PageIndex:
        packed = zlib.decompress(data)
        segment_count, letter_count = np.frombuffer(packed, "<i4", 2).tolist()
        integers = np.frombuffer(packed, "<i4", 2 + segment_count + 1 + _PLACE_NUMBERS * segment_count)
        starts, places = integers[2 : segment_count + 3], integers[segment_count + 3 :]
        probabilities = np.frombuffer(packed, "<f2", letter_count, integers.nbytes)
        letters = packed[integers.nbytes + probabilities.nbytes :].decode()
        return cls(letters, probabilities, starts, places.reshape(segment_count, _PLACE_NUMBERS))

    def search(self, patterns: Mapping[str, Pattern], threshold: float) -> list[Match]:
        """Return the matches in reading order. One word's matches never overlap."""
        found = []
        for word, pattern in patterns.items():
            first_free = 0
            for first in sorted({segment for char in pattern[0] for segment in self._segments_with(char)}):
                score, last = self._follow(pattern, first, 1.0, threshold, _MOST_SPECKS)
                if first >= first_free and score >= threshold and score > 0:
                    places = (Place(line, Box(*box)) for line, *box in self.places[first : last + 1].tolist())
                    found.append((first, Match(word, line_boxes(places), score)))
                    first_free = last + 1
        return [match for _, match in sorted(found)]

    def _segments_with(self, char: str) -> Iterator[int]:
        position = self.letters.find(char)
        while position >= 0:
            yield int(self.starts.searchsorted(position, "right")) - 1
            position = self.letters.find(char, position + 1)

    def _probability(self, segment: int, classes: Mapping[str, float]) -> float:
        start, end = self.starts[segment : segment + 2].tolist()
        places = ((self.letters.find(char, start, end), weight) for char, weight in classes.items())
        return min(1.0, sum(weight * float(self.probabilities[place]) for place, weight in places if place >= 0))

    def _follow(self, pattern: Pattern, segment: int, score: float, threshold: float, specks: int) -> _Ending:
        """Match the pattern from the segment on, passing over at most so many specks. `score` is the word's so far."""
        score *= self._probability(segment, pattern[0])
        if len(pattern) == 1:
            return _Ending(score, segment)
        best = _Ending(0.0, segment)
        for skipped, following in enumerate(range(segment + 1, min(segment + 2 + specks, len(self.places)))):
            if score < threshold or not score:
                break
            best = max(best, self._follow(pattern[1:], following, score, threshold, specks - skipped))
            score *= self._probability(following, {NO_GLYPH: 1})
        return best
