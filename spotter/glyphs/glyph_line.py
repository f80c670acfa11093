"""The glyph model's reading of a strip: segments, their candidates and the best way through them."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from spotter.arrays import Floats, Mask, Numbers, Points
from spotter.glyphs.alphabet import Alphabet, Ranking, strangeness
from spotter.glyphs.cutting import Cuts
from spotter.layout.blocks import Placement
from spotter.layout.strips import Strip
from spotter.layout.tracks import Track

_UNPLACED = Placement()
_LATIN_STRETCH = re.compile("[!-~“”‘’]+")
_LEAST_LATIN_LETTERS = 5
"""Fewer are an abbreviation or a unit inside CJK text."""
_KERNING = 0.35
"""Neighbours may overlap by this share of the narrower, and a pixel."""
_SOUND_WEIGHT, _LEAST_LOG_SOUND, _NAME_WEIGHT = 0.6, -10, 0.5
"""Against the cutter's odds, in a segment's soundness. The lattice weighs them again, with fitted weights."""
_SURE_SOUNDNESS = -0.5
_RIVALS = 6
"""A segment can overlap at most so many of those before it."""
_SEGMENT_BONUS = 3.0
"""Lets doubtful segments onto the best path wherever nothing else claims their place."""


class Span(NamedTuple):
    """A segment's ends, in the strip's columns."""

    start: float
    end: float

    @property
    def width(self) -> float:
        return self.end - self.start

    @property
    def centre(self) -> float:
        return (self.start + self.end) / 2

    @property
    def columns(self) -> slice:
        return slice(max(0, int(self.start)), int(self.end) + 1)


@dataclass(frozen=True)
class GlyphLine:
    strip: Strip
    cuts: Cuts
    vectors: Floats
    ranking: Ranking
    alphabet: Alphabet
    placement: Placement = _UNPLACED

    def follows(self, first: int, second: int) -> bool:
        """Whether the second segment can come after the first; kerning lets glyphs overlap a little."""
        (start, end), (next_start, next_end) = self.spans[first], self.spans[second]
        return first < second and end - next_start < 1 + _KERNING * min(end - start, next_end - next_start)

    @cached_property
    def spans(self) -> list[Span]:
        return list(map(Span._make, self.cuts.spans.tolist()))

    @cached_property
    def soundness(self) -> Floats:
        """Log odds, roughly, that each segment holds exactly one glyph."""
        log_sound = np.maximum(self.ranking.log_sound, _LEAST_LOG_SOUND)
        return np.asarray(self.cuts.odds + _SOUND_WEIGHT * log_sound + _NAME_WEIGHT * self.ranking.log_p[:, 0])

    @cached_property
    def path(self) -> list[int]:
        """The soundest segments that do not overlap, by dynamic programming."""
        totals: list[float] = []  # Of the best path that ends in each segment.
        previous: list[int | None] = []
        leaders: list[int | None] = [None]  # The end of the best path among the first so many segments.
        for segment, gain in enumerate((self.soundness + _SEGMENT_BONUS).tolist()):
            before = leader = leaders[segment]
            if before is not None and not self.follows(before, segment):
                rivals = (other for other in range(max(0, segment - _RIVALS), segment) if self.follows(other, segment))
                far_back = leaders[max(0, segment - _RIVALS)]
                ends = (end for end in (far_back, *rivals) if end is not None and totals[end] > 0)
                before = max(ends, key=totals.__getitem__, default=None)
            totals.append(gain if before is None else gain + totals[before])
            previous.append(before)
            leaders.append(segment if totals[segment] > (0 if leader is None else totals[leader]) else leader)
        found, last = [], leaders[-1]
        while last is not None:
            found.append(last)
            last = previous[last]
        return found[::-1]

    @cached_property
    def sure_path(self) -> list[int]:
        """The segments of the best path that are more likely glyphs than not."""
        is_sure = (self.soundness > _SURE_SOUNDNESS).tolist()
        return [segment for segment in self.path if is_sure[segment]]

    @cached_property
    def text(self) -> str:
        return "".join(self.best_text(segment) for segment in self.sure_path)

    @cached_property
    def legibility(self) -> float:
        """The mean probability of the best path's characters: low for pictures and for turned text."""
        return float(self.ranking.legibility[self.path].mean()) if self.path else 0.0

    @cached_property
    def darkness(self) -> Numbers:
        """Of the darkest ink of each segment on the best path, from 0 to 1."""
        darkest = self.strip.ink.max(axis=0).tolist()
        return np.array([max(darkest[self.spans[segment].columns], default=0) for segment in self.path]) / 255

    @cached_property
    def is_figure(self) -> bool:
        """Whether it is mostly digits and signs."""
        return 2 * sum(map(str.isalpha, self.text)) < len(self.text)

    @cached_property
    def track(self) -> Track:
        """The part of the strip's track on which glyphs stand."""
        ends = np.array([self.spans[self.sure_path[0]].start, self.spans[self.sure_path[-1]].end])
        return self.strip.track.between(*self.strip.distances(ends))

    @cached_property
    def initials(self) -> str:
        """One character for each segment of the best path, for patterns to match."""
        return "".join(self.best_text(segment)[0] for segment in self.path)

    @cached_property
    def latin_segments(self) -> frozenset[int]:
        """The segments of a level line's Latin words and sentences."""
        return frozenset(
            segment
            for match in _LATIN_STRETCH.finditer("" if self.strip.vertical else self.initials)
            if sum(map(str.isalpha, match[0])) >= _LEAST_LATIN_LETTERS
            for segment in self.path[match.start() : match.end()]
        )

    @cached_property
    def strangeness(self) -> Floats:
        """How far each segment is from even its best class, from 0 to 1: high for a glyph that has no class."""
        return strangeness(self.vectors, self.ranking.ids[:, 0])

    @cached_property
    def best_log_ps(self) -> list[float]:
        return list(self.ranking.log_p[:, 0].tolist())

    @cached_property
    def _best_texts(self) -> list[str]:
        return [self.alphabet.texts[index] for index in self.ranking.ids[:, 0].tolist()]

    def best_text(self, segment: int) -> str:
        return self._best_texts[segment]

    def candidates(self, segment: int, least_log_p: float = -12) -> dict[str, float]:
        """Return the segment's best readings with their log probabilities, best first."""
        found = {}
        for index, log_p in zip(self.ranking.ids[segment].tolist(), self.ranking.log_p[segment].tolist(), strict=True):
            if log_p <= least_log_p:
                break
            found[self.alphabet.texts[index]] = log_p
        return found

    def log_p(self, segment: int, text: str) -> float | None:
        """Return the log probability of any reading of the segment, or None if the model has no such class."""
        score = self.alphabet.score(self.vectors[segment], self.ranking.sign_bonus[segment], text)
        return None if score is None else min(0.0, score - float(self.ranking.normaliser[segment]))

    def points_at(self, columns: Numbers) -> Points:
        """Return the page's points on the line's middle at these columns of the strip."""
        return self.strip.track.points_at(self.strip.distances(columns))

    def only(self, kept: Mask) -> GlyphLine:
        return replace(self, cuts=self.cuts.only(kept), vectors=self.vectors[kept], ranking=self.ranking.only(kept))
