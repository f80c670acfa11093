"""Labelled, worn strips for training the glyph networks."""

from __future__ import annotations

from dataclasses import dataclass
from random import Random

import cv2
import numpy as np
from numpy.typing import NDArray

from dictionaries.language.scripts import is_cjk_letter, is_han, widen
from spotter.layout.strips import BAND_PX, STRIP_PX
from training.charsets import letters, symbols
from training.corpus import character_counts, running_text
from training.synthesis.atlas import EM_PX
from training.synthesis.typeset import ACROSS_PX, SetLine, Style, draw_style, set_line
from training.synthesis.wear import Ink, reshape_strokes, scan

_VERTICAL_SHARE = {"chi_sim": 0.1, "chi_tra": 0.33, "jpn": 0.35, "kor": 0.08}
_ASCII_SOUP = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz012345678901234567890123456789.,-/:%()     "


@dataclass(frozen=True)
class Strip:
    ink: NDArray[np.uint8]
    vertical: bool
    spans: NDArray[np.float32]
    texts: list[str]
    spaced: list[bool]


class StripSource:
    """Draws corpus lines in which a share of the letters is swapped for rarer ones."""

    def __init__(self, lang: str, seed: int) -> None:
        self.lang, self.rng = lang, Random(seed)
        self._text = running_text(lang)
        self._letters = letters(lang)
        self._symbols = symbols(lang)
        weights = (character_counts(lang)[[ord(char) for char in self._letters]] + 3.0) ** 0.27
        if lang == "kor":
            weights *= [0.6 if is_han(char) else 1 for char in self._letters]
        self._cumulative = np.cumsum(weights).tolist()

    def draw(self, swap_share: float, ems: int = 24) -> Strip:
        rng = self.rng
        while True:
            style = draw_style(self.lang, rng.random() < _VERTICAL_SHARE[self.lang], rng)
            line = set_line(self._wording(style, swap_share, 2 * ems), style, ems * EM_PX)
            if len(line.texts) >= 3:
                return self._wear(line, style.vertical)

    def _wording(self, style: Style, swap_share: float, length: int) -> str:
        rng = self.rng
        start = rng.randrange(len(self._text) - length)
        chars = list(self._text[start : start + length].replace("\n", rng.choice(["", "\u3000"])))
        rare = (char for char in rng.choices(self._letters, cum_weights=self._cumulative, k=2 * length))
        for index, char in enumerate(chars):
            chance = rng.random()
            if chance < 0.045:
                sign = rng.choice(self._symbols if chance < 0.03 else ",.:;!?()“”‘’「」、。\"'")
                chars[index] = widen(sign) if rng.random() < 0.35 else sign
            elif is_cjk_letter(char) and rng.random() < swap_share:
                chars[index] = next((other for other in rare if other in style.face), char)
        if rng.random() < 0.22:
            chars.insert(rng.randrange(20), "".join(rng.choices(_ASCII_SOUP, k=rng.randint(2, 10))))
        if style.numbers_across:
            chars.insert(rng.randrange(20), str(rng.randint(10, 99)))
        return "".join(chars)

    def _wear(self, line: SetLine, vertical: bool) -> Strip:
        rng = self.rng
        low, high = np.percentile(line.boxes[:, 2], 15), np.percentile(line.boxes[:, 3], 85)
        band = max(float(high - low), 0.62 * EM_PX) * (
            rng.uniform(0.93, 1.1) if rng.random() < 0.88 else rng.uniform(1, 1.45)
        )
        middle = (low + high) / 2 + rng.gauss(0, 0.03) * band
        scanned = scan(reshape_strokes(self._add_clutter(line.ink, int(low), int(high)), rng), rng)
        across = BAND_PX / band
        along = across * (rng.uniform(0.93, 1.07) if rng.random() < 0.8 else rng.uniform(0.75, 1.2))
        shear = rng.uniform(-0.28, -0.1) if rng.random() < 0.03 and not vertical else rng.gauss(0, 0.015)
        tilt = rng.gauss(0, 1.2) / line.ink.shape[1]
        matrix = np.array([[along, shear * across, -shear * across * middle], [tilt, across, 0.0]])
        matrix[1, 2] = STRIP_PX / 2 - across * middle - tilt * line.ink.shape[1] / 2
        matrix[:, :2] *= [line.ink.shape[1] / scanned.shape[1], ACROSS_PX / scanned.shape[0]]
        matrix[:, 2] += matrix[:, :2].sum(axis=1) / 2 - 0.5  # From pixel edges to pixel centres.
        ink = cv2.warpAffine(scanned, matrix, (int(line.ink.shape[1] * along), STRIP_PX))
        lean = shear * across * (line.boxes[:, 2:].mean(axis=1, keepdims=True) - middle)
        spans = (line.boxes[:, :2] * along + lean).astype(np.float32)
        return Strip(np.asarray(ink, np.uint8), vertical, spans, line.texts, line.spaced)

    def _add_clutter(self, ink: Ink, low: int, high: int) -> Ink:
        """Add what lies near real lines: rules, bits of the next line, and specks."""
        rng, ink = self.rng, ink.copy()
        length = ink.shape[1]
        if rng.random() < 0.1:
            row = rng.choice([high + rng.randint(-1, 6), high + rng.randint(1, 6), low - rng.randint(2, 7)])
            start = rng.choice([0, rng.randrange(length)])
            ink[max(row, 0) : row + rng.randint(1, 3), start : start + rng.randrange(EM_PX, 2 * length)] = 255
        if rng.random() < 0.1:
            for shift in (high - low + rng.randint(2, 8), low - high - rng.randint(2, 8)):
                moved = np.array([[1, 0, rng.randint(-60, 60)], [0, 1, shift]], np.float32)
                ink = np.maximum(ink, cv2.warpAffine(ink, moved, (length, ACROSS_PX)))
        if rng.random() < 0.25:
            for _ in range(rng.randint(1, 14)):
                row, column = rng.randrange(ACROSS_PX), rng.randrange(length)
                ink[row : row + rng.randint(2, 4), column : column + rng.randint(2, 4)] = 255
        return ink
