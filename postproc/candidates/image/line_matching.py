"""Finds the lines of a page's image in an OCR file, whatever their order and wherever the file breaks its lines."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from rapidfuzz import fuzz, process
from rapidfuzz.distance import Levenshtein, Postfix, Prefix

_TAKEN = "\0"
"""Overwrites what has been matched, in both texts."""
# The limits below were chosen by eye.
_EXACT, _CLOSE, _LOOSE = 100, 85, 45
"""RapidFuzz's scores, out of 100, for the rounds of matching."""
_LONG = 6
"""So many characters in common are no accident. Fewer must make up a whole line or phrase on both sides."""
_LEAST_LIKENESS = 0.6
_LONGEST_GAP = 6
"""Where two texts differ for longer, they have gone separate ways: one has the next column, say."""
_LONGEST_LOOSE_END = 2
_ANCHOR = 2
"""Fewer characters in a row agree by chance."""


class Match(NamedTuple):
    """Characters `start` to `end` of the image's line are `first` to `last` of the file's text."""

    line: int
    start: int
    end: int
    first: int
    last: int


class _Rest(NamedTuple):
    """A stretch of an image's line that has no match yet."""

    line: int
    start: int
    text: str


def match_lines(image_lines: Sequence[str], phrases: Sequence[str]) -> list[Match]:
    """`phrases` are the file's lines, parted at spaces. The file's text is their concatenation."""
    matcher = _Matcher(image_lines, phrases)
    # Exact matches go first, so that a table's row is not taken for its neighbour that differs in one figure.
    matcher.match_long(_EXACT)
    matcher.match_long(_CLOSE)
    matcher.match_short()
    matcher.match_long(_LOOSE)
    matcher.match_whole()
    return sorted(map(matcher.with_loose_ends, matcher.matches))


class _Agreement(NamedTuple):
    common: int
    """How many of the match's characters are the same in both texts."""
    match: Match


