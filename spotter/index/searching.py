"""Finds words in a page's entry."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from spotter.index.entry import NO_GLYPH, PageIndex

Pattern = list[Mapping[str, float]]
"""For each character of a keyword, the classes that count as it, with their weights."""

_MOST_SPECKS = 2
"""So many segments within a word may be passed over as specks."""
_WIDEST_NAME_GAP = 4.0
"""In characters."""


class Occurrence(NamedTuple):
    segments: tuple[int, ...]
    """One for each character."""
    spelling: str
    """Its pattern's key."""
    score: float


def occurrences(page: PageIndex, patterns: Mapping[str, Pattern], threshold: float) -> list[Occurrence]:
    """Return them in reading order. One word's occurrences never overlap."""
    found, present = [], set(page.letters)
    for spelling, pattern in patterns.items():
        if any(map(present.isdisjoint, pattern)):
            continue
        taken: set[int] = set()
        for first in sorted({segment for char in pattern[0] for segment in page.segments_with(char)}):
            score, segments = _follow(page, pattern, first, 1.0, threshold, _MOST_SPECKS)
            if score >= threshold and score > 0 and taken.isdisjoint(segments):
                found.append(Occurrence(segments, spelling, score))
                taken.update(segments)
    return sorted(found, key=lambda occurrence: (occurrence.segments[0], occurrence.spelling))


def _probability(page: PageIndex, segment: int, classes: Mapping[str, float]) -> float:
    readings = page.readings(segment)
    return min(1.0, sum([classes[char] * share for char, share in readings.items() if char in classes]))


def _follow(
    page: PageIndex, pattern: Pattern, segment: int, score: float, threshold: float, specks: int
) -> tuple[float, tuple[int, ...]]:
    """Match the pattern from the segment on, passing over at most so many specks. `score` is the word's so far."""
    score *= _probability(page, segment, pattern[0])
    if len(pattern) == 1 or score < threshold or not score:
        return score * (len(pattern) == 1), (segment,)
    best, rest = max(
        (
            _follow(page, pattern[1:], following, score * share, threshold, specks - skipped)
            for following, share, skipped in _successors(page, segment, specks)
        ),
        default=(0.0, ()),
    )
    return best, (segment, *rest)


def _successors(page: PageIndex, segment: int, specks: int) -> Iterator[tuple[int, float, int]]:
    """Yield each segment that may come next, the probability that those between are specks, and their number."""
    share = 1.0
    for skipped, following in enumerate(range(segment + 1, min(segment + 2 + specks, len(page.places)))):
        yield following, share, skipped
        if not (share := share * page.readings(following).get(NO_GLYPH, 0)):
            break
    if (beside := _across_gap(page, segment)) not in (None, segment + 1):
        yield beside, 1.0, 0


def _across_gap(page: PageIndex, segment: int) -> int | None:
    """If the segment ends a line as short as a surname, return the start of the line close beside it.

    In a list of names the gaps stand below each other, and the reading order may take the two sides for columns.
    """
    if segment not in page.short_line_ends:
        return None
    number = page.line_of(segment)
    boxes, middles = page.line_boxes, (page.line_boxes[:, :2] + page.line_boxes[:, 2:]) / 2
    along = int(page.is_vertical(number))
    start, end = boxes[number, [1 - along, 3 - along]]
    gaps = (boxes[:, along] - boxes[number, along + 2]) / max(1, end - start)
    in_line = (middles[:, 1 - along] > start) & (middles[:, 1 - along] < end)
    near = np.flatnonzero(in_line & (gaps >= 0) & (gaps < _WIDEST_NAME_GAP))
    return page.line(near[gaps[near].argmin()])[0] if len(near) else None
