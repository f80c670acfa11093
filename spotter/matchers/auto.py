"""The default method: a keyword's probability under the glyph model and the n-gram model together."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache, partial
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from dictionaries.errors import MissingDependencyError
from dictionaries.language.character_forms import spellings
from dictionaries.language.profiles import LanguageChoice, Profile
from spotter.glyphs.alphabet import alphabet, class_ids, embed
from spotter.hits import Match, Query
from spotter.images.pages import PageImage
from spotter.index.entry import PageIndex
from spotter.index.page_breaks import seams
from spotter.index.searching import Occurrence, Pattern, occurrences
from spotter.layout.strips import STRIP_PX

if TYPE_CHECKING:
    from spotter.reader.page import GlyphPage

THRESHOLD = 0.1
"""A score is the product of the probabilities of the word's characters."""
_STAND_INS = 4
"""The best classes that are taken from each picture of an unknown character."""
_BLURS_PX = (0.8, 1.8)
"""Crisp print and worn print, in the font's pixels."""
_CANVAS_RIM_PX = 3
"""Without this rim, a font's glyph fills its picture as a segment's glyph does."""
_BEST_STAND_IN, _WORST_STAND_IN = 0.5, 0.05
"""Their weights. Even the best is a sign of its own character just as well."""
_FLATTENING = 3
"""The root taken of a stand-in's probability, since the page's typeface may favour another than the font does."""
_SPECKS_AT_AN_END = 1
"""So many segments may stand between a wrapped word and its line's end."""


class Matcher:
    def __init__(self, query: Query, profile: Profile | None) -> None:
        self._query = query
        self._threshold = THRESHOLD if query.threshold is None else query.threshold
        self._words: dict[str, list[str]] = defaultdict(list)
        """For each spelling that is searched, the words that it stands for."""
        for word in query.words:
            for spelling in [word] if query.exact else spellings(word):
                self._words[spelling].append(word)
        self._patterns = cache(self._make_patterns)
        self._neighbours = cache(self._make_neighbours)
        self._forms = cache(query.forms)
        self._patterns(profile)  # Fails now, and not at each page, if no font has a character.

    def find(self, image: PageImage, language: LanguageChoice) -> list[Match]:
        from spotter.reader.page import read_page  # Searching an index needs none of the readers.

        return self.find_in(read_page(image, language))

    def find_in(self, page: GlyphPage) -> list[Match]:
        from spotter.index.building import index_glyphs

        return self.search(index_glyphs(page), page.profile)

    def search(self, page: PageIndex, profile: Profile | None) -> list[Match]:
        found = occurrences(page, self._patterns(profile), self._threshold)
        return [match for occurrence in found for match in self._matches(page, occurrence, profile, len(page.places))]

    def search_across(self, page: PageIndex, next_page: PageIndex, profile: Profile | None) -> list[Match]:
        """Return the words that start on the page and end on the next."""
        if not (patterns := self._may_cross(page, next_page, profile)):
            return []
        found = {
            (match.word, match.boxes): match
            for entry, split in seams(page, next_page, 2 * max(map(len, patterns)))
            for occurrence in occurrences(entry, patterns, self._threshold)
            if occurrence.segments[0] < split <= occurrence.segments[-1]
            for match in self._matches(entry, occurrence, profile, split)
        }
        return list(found.values())

    def _may_cross(self, page: PageIndex, next_page: PageIndex, profile: Profile | None) -> dict[str, Pattern]:
        """Return the patterns that fit any line's end and any line's start. That is far quicker told than margins."""
        ends, starts, neighbours = page.line_starts[1:], next_page.line_starts[:-1], self._neighbours(profile)
        if not (last_letters := neighbours.keys() & page.letters_of(ends - 1 - _SPECKS_AT_AN_END, ends)):
            return {}
        first_letters = set(next_page.letters_of(starts, starts + 1 + _SPECKS_AT_AN_END))
        return {
            spelling: self._patterns(profile)[spelling]
            for char in last_letters
            for spelling, following in neighbours[char]
            if not first_letters.isdisjoint(following)
        }

    def _matches(self, page: PageIndex, occurrence: Occurrence, profile: Profile | None, split: int) -> Iterator[Match]:
        """The segments from `split` on belong to the next page."""
        segments, spelling, score = occurrence
        printed = "".join(map(partial(_printed, page), segments, self._forms(spelling, profile)))
        cut = sum(segment < split for segment in segments)
        boxes, rest = page.boxes(segments[:cut]), page.boxes(segments[cut:]) if segments[cut:] else ()
        return (Match(word, boxes, score, printed, rest) for word in self._words[spelling])

    def _make_patterns(self, profile: Profile | None) -> dict[str, Pattern]:
        classes = cache(partial(self._classes, profile=profile))
        return {spelling: list(map(classes, self._forms(spelling, profile))) for spelling in self._words}

    def _make_neighbours(self, profile: Profile | None) -> dict[str, list[tuple[str, Mapping[str, float]]]]:
        """Return for each class the spellings that go on after it, each with the classes that come next."""
        neighbours = defaultdict(list)
        for spelling, pattern in self._patterns(profile).items():
            for classes, following in pairwise(pattern):
                for char in classes:
                    neighbours[char].append((spelling, following))
        return neighbours

    def _classes(self, forms: str, profile: Profile | None) -> dict[str, float]:
        known = {form: 1.0 for form in forms if form in class_ids()}
        if forms[0] in known:
            return known
        try:
            return self._stand_ins(forms[0], profile) | known
        except MissingDependencyError:
            if not known:
                raise
            return known

    def _stand_ins(self, char: str, profile: Profile | None) -> dict[str, float]:
        """Return the classes that the glyph model gives a character that it does not know, with their weights."""
        import cv2

        from spotter.fonts import glyphs, typefaces

        inside = slice(_CANVAS_RIM_PX, -_CANVAS_RIM_PX)
        crops = [
            cv2.resize(cv2.GaussianBlur(ink[inside, inside], (0, 0), blur), (STRIP_PX, STRIP_PX))
            for ink in glyphs(char, typefaces(profile, self._query.fonts))
            for blur in _BLURS_PX
        ]
        ranking = alphabet(profile).rank(embed(np.stack(crops)))
        weights: dict[str, float] = {}
        for index, log_p in zip(ranking.ids[:, :_STAND_INS].flat, ranking.log_p[:, :_STAND_INS].flat, strict=True):
            text = alphabet(profile).texts[index]
            weights[text] = max(weights.get(text, 0), _BEST_STAND_IN * float(np.exp(log_p / _FLATTENING)))
        return {text: weight for text, weight in weights.items() if len(text) == 1 and weight > _WORST_STAND_IN}


def _printed(page: PageIndex, segment: int, forms: str) -> str:
    """Return the likeliest of the forms; the first if only a stand-in was read."""
    if len(forms) == 1:
        return forms
    readings = page.readings(segment)
    return max(forms, key=lambda form: readings.get(form, 0))
