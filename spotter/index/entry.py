"""All that the `auto` method needs of a page: each segment's likely characters and its box."""

from __future__ import annotations

import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spotter.arrays import Indices, Numbers
from spotter.boxes import Box
from spotter.hits import Place, line_boxes

NO_GLYPH = "\0"
"""Stands among a segment's characters for the chance that it is a speck."""

_SURELY_A_SPECK = 0.9
"""Below this it is mostly a rare sign, which the n-gram model would rather do without."""
_PLACE_NUMBERS = 5
_SHORT_LINE = 4
"""In segments. Hardly a surname is longer."""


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

    @classmethod
    def of(cls, segments: Sequence[Mapping[str, float]], places: Sequence[Sequence[int]]) -> PageIndex:
        """Make an entry from each segment's characters with their probabilities, and its line and box."""
        return cls(
            "".join(char for readings in segments for char in readings),
            np.array([probability for readings in segments for probability in readings.values()], np.float16),
            np.cumsum([0, *map(len, segments)], dtype=np.int32),
            np.array(places, np.int32).reshape(-1, _PLACE_NUMBERS),
        )

    def readings(self, segment: int) -> dict[str, float]:
        start, end = self.starts[segment : segment + 2].tolist()
        return dict(zip(self.letters[start:end], self.probabilities[start:end].tolist(), strict=True))

    def best_reading(self, segment: int) -> str:
        """Return the segment's likeliest character, or nothing if it is all but surely a speck."""
        readings = self.readings(segment)
        if readings.pop(NO_GLYPH, 0) > _SURELY_A_SPECK:
            return ""
        return max(readings, key=readings.__getitem__, default="")

    def letters_of(self, firsts: Indices, ends: Indices) -> str:
        """Return all readings of the segments from each first one up to its end."""
        limits = (self.starts[segments.clip(0, len(self.places))].tolist() for segments in (firsts, ends))
        return "".join(self.letters[start:end] for start, end in zip(*limits, strict=True))

    def segments_with(self, char: str) -> Iterator[int]:
        position = self.letters.find(char)
        while position >= 0:
            yield int(self.starts.searchsorted(position, "right")) - 1
            position = self.letters.find(char, position + 1)

    def boxes(self, segments: Iterable[int]) -> tuple[Box, ...]:
        """Return one box for each line that the segments stand on."""
        return line_boxes(Place(line, Box(*box)) for line, *box in self.places[list(segments)].tolist())

    @cached_property
    def line_starts(self) -> Indices:
        """Each line's first segment, and the end of the last line."""
        lines = np.concatenate([[-1], self.places[:, 0], [-1]])
        return np.flatnonzero(lines[1:] != lines[:-1])

    @cached_property
    def line_boxes(self) -> Numbers:
        """Each line's left, top, right and bottom."""
        firsts = self.line_starts[:-1]
        return np.hstack(
            [np.minimum.reduceat(self.places[:, 1:3], firsts), np.maximum.reduceat(self.places[:, 3:], firsts)]
        )

    @cached_property
    def short_line_ends(self) -> set[int]:
        """The last segments of the lines that are as short as a part of a name."""
        return set((self.line_starts[1:][np.diff(self.line_starts) <= _SHORT_LINE] - 1).tolist())

    def line_of(self, segment: int) -> int:
        return int(self.line_starts.searchsorted(segment, "right")) - 1

    def line(self, number: int) -> range:
        """Return the line's segments."""
        return range(*self.line_starts[number : number + 2].tolist())

    def is_vertical(self, number: int | None = None) -> bool:
        """Whether the line is a column. For a single character, or without a line, the page's text decides."""
        sizes = self.line_boxes[:, 2:] - self.line_boxes[:, :2]
        width, height = sizes.sum(axis=0) if number is None or len(self.line(number)) < 2 else sizes[number]
        return bool(height > width)