class _Matcher:
    def __init__(self, image_lines: Sequence[str], phrases: Sequence[str]) -> None:
        self.matches: list[Match] = []
        self._image, self._file = list(image_lines), "".join(phrases)
        self._breaks = {0, *accumulate(map(len, phrases))}

    def match_long(self, least_score: float) -> None:
        """Look up each long rest in the file, the longest first, and then what a match leaves of it."""
        waiting = sorted(self._rests(), key=lambda rest: len(rest.text))
        while waiting:
            rest = waiting.pop()
            if len(rest.text) >= _LONG and (match := self._best_stretch(rest, least_score)):
                self._take(match)
                inside = range(rest.start, rest.start + len(rest.text))
                waiting += [part for part in self._rests(rest.line) if part.start in inside]

    def match_short(self) -> None:
        """Pair each rest with whole phrases that spell it, the longest first. In Korean it is often two words."""
        for line, start, text in sorted(self._rests(), key=lambda rest: -len(rest.text)):
            places = (found.start() for found in re.finditer(f"(?={re.escape(text)})", self._file))
            first = next((place for place in places if self._is_edge(place) and self._is_edge(place + len(text))), None)
            if first is not None:
                self._take(Match(line, start, start + len(text), first, first + len(text)))

    def _is_edge(self, place: int) -> bool:
        """Whether a phrase of the file, or what a match has left of one, starts or ends here."""
        return place in self._breaks or _TAKEN in self._file[place - 1 : place + 1]

    def match_whole(self) -> None:
        """Pair what is left of lines with what is left of phrases, where neither has another partner as good."""
        rests, phrases = list(self._rests()), list(self._free_phrases())
        if not (rests and phrases):
            return
        texts = [rest.text for rest in rests], [self._file[first:last] for first, last in phrases]
        likeness = process.cdist(*texts, scorer=Levenshtein.normalized_similarity)
        for row, rest in enumerate(rests):
            column = int(likeness[row].argmax())
            best = likeness[row, column]
            unrivalled = (likeness[row] >= best).sum() == (likeness[:, column] >= best).sum() == 1
            if best == 1 or (best >= _LEAST_LIKENESS and unrivalled):
                self._take(Match(rest.line, rest.start, rest.start + len(rest.text), *phrases[column]))
                likeness[:, column] = 0

    def with_loose_ends(self, match: Match) -> Match:
        """Take in the few characters between a match and the ends of both its lines, where one program erred."""
        line, (_, start, end, first, last) = self._image[match.line], match
        for step in range(_LONGEST_LOOSE_END + 1):
            if first - step in self._breaks and self._are_loose(line[:start], first - step, first):
                start, first = 0, first - step
                break
        for step in range(_LONGEST_LOOSE_END + 1):
            if last + step in self._breaks and self._are_loose(line[end:], last, last + step):
                end, last = len(line), last + step
                break
        self._take(longer := Match(match.line, start, end, first, last), record=False)
        return longer

    def _are_loose(self, in_image: str, first: int, last: int) -> bool:
        # What the file has in a phrase by itself, such as an item's number, it has not dropped.
        phrases = (self._file[start:end] for start, end in self._free_phrases() if (start, end) != (first, last))
        elsewhere = 0 < len(in_image) <= _LONGEST_LOOSE_END and in_image in phrases
        return len(in_image) <= _LONGEST_LOOSE_END and _TAKEN not in in_image + self._file[first:last] and not elsewhere

    def _rests(self, only: int | None = None) -> Iterator[_Rest]:
        for line in range(len(self._image)) if only is None else [only]:
            yield from (
                _Rest(line, found.start(), found[0]) for found in re.finditer(f"[^{_TAKEN}]+", self._image[line])
            )

    def _free_phrases(self) -> Iterator[tuple[int, int]]:
        for found in re.finditer(f"[^{_TAKEN}]+", self._file):
            first = found.start()
            for place in range(first + 1, found.end() + 1):
                if place in self._breaks or place == found.end():
                    yield first, place
                    first = place

    def _best_stretch(self, rest: _Rest, least_score: float) -> Match | None:
        """Return the longest stretch in which the rest and the likeliest part of the file stay together."""
        found = fuzz.partial_ratio_alignment(rest.text, self._file, score_cutoff=least_score)
        if found is None:
            return None
        slack = 0 if found.score == _EXACT else _LONGEST_GAP
        offset = max(0, found.dest_start - slack)
        window = self._file[offset : found.dest_end + slack]
        stretches: list[_Agreement] = []
        for start, first, size in Levenshtein.opcodes(rest.text, window).as_matching_blocks():
            if size < _ANCHOR:
                continue
            start, first = rest.start + start, offset + first
            common, block = size, Match(rest.line, start, start + size, first, first + size)
            if stretches:
                so_far, previous = stretches[-1]
                gap = max(start - previous.end, first - previous.last)
                if gap <= _LONGEST_GAP and _TAKEN not in self._file[previous.last : first]:
                    common, block = so_far + size, block._replace(start=previous.start, first=previous.first)
            stretches.append(_Agreement(common, block))
        if not stretches:
            return None
        common, best = max(stretches)
        if common < max(_LONG, _LEAST_LIKENESS * (best.end - best.start)):
            return None
        # The alignment may have given a few characters at either end to a chance twin further off.
        line = self._image[rest.line]
        back = Postfix.similarity(line[rest.start : best.start], self._file[: best.first])
        on = Prefix.similarity(line[best.end : rest.start + len(rest.text)], self._file[best.last :])
        return Match(rest.line, best.start - back, best.end + on, best.first - back, best.last + on)

    def _take(self, match: Match, record: bool = True) -> None:
        line, start, end, first, last = match
        self._image[line] = self._image[line][:start] + _TAKEN * (end - start) + self._image[line][end:]
        self._file = self._file[:first] + _TAKEN * (last - first) + self._file[last:]
        if record:
            self.matches.append(match)
