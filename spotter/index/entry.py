"""All that the `auto` method needs of a page: each cell's likely characters and its box."""

from __future__ import annotations

import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spotter.boxes import Box
from spotter.hits import Match, line_boxes

NO_GLYPH = "\0"
"""Stands among a cell's characters for the chance that it is a speck."""

Pattern = list[Mapping[str, float]]
"""For each character of a keyword, the classes that count as it, with their weights."""

_MOST_SKIPPED = 2


@dataclass(frozen=True)
class PageIndex:
    letters: str
    """The characters of cell 0, then of cell 1, and so on in reading order."""
    probabilities: NDArray[np.float16]
    starts: NDArray[np.int32]
    """Where each cell's letters start, and where the last one's end."""
    places: NDArray[np.int32]
    """For each cell: its line, and its box."""

    def dumps(self) -> bytes:
        arrays: list[NDArray[Any]] = [np.array([len(self.places), len(self.letters)], "<i4"), self.starts, self.places]
        packed = (
            b"".join(array.astype("<i4").tobytes() for array in arrays) + self.probabilities.astype("<f2").tobytes()
        )
        return zlib.compress(packed + self.letters.encode())

    @classmethod
    def loads(cls, data: bytes) -> PageIndex:
        packed = zlib.decompress(data)
        cells, count = np.frombuffer(packed, "<i4", 2).tolist()
        numbers = np.frombuffer(packed, "<i4", 6 * cells + 1, 8)
        probabilities = np.frombuffer(packed, "<f2", count, 8 + numbers.nbytes)
        letters = packed[8 + numbers.nbytes + probabilities.nbytes :].decode()
        return cls(letters, probabilities, numbers[: cells + 1], numbers[cells + 1 :].reshape(cells, 5))

    def search(self, patterns: Mapping[str, Pattern], threshold: float) -> list[Match]:
        """Return the matches in reading order. One word's matches never overlap."""
        found = []
        for word, pattern in patterns.items():
            free = 0
            for first in sorted({cell for char in pattern[0] for cell in self._cells_with(char)}):
                score, last = self._follow(pattern, first, 1.0, threshold, 0)
                if first >= free and score >= threshold and score > 0:
                    rows = self.places[first : last + 1].tolist()
                    found.append((first, Match(word, line_boxes((line, Box(*box)) for line, *box in rows), score)))
                    free = last + 1
        return [match for _, match in sorted(found)]

    def _cells_with(self, char: str) -> Iterator[int]:
        position = self.letters.find(char)
        while position >= 0:
            yield int(self.starts.searchsorted(position, "right")) - 1
            position = self.letters.find(char, position + 1)

    def _probability(self, cell: int, classes: Mapping[str, float]) -> float:
        start, end = self.starts[cell : cell + 2].tolist()
        places = ((self.letters.find(char, start, end), weight) for char, weight in classes.items())
        return min(1.0, sum(weight * float(self.probabilities[place]) for place, weight in places if place >= 0))

    def _follow(self, pattern: Pattern, cell: int, score: float, threshold: float, skipped: int) -> tuple[float, int]:
        """Return the best score of the pattern from the cell on, and its last cell."""
        score *= self._probability(cell, pattern[0]) if cell < len(self.places) else 0
        if len(pattern) == 1 or score < threshold or not score:
            return score * (len(pattern) == 1), cell
        best = (0.0, cell)
        for extra in range(_MOST_SKIPPED - skipped + 1):
            cell += 1
            if cell >= len(self.places) or not score:
                break
            best = max(best, self._follow(pattern[1:], cell, score, threshold, skipped + extra))
            score *= self._probability(cell, {NO_GLYPH: 1})
        return best
