"""The feature vectors of characters in fonts, and how like them a page's characters are."""

from __future__ import annotations

from functools import cache
from itertools import cycle, islice

import cv2
import numpy as np

from dictionaries.language.confusions import confusion_table
from dictionaries.language.profiles import Profile
from spotter.arrays import Floats, Pixels
from spotter.fonts import EM_PX, glyphs, typefaces
from spotter.matchers.bitmaps import normalised
from spotter.matchers.zhu.stroke_directions import FEATURES, SIZE, features, similarity, unit_length

_AT_ONCE = 512
"""Characters in one array operation, which bounds the memory."""
_HAIRLINE_PX = 2
"""The thickness of a Song face's level strokes, as templates are drawn."""
_SAMPLE = 300
"""So many of a page's characters show its style."""
_CENTRING = 0.85
"""The share of the mean vector that is taken off. Of 0, 0.6 and 0.85, this lost the fewest words on worn pages."""
_HALF_CENTRED_AT = 30
"""The mean of fewer characters than this, chosen by eye, shows their shapes more than their style."""
_POOR_MATCHES_PERCENT = 25
"""The worst matched characters, such as signs without a template, tell nothing of the style."""
_LEAST_WEAR = 0.03
"""Clean pages in other faces than the templates' have about twice this."""


class Templates:
    """Arrays here are typefaces × characters × features. A face that lacks a character borrows another's glyph.

    The last typeface is the first without its hairlines, which are the first strokes that a coarse scan loses.
    """

    def __init__(self, profile: Profile, fonts: tuple[str, ...]) -> None:
        self.faces = typefaces(profile, fonts)
        frequent = map(chr, confusion_table(profile).targets.tolist())
        self.common = "".join(char for char in frequent if any(face.has(char) for face in self.faces))
        """The language's few thousand usual characters, which confusion sets are made of."""
        self.common_vectors = self.of(self.common)

    def of(self, chars: str) -> Floats:
        count = len(self.faces) + 1
        vectors = np.zeros((len(chars), count, FEATURES), np.float32)
        for start in range(0, len(chars), _AT_ONCE):
            part = chars[start : start + _AT_ONCE]
            inks = [ink for char in part for ink in self._glyphs(char)]
            pictures = np.stack([normalised(ink, EM_PX, SIZE) for ink in inks])
            vectors[start : start + _AT_ONCE] = features(pictures).reshape(-1, count, FEATURES)
        return np.ascontiguousarray(vectors.transpose(1, 0, 2))

    def _glyphs(self, char: str) -> list[Pixels]:
        inks = list(islice(cycle(glyphs(char, self.faces)), len(self.faces)))
        thinned = cv2.morphologyEx(inks[0], cv2.MORPH_OPEN, np.ones((_HAIRLINE_PX + 1, 1), np.uint8))
        # Of 一 and 三 too little is left to know them by.
        return [*inks, thinned if 2 * thinned.sum() > inks[0].sum() else inks[0]]


templates = cache(Templates)


class PageSimilarities:
    """Compares a page's characters with templates, once the page's style and each face's are taken off.

    Wear and typeface move all of a page's vectors the same way, and so towards the same few wrong templates.
    """

    def __init__(self, vectors: Floats, known: Templates) -> None:
        sample = vectors[:: 1 + len(vectors) // _SAMPLE]
        plain = _in_best_face(sample, known.common_vectors)
        best = plain.max(axis=1)
        well_matched = best >= np.percentile(best, _POOR_MATCHES_PERCENT)
        share = _CENTRING * len(sample) / (len(sample) + _HALF_CENTRED_AT)
        # The faces' means are taken over the same characters as the page's, so that only the style differs.
        nearest = plain.argmax(axis=1)[well_matched]
        self._face_styles = share * known.common_vectors[:, nearest].mean(axis=1, keepdims=True)
        self._vectors = unit_length(vectors - share * sample[well_matched].mean(axis=0))
        self._common = unit_length(known.common_vectors - self._face_styles)
        parts = (slice(start, start + _AT_ONCE) for start in range(0, len(vectors), _AT_ONCE))
        self.best: Floats = np.concatenate([self.to_common(part).max(axis=1) for part in parts])
        """For each character, its similarity to the nearest common one."""
        self.wear = max(1 - float(np.median(self.best)), _LEAST_WEAR)
        """How far the page's characters usually are from their templates. All margins are multiples of this."""

    def to(self, template_vectors: Floats) -> Floats:
        """Return the page's characters × the templates."""
        return _in_best_face(self._vectors, unit_length(template_vectors - self._face_styles))

    def to_common(self, part: slice) -> Floats:
        """Return some of the page's characters × the common characters."""
        return _in_best_face(self._vectors[part], self._common)


def _in_best_face(vectors: Floats, template_vectors: Floats) -> Floats:
    return np.asarray(np.max([similarity(vectors, face) for face in template_vectors], axis=0))
