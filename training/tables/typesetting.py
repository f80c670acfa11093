"""Sets text as words with boxes, as the page reader would report them. No picture is drawn, and an em is 1."""

from __future__ import annotations

import re
from itertools import accumulate
from random import Random

import numpy as np

from postproc.structure.markers import width_in_ems
from spotter.layout.pieces import Piece
from spotter.layout.tables.ruling import Rules
from spotter.layout.tables.words import Glyph, Word, words_of
from training.tables.labels import Place

_UNBREAKABLE = re.compile(r"[（「“《]?(?:[!-~]{1,16}|.)[，、。）」”》：；,.]{0,2} ?")
_INK = dict.fromkeys("，、。）」”》：；", (0.1, 0.4)) | dict.fromkeys("（「“《", (0.6, 0.9))
_INK |= dict.fromkeys(",.:", (0.1, 0.5)) | dict.fromkeys("1()il", (0.2, 0.8))
"""Where the ink of these starts and ends, as shares of their advance."""
_USUAL_INK = (0.04, 0.96)
_MISREAD_SHARE = 0.01
"""Of the lines, which get one wrong character."""


class Typesetter:
    def __init__(self, random: Random) -> None:
        self.random = random
        self.words: list[Word] = []
        self.places: dict[int, Place] = {}
        self.along: list[tuple[float, float, float]] = []
        self.across: list[tuple[float, float, float]] = []
        self._latin = random.uniform(0.9, 1.15)
        self._condensed = random.choice([1, 1, 1, 1, random.uniform(0.6, 1.05)])
        self._jitter = random.uniform(0.01, 0.06)

    @property
    def rules(self) -> Rules:
        return Rules(*(np.array(each, float).reshape(-1, 3) for each in (self.along, self.across)))

    def length(self, text: str, size: float = 1) -> float:
        return sum(self._advances(text)) * size

    def wrapped(self, text: str, room: float, size: float = 1, first_indent: float = 0) -> list[str]:
        """Break the text into lines, also at each line feed."""
        lines = []
        for part in text.split("\n"):
            pieces, used = _UNBREAKABLE.findall(part), first_indent
            while pieces:
                ends = accumulate(self.length(piece, size) for piece in pieces)
                count = max(1, sum(used + end <= room + 0.05 for end in ends))
                lines.append("".join(pieces[:count]).strip())
                pieces, used = pieces[count:], 0
        return [line for line in lines if line]

    def set(
        self, text: str, start: float, low: float, size: float = 1, place: Place | None = None, fill: float = 0
    ) -> None:
        """Set one line. With `fill`, it is stretched to that length: at its tab, or else between all its letters."""
        random, advances = self.random, [advance * size for advance in self._advances(text)]
        spare, glyphs = max(0, fill - sum(advances)), []
        misread = random.randrange(len(text)) if text and random.random() < _MISREAD_SHARE else None
        start += random.gauss(0, self._jitter)
        for index, (char, advance) in enumerate(zip(text, advances, strict=True)):
            if not char.isspace():
                first, last = _INK.get(char, _USUAL_INK)
                shown = random.choice("l一=.") if index == misread else char
                glyphs.append(Glyph(start + first * advance, start + last * advance, shown))
            start += advance + (spare * (char == "\t") if "\t" in text else spare / max(1, len(text) - 1))
        if glyphs:
            middle, half = low + size / 2 + random.gauss(0, self._jitter), size * random.gauss(0.48, self._jitter / 2)
            piece = Piece(0, 0, middle - half, middle + half, 0, 2 * half, False, False, False)
            for word in words_of(piece, glyphs):
                self.places |= {len(self.words): place} if place else {}
                self.words.append(word._replace(number=len(self.words)))

    def box(self, start: float, end: float, low: float, high: float) -> None:
        self.along += [(start, end, low), (start, end, high)]
        self.across += [(low, high, start), (low, high, end)]

    def _advances(self, text: str) -> list[float]:
        half = self._condensed * self._latin / 2
        return [half if char.isascii() else self._condensed * width_in_ems(char) for char in text]
