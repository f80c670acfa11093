"""Prints lines, rules and ornaments on a blank sheet, and keeps the truth of every glyph."""

from __future__ import annotations

from dataclasses import dataclass
from random import Random
from typing import NamedTuple

import cv2
import numpy as np

from dictionaries.language.scripts import is_cjk_letter
from spotter.boxes import Box
from training.corpus import FOLDERS
from training.synthesis import wording
from training.synthesis.atlas import EM_PX
from training.synthesis.figures import Colour, any_colour
from training.synthesis.sheets import Sheet
from training.synthesis.typeset import ACROSS_PX, BAND_HIGH_PX, BAND_LOW_PX, Style, set_line
from training.synthesis.wear import Ink

SIDE_PX = 900
_LUMA = np.array([0.299, 0.587, 0.114])
_MID_GREY, _LEAST_CONTRAST = 125, 45


class _Extent(NamedTuple):
    """Where a printed line starts and ends, along its direction."""

    start: int
    end: int


@dataclass(frozen=True)
class Setting:
    """How one block is set."""

    style: Style
    em_px: int
    pitch_px: int
    colour: Colour
    ground: Colour
    outline: Colour | None = None
    """The colour of a rim around the letters, as subtitles have."""


class Printer:
    def __init__(self, rng: Random) -> None:
        self.rng, self.lang = rng, rng.choice(list(FOLDERS))
        self.vertical = rng.random() < (0.55 if self.lang in ("chi_tra", "jpn") else 0.15)
        self.colourful, self.em_px = rng.random() < 0.4, rng.randint(17, 26)
        self.paper = any_colour(rng) if self.colourful and rng.random() < 0.4 else (255, 255, 255)
        self.sheet = Sheet(
            np.full((SIDE_PX, SIDE_PX, 3), self.paper, np.uint8), np.zeros((SIDE_PX, SIDE_PX), np.uint8), self.lang
        )
        self.sparse = rng.random() < 0.15

    def _pen(self, ground: Colour) -> Colour:
        """Return a colour that can be read on the ground."""
        rng = self.rng
        while self.colourful and rng.random() < 0.6:
            colour = any_colour(rng) if rng.random() < 0.7 else (rng.randrange(256),) * 3
            if abs(np.subtract(colour, ground) @ _LUMA) > _LEAST_CONTRAST:
                return colour
        return (0, 0, 0) if ground @ _LUMA > _MID_GREY else (255, 255, 255)

    def _rule(self, box: Box, ground: Colour, width: int = 0) -> None:
        width = width or self.rng.randint(1, 3)
        cv2.rectangle(
            self.sheet.rgb, box[:2], box[2:], (40, 40, 40) if ground @ _LUMA > _MID_GREY else (200, 200, 200), width
        )
        cv2.rectangle(self.sheet.rules, box[:2], box[2:], 1, width)

    def _line(self, text: str, kind: Setting, start: float, end: float, middle: float, align: float = 0) -> _Extent:
        """Print as much of the text as fits between start and end."""
        scale, vertical = kind.em_px / EM_PX, kind.style.vertical
        line = set_line(text, kind.style, max(0, int((end - start) / scale)))
        if not line.texts:
            return _Extent(int(start), int(start))
        left = int(start - kind.em_px / 2 + align * max(0, end - start - line.boxes[-1, 1] * scale + kind.em_px / 2))
        ink = cv2.resize(cv2.blur(line.ink, (2, 2)) if scale < 0.7 else line.ink, None, fx=scale, fy=scale)
        top = round(middle - ACROSS_PX / 2 * scale)
        ink, corner = (ink.T, (top, left)) if vertical else (ink, (left, top))
        if kind.outline:
            pen = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (3 + 2 * (kind.em_px // 22),) * 2)
            self._print(cv2.dilate(np.ascontiguousarray(ink), pen), *corner, kind.outline)
        self._print(ink, *corner, kind.colour)
        spans, band = line.boxes[:, :2] * scale + left, (BAND_HIGH_PX - BAND_LOW_PX) * scale
        light = bool(np.subtract(kind.colour, kind.ground) @ _LUMA > 0)
        self.sheet.add_line(line.texts, spans, top + ACROSS_PX / 2 * scale, band, vertical, light)
        return _Extent(int(spans[0, 0]), int(spans[-1, 1]))

    def _print(self, ink: Ink, left: int, top: int, colour: Colour, overprint: bool = False) -> None:
        height, width = self.sheet.rules.shape
        ink = ink[max(0, -top) : max(0, height - top), max(0, -left) : max(0, width - left)]
        if not ink.size:
            return
        area = self.sheet.rgb[max(top, 0) :, max(left, 0) :][: ink.shape[0], : ink.shape[1]]
        share = ink.astype(np.float32) / 255
        printed = cv2.blendLinear(cv2.add(np.zeros_like(area), (*colour, 0)), area, share, 1 - share)
        area[:] = np.minimum(area, printed) if overprint else printed

    def _bar(self, kind: Setting, start: float, end: float, low: float, high: float) -> Ink:
        """Return the page's pixels between these places along and across the block's lines."""
        page = self.sheet.rgb.transpose(1, 0, 2) if kind.style.vertical else self.sheet.rgb
        return page[max(0, int(low)) : max(0, int(high)), max(0, int(start)) : max(0, int(end))]

    def _rows(self, box: Box, kind: Setting) -> tuple[int, int, range]:
        """Return the start and end of the block's lines, and their middles."""
        left, top, right, bottom = box
        start, end, low, high = (top, bottom, left, right) if kind.style.vertical else (left, right, top, bottom)
        middles = range(low + kind.em_px // 2, high - kind.em_px // 2 + 1, kind.pitch_px)
        return start, end, middles[: self.rng.randint(1, 3)] if self.sparse else middles

    def _words(self, count: int) -> str:
        rng = self.rng
        if rng.random() < 0.25:
            return rng.choice([wording.number(rng), wording.oddity(self.lang, rng), str(rng.randrange(10))])
        if count == 1 and rng.random() < 0.25:
            return rng.choice("一一二三川-1")
        text = wording.prose(self.lang, rng, 4 * count + 8)
        return "".join(char for char in text if is_cjk_letter(char) or (char == " " and count > 3))[:count]
