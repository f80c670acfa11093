"""Composes any Hangul syllable from averaged graphemes (Cho and Sin 2004, section 3, steps 1 to 3)."""

from __future__ import annotations

from functools import cache

import cv2
import numpy as np

from spotter.fonts import Typeface
from spotter.pixels import Pixels

ROWS = 24
"""The height of a syllable picture, whose text band is the middle 20 rows."""
LAYOUTS = 6
_FIRST, _COUNT = 0xAC00, 11_172
_UPRIGHT_VOWELS, _FLAT_VOWELS = {0, 1, 2, 3, 4, 5, 6, 7, 20}, {8, 12, 13, 17, 18}
_SAMPLE_STEP = 5


def decompose(syllable: str) -> tuple[int, tuple[int, int, int]]:
    """Return the layout, from 0 to 5, and the initial, the vowel and the final (0 for none)."""
    rest, final = divmod(ord(syllable) - _FIRST, 28)
    initial, vowel = divmod(rest, 21)
    shape = 0 if vowel in _UPRIGHT_VOWELS else 1 if vowel in _FLAT_VOWELS else 2
    return shape + 3 * bool(final), (initial, vowel, final)


class Graphemes:
    def __init__(self, face: Typeface) -> None:
        drawn = {
            char: ink
            for code in range(0, _COUNT, _SAMPLE_STEP)
            if (ink := face.render(char := chr(_FIRST + code))) is not None
        }
        self.usable = len(drawn) > 300
        if not self.usable:
            return
        rows = np.flatnonzero(np.mean([ink.max(axis=1) > 127 for ink in drawn.values()], axis=0) > 0.2)
        scale = (ROWS - 4) / (rows[-1] + 1 - rows[0])
        centre = next(iter(drawn.values())).shape[1] / 2, (rows[0] + rows[-1] + 1) / 2
        matrix = np.array([[scale, 0, ROWS / 2 - scale * centre[0]], [0, scale, ROWS / 2 - scale * centre[1]]])
        matrix[:, 2] += scale / 2 - 0.5
        pictures = np.stack(
            [cv2.warpAffine(cv2.GaussianBlur(ink, (0, 0), 1.2), matrix, (ROWS, ROWS)) for ink in drawn.values()]
        )
        pictures = (pictures / np.percentile(pictures, 95)).clip(0, 1)
        layouts, parts = (np.array(values) for values in zip(*map(decompose, drawn), strict=True))
        self.fillers = [pictures[layouts == layout].mean(axis=0) for layout in range(LAYOUTS)]
        self._templates: dict[tuple[int, int, int], Pixels] = {}
        for layout in range(LAYOUTS):
            own, roles = pictures[layouts == layout], parts[layouts == layout].T
            means = [
                {int(grapheme): own[role == grapheme].mean(axis=0) for grapheme in np.unique(role)} for role in roles
            ]
            # The paper cuts graphemes out by hand. Here a pixel belongs to those whose change changes it most.
            spreads = np.array([np.var(list(role.values()), axis=0) for role in means])
            for role, (averages, spread) in enumerate(zip(means, spreads, strict=True)):
                region = spread >= 0.5 * spreads.max(axis=0)
                self._templates |= {(layout, role, grapheme): mean * region for grapheme, mean in averages.items()}

    def compose(self, syllable: str) -> Pixels:
        """Lay the graphemes over each other, each in its place, taking the darkest at every pixel."""
        layout, parts = decompose(syllable)
        return np.asarray(
            np.max([self._templates.get((layout, *pair), self.fillers[layout]) for pair in enumerate(parts)], axis=0)
        )


graphemes = cache(Graphemes)
