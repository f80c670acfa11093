"""The default method: a keyword's probability under the glyph model and the n-gram model together."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from dictionaries.language.profiles import LanguageChoice, Profile
from spotter.glyphs.alphabet import alphabet, class_ids, embed
from spotter.hits import Hit, Match, Query
from spotter.images.pages import PageImage
from spotter.index.entry import PageIndex, Pattern
from spotter.index.store import Index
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


class Matcher:
    def __init__(self, query: Query, profile: Profile | None) -> None:
        self._query = query
        self._threshold = THRESHOLD if query.threshold is None else query.threshold
        self._patterns: dict[Profile | None, dict[str, Pattern]] = {}
        self._patterns_for(profile)  # Fails now, and not at each page, if no font has a character.

    def find(self, image: PageImage, language: LanguageChoice) -> list[Match]:
        from spotter.reader.page import read_page  # Searching an index needs none of the readers.

        return self.find_in(read_page(image, language))

    def find_in(self, page: GlyphPage) -> list[Match]:
        from spotter.index.building import index_glyphs

        return self.search(index_glyphs(page), page.profile)

    def search(self, page: PageIndex, profile: Profile | None) -> list[Match]:
        return page.search(self._patterns_for(profile), self._threshold)

    def _patterns_for(self, profile: Profile | None) -> dict[str, Pattern]:
        if profile not in self._patterns:
            known, words = class_ids(), self._query.words
            classes = {
                char: {char: 1.0} if char in known else self._stand_ins(char, profile) for char in set("".join(words))
            }
            self._patterns[profile] = {word: [classes[char] for char in word] for word in words}
        return self._patterns[profile]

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


def search_index(index: Index, query: Query) -> Iterator[Hit]:
    matcher = Matcher(query, None)
    for page in index.pages():
        yield from query.hits(matcher.search(page.entry, page.profile), page.file, page.number)
