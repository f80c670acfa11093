"""The default method: a keyword's probability under the glyph model and the n-gram model together."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from dictionaries.language.profiles import LanguageChoice, Profile
from spotter.glyphs.alphabet import alphabet, class_ids, embed
from spotter.hits import Hit, Match, Query
from spotter.images.pages import PageImage
from spotter.index.entry import PageIndex
from spotter.index.store import Index
from spotter.layout.strips import STRIP_PX

THRESHOLD = 0.1
_STAND_INS = 4


class Matcher:
    def __init__(self, query: Query, profile: Profile | None) -> None:
        self._query = query
        self._threshold = THRESHOLD if query.threshold is None else query.threshold
        self._patterns: dict[Profile | None, dict[str, list[Mapping[str, float]]]] = {}
        self._patterns_for(profile)

    def find(self, image: PageImage, language: LanguageChoice) -> list[Match]:
        from spotter.index.building import index_page

        return self.search(*index_page(image, language))

    def search(self, page: PageIndex, profile: Profile | None) -> list[Match]:
        return page.search(self._patterns_for(profile), self._threshold)

    def _patterns_for(self, profile: Profile | None) -> dict[str, list[Mapping[str, float]]]:
        if profile not in self._patterns:
            known = class_ids()
            own = {
                char: {char: 1.0} if char in known else self._stand_ins(char, profile)
                for char in set("".join(self._query.words))
            }
            self._patterns[profile] = {word: [own[char] for char in word] for word in self._query.words}
        return self._patterns[profile]

    def _stand_ins(self, char: str, profile: Profile | None) -> dict[str, float]:
        """Return the classes that the glyph model gives a character that it does not know."""
        import cv2

        from spotter.fonts import glyphs, typefaces

        inks = glyphs(char, typefaces(profile, self._query.fonts))
        crops = [
            cv2.resize(cv2.GaussianBlur(ink[3:-3, 3:-3], (0, 0), blur), (STRIP_PX, STRIP_PX))
            for ink in inks
            for blur in (0.8, 1.8)
        ]
        ranking = alphabet(profile).rank(embed(np.stack(crops)))
        weights: dict[str, float] = {}
        for index, log_p in zip(ranking.ids[:, :_STAND_INS].flat, ranking.log_p[:, :_STAND_INS].flat, strict=True):
            text = alphabet(profile).texts[index]
            weights[text] = max(weights.get(text, 0), 0.5 * float(np.exp(log_p / 3)))
        return {text: weight for text, weight in weights.items() if len(text) == 1 and weight > 0.05}


def search_index(index: Index, query: Query) -> Iterator[Hit]:
    matcher = Matcher(query, None)
    for page in index.pages():
        yield from query.hits(matcher.search(page.entry, page.profile), page.file, page.number)
