"""Composes any Hangul syllable from averaged graphemes (Cho and Sin 2004, section 3, steps 1 to 3)."""

from __future__ import annotations

from functools import cache
from itertools import cycle, islice, product
from typing import NamedTuple

import cv2
import numpy as np

from spotter.arrays import Numbers, Pixels
from spotter.fonts import CANVAS_PX, Typeface

ROWS, BAND_ROWS = 24, 20
"""The side of a syllable's picture, and the middle part that the text's band fills."""
LAYOUTS = 6
FIRST_SYLLABLE = 0xAC00
INITIALS, VOWELS, FINALS = 19, 21, 28
"""Unicode orders the syllables by these. The first final stands for none."""
_UPRIGHT_VOWELS, _FLAT_VOWELS = {0, 1, 2, 3, 4, 5, 6, 7, 20}, {8, 12, 13, 17, 18}
"""Like ㅏ and like ㅗ. The others, like ㅘ, are both."""
_FINALS_SAMPLED = 5
"""For each pair of an initial and a vowel. That shows every grapheme at least ten times in each layout with a final."""
_FEWEST_SAMPLES = 300
"""A face with only the 2,350 syllables of KS X 1001 has more than this."""
_BAND_SHARE = 0.2
"""A row belongs to the band if so many of the syllables have ink in it."""
_BLUR_PX = 1.2
"""In the font's pixels, of which three make one of the picture's."""
_FULL_INK_PERCENTILE = 95
_SHARING_ROUNDS = 12


class Syllable(NamedTuple):
    """The numbers of its three graphemes."""

    initial: int
    vowel: int
    final: int

    @classmethod
    def of(cls, char: str) -> Syllable:
        rest, final = divmod(ord(char) - FIRST_SYLLABLE, FINALS)
        return cls(*divmod(rest, VOWELS), final)

    @property
    def char(self) -> str:
        return chr(FIRST_SYLLABLE + (self.initial * VOWELS + self.vowel) * FINALS + self.final)

    @property
    def layout(self) -> int:
        """The arrangement of Fig. 1, from 0 to 5: 가, 고, 과, 각, 곡 or 곽."""
        shape = 0 if self.vowel in _UPRIGHT_VOWELS else 1 if self.vowel in _FLAT_VOWELS else 2
        return shape + 3 * bool(self.final)


class Grapheme(NamedTuple):
    """A letter takes another shape and place in each layout."""

    layout: int
    role: int
    """0 for the initial, 1 for the vowel and 2 for the final."""
    letter: int


def graphemes_of(syllable: Syllable) -> list[Grapheme]:
    letters = syllable if syllable.final else syllable[:2]
    return [Grapheme(syllable.layout, role, letter) for role, letter in enumerate(letters)]


class Graphemes:
    """All that is kept of a typeface: the mean picture of each grapheme, and of each layout."""

    def __init__(self, samples: dict[Syllable, Pixels]) -> None:
        self.templates: dict[Grapheme, Pixels] = {}
        self.fillers: list[Pixels] = []
        """Section 4.1: for each layout, the mean of its syllables."""
        for layout in range(LAYOUTS):
            in_layout = {syllable: picture for syllable, picture in samples.items() if syllable.layout == layout}
            self.fillers.append(np.mean(list(in_layout.values()), axis=0))
            self.templates |= _averaged_graphemes(in_layout)

    def compose(self, char: str) -> Pixels:
        """Step 3: lay the graphemes over each other, each in its place, taking the darkest at every pixel."""
        syllable = Syllable.of(char)
        unseen = self.fillers[syllable.layout]
        return np.asarray(np.max([self.templates.get(part, unseen) for part in graphemes_of(syllable)], axis=0))


def _averaged_graphemes(samples: dict[Syllable, Pixels]) -> dict[Grapheme, Pixels]:
    """Steps 1 and 2 for one layout: cut the graphemes out of the samples, and average them.

    The paper cuts by hand, and suggests bootstrapping. Here each sample's ink is shared among its graphemes in
    proportion to their averages so far, which are then taken anew. Ink ends up with the grapheme that it comes with.
    """
    graphemes = sorted({part for syllable in samples for part in graphemes_of(syllable)})
    numbers = {grapheme: number for number, grapheme in enumerate(graphemes)}
    parts = np.array([[numbers[part] for part in graphemes_of(syllable)] for syllable in samples])
    ink = np.stack(list(samples.values())).reshape(len(samples), 1, -1)
    averaging = (np.arange(len(graphemes))[:, None] == parts.ravel()).astype(np.float32)
    averaging /= averaging.sum(axis=1, keepdims=True)

    def averaged(shares: Numbers) -> Numbers:
        return averaging @ (ink * shares).reshape(parts.size, -1)

    averages = np.ones((len(graphemes), ink.shape[-1]), np.float32)
    for _ in range(_SHARING_ROUNDS):
        claims = averages[parts] + np.float32(1e-6)
        averages = averaged(claims / claims.sum(axis=1, keepdims=True))
    # At last each pixel goes whole to one grapheme, for composing takes the darkest and not the sum.
    claims = averages[parts]
    averages = averaged(claims == claims.max(axis=1, keepdims=True))
    return dict(zip(graphemes, averages.reshape(-1, ROWS, ROWS), strict=True))


def _sample_syllables() -> list[Syllable]:
    """Return every pair of an initial and a vowel, bare and with a few finals, which take turns."""
    finals = cycle(range(1, FINALS))
    return [
        Syllable(initial, vowel, final)
        for vowel, initial in product(range(VOWELS), range(INITIALS))
        for final in (0, *islice(finals, _FINALS_SAMPLED))
    ]


def _fitted_to_band(inks: list[Pixels]) -> Pixels:
    """Reduce a face's glyphs, all alike, so that their band fills `BAND_ROWS`. Full ink becomes 1."""
    band = np.flatnonzero(np.mean([ink.max(axis=1) > 127 for ink in inks], axis=0) > _BAND_SHARE)
    top, bottom = band[0], band[-1] + 1
    scale = BAND_ROWS / (bottom - top)
    # OpenCV counts from the middle of the first pixel, hence the halves.
    shift_x, shift_y = (ROWS / 2 - 0.5 - scale * (middle - 0.5) for middle in (CANVAS_PX / 2, (top + bottom) / 2))
    matrix = np.array([[scale, 0, shift_x], [0, scale, shift_y]])
    pictures = np.stack([cv2.warpAffine(cv2.GaussianBlur(ink, (0, 0), _BLUR_PX), matrix, (ROWS, ROWS)) for ink in inks])
    return (pictures / np.percentile(pictures, _FULL_INK_PERCENTILE)).clip(0, 1).astype(np.float32)


@cache
def learn_graphemes(face: Typeface) -> Graphemes | None:
    """Return the face's graphemes, or None if it has too little Hangul."""
    inks = {syllable: ink for syllable in _sample_syllables() if (ink := face.render(syllable.char)) is not None}
    if len(inks) < _FEWEST_SAMPLES or len({syllable.layout for syllable in inks}) < LAYOUTS:
        return None
    return Graphemes(dict(zip(inks, _fitted_to_band(list(inks.values())), strict=True)))
