"""Labelled, worn strips for training the glyph networks, from published lines and from set ones."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from random import Random

import cv2
import numpy as np
from numpy.typing import NDArray

from dictionaries.language.profiles import PROFILES
from dictionaries.language.scripts import fold, is_cjk_letter, is_han, widen
from dictionaries.language.variants import usual_forms
from spotter.layout.inking import darkness, stretch
from spotter.layout.strips import BAND_PX, STRIP_PX
from training.charsets import classes, letters, symbols
from training.corpus import character_counts
from training.labelled.store import published_atlases, published_pages
from training.synthesis import ornaments, wording
from training.synthesis.atlas import EM_PX
from training.synthesis.clutter import cluttered
from training.synthesis.figures import grime, picture
from training.synthesis.typeset import ACROSS_PX, BAND_HIGH_PX, BAND_LOW_PX, BLANK, SetLine, Style, draw_style, set_line
from training.synthesis.wear import reshape_strokes, scan

_VERTICAL_SHARE = {"chi_sim": 0.1, "chi_tra": 0.33, "jpn": 0.35, "kor": 0.08}
_PUBLISHED_FACE_SHARE = 0.3
_CLOSE_PAIRS_SHARE = 0.3
"""Of the lines with swapped letters, so many take them from pairs that differ by a stroke or two, such as 徳 and 德."""
_CLOSE_PAIRS = "冇有 ヲチ 未末 己已 已巳 土士 日曰 戊戌 戌戍 干千 人入 刺剌 荼茶 汨汩 半辛 崎﨑 불물 품풍".split()
LEADERS = re.compile(r"[.·…_・‥．-]{5}")


@dataclass(frozen=True)
class Strip:
    ink: NDArray[np.uint8]
    vertical: bool
    spans: NDArray[np.float32]
    texts: list[str]
    """As printed: full-width and half-width forms are kept."""
    spaced: list[bool]
    middles: NDArray[np.float32]
    """The row of the true band's middle at each glyph."""
    band_px: float
    """The true band's thickness."""
    is_typeset: bool = True
    """Whether its widths and spaces are known. A PDF may code a narrow glyph as a wide one, and omit or add spaces."""


def class_text(printed: str) -> str:
    """Return the class of a printed glyph: widths are the cutter's business."""
    return unicodedata.normalize("NFKC", printed) if "\uff66" <= printed < "\uffa0" else fold(printed)


class StripSource:
    """Draws the strips of one language."""

    def __init__(self, lang: str, seed: int) -> None:
        self.lang, self.rng = lang, Random(seed)
        self._letters = letters(lang)
        # Far flatter than real text, or the rare letters would never be learned.
        weights = (character_counts(lang)[[ord(char) for char in self._letters]] + 3.0) ** 0.3
        if lang == "kor":
            weights *= [0.4 if is_han(char) else 1 for char in self._letters]
        self._cumulative = np.cumsum(weights).tolist()
        pairs = [(variant, usual) for variant, usual in usual_forms(PROFILES[lang]).items()]
        pairs += [(pair[0], pair[1]) for pair in _CLOSE_PAIRS]
        known = set(classes())
        self._pairs = [pair for pair in pairs if known.issuperset(pair)]
        counts = character_counts(lang)[[ord(usual) for _, usual in self._pairs]]
        self._pairs_cumulative = np.cumsum((counts + 3.0) ** 0.5).tolist()
        self._published = [
            (page, line)
            for page in published_pages(lang)
            for line in page.lines
            if line.strip_boxes and not LEADERS.search(line.text)
        ]
        self._published_cumulative = np.cumsum([len(line.texts) for _, line in self._published]).tolist()
        self._faces = published_atlases(lang)

    def published(self, ems: int = 24) -> Strip:
        """Return a line of a real page, or a part of one."""
        page, line = self.rng.choices(self._published, cum_weights=self._published_cumulative)[0]
        part = _shortened(page.set_line(line), ems * EM_PX, self.rng)
        return replace(wear(part, line.vertical, self.rng), is_typeset=False)

    def composed(self, swap_share: float, ems: int = 24, latin: bool = False) -> Strip:
        """Return corpus text in which a share of the letters is swapped for rarer ones; or Latin and figures."""
        rng = self.rng
        while True:
            style = draw_style(self.lang, rng.random() < _VERTICAL_SHARE[self.lang] * (0.2 if latin else 1), rng)
            if published_face := rng.random() < _PUBLISHED_FACE_SHARE:
                face = rng.choices(self._faces, [len(face.letters) for face in self._faces])[0]
                style = replace(style, face=face, fallbacks=(style.face, *style.fallbacks))
            text = self._latin(2 * ems) if latin else self._wording(style, published_face, swap_share, ems + 8)
            line = set_line(text, style, ems * EM_PX)
            if line.texts:
                return wear(line, style.vertical, rng)

    def entry(self) -> Strip:
        """Return what stands alone in a table's cell, with no neighbours to vouch for it."""
        rng = self.rng
        marks = [*"---—–一－×○△√$(", "--", "--", "——", "$-", "$ -", "一一", "- 3 -", str(rng.randrange(20))]
        line = set_line(rng.choice(marks), draw_style(self.lang, False, rng), 4 * EM_PX)
        if not line.texts:
            return self.entry()
        return wear(replace(line, ink=np.pad(line.ink, ((0, 0), (0, EM_PX // 2)))), False, rng)

    def textless(self) -> Strip:
        """Return what the line finder may take for a line: a part of a picture, or dirt."""
        rng, shape = self.rng, (STRIP_PX, self.rng.randint(3, 10) * BAND_PX)
        if (chance := rng.random()) < 0.25:
            grey = 255 - np.pad(ornaments.band(16, shape[1] // 2, rng), ((2, 2), (0, 0)))
        elif chance < 0.5:
            grey = 255 - grime((shape[0] // 2, shape[1] // 2), rng)
        else:
            grey = picture(160, 240, rng)[rng.randrange(100) :][: shape[0] // 2, : shape[1] // 2, 1]
        ink = stretch(darkness(cv2.resize(grey, shape[::-1], interpolation=cv2.INTER_CUBIC)))
        return Strip(ink, rng.random() < 0.4, np.zeros((0, 2), np.float32), [], [], np.zeros(0, np.float32), BAND_PX)

    def _latin(self, length: int) -> str:
        if self.rng.random() < 0.3:
            return wording.english(self.rng, length)
        makers: list[Callable[[Random], str]] = [
            wording.figures,
            wording.foreign_name,
            wording.program,
            partial(wording.oddity, self.lang),
        ]
        (make,) = self.rng.choices(makers, [0.42, 0.2, 0.08, 0.3])
        return " ".join(make(self.rng) for _ in range(length // 5 + 1))

    def _wording(self, style: Style, published_face: bool, swap_share: float, length: int) -> str:
        rng = self.rng
        chars = list(wording.prose(self.lang, rng, length))
        swaps: Iterator[str]
        if published_face:
            swaps = iter(rng.choices(style.face.letters, k=2 * length))
        elif rng.random() < _CLOSE_PAIRS_SHARE:
            swaps = map(rng.choice, rng.choices(self._pairs, cum_weights=self._pairs_cumulative, k=2 * length))
        else:
            swaps = iter(rng.choices(self._letters, cum_weights=self._cumulative, k=2 * length))
        for index, char in enumerate(chars):
            chance = rng.random()
            if chance < 0.045:
                sign = rng.choice(symbols(self.lang) if chance < 0.03 else ",.:;!?()“”‘’「」『』、。\"'·—")
                chars[index] = widen(sign) if rng.random() < (0.7 if style.vertical else 0.35) else sign
            elif chance < 0.066:
                chars[index] = wording.oddity(self.lang, rng)
            elif chance < 0.072 and not style.vertical:
                chars[index] = BLANK * rng.randint(1, 3)
            elif chance < 0.074:
                chars[index] = wording.foreign_name(rng)
            elif is_cjk_letter(char) and (rng.random() < swap_share or char not in style.face):
                chars[index] = next((other for other in swaps if other in style.face), char)
        for _ in range(3 * style.numbers_across):
            chars.insert(rng.randrange(length), f"{rng.randrange(rng.choice([32, 100, 1000, 1000])):02}")
        return "".join(chars)


def _shortened(line: SetLine, length_px: int, rng: Random) -> SetLine:
    starts, ends = line.boxes[:, :2].T
    first = rng.randrange(max(1, int(np.count_nonzero(ends[-1] - starts > 0.8 * length_px))))
    last = max(first + 1, int(np.count_nonzero(ends < starts[first] + length_px)))
    left, right = int(starts[first]) - 1, int(ends[last - 1]) + 2
    ink = np.pad(line.ink[:, max(left, 0) : max(right, left + 2)], ((0, 0), (EM_PX // 2, EM_PX // 2)))
    boxes = line.boxes[first:last] + np.array([1, 1, 0, 0], np.float32) * (EM_PX // 2 - max(left, 0))
    return SetLine(ink, line.texts[first:last], boxes, [False, *line.spaced[first + 1 : last]], 0)


def wear(line: SetLine, vertical: bool, rng: Random, kind: str | None = None) -> Strip:
    """Scan the line, and cut it out as the line finder would: not quite at its true size and place."""
    true_band = BAND_HIGH_PX - BAND_LOW_PX
    band = true_band * (rng.gauss(1, 0.055) if rng.random() < 0.9 else rng.uniform(0.78, 1.45))
    middle = ACROSS_PX / 2 + rng.gauss(0, 0.035 if rng.random() < 0.9 else 0.09) * true_band
    scanned = scan(reshape_strokes(cluttered(line, vertical, rng), rng), rng, kind)
    length = line.ink.shape[1]
    across = BAND_PX / band
    along = across * (rng.uniform(0.93, 1.07) if rng.random() < 0.75 else rng.uniform(0.66, 1.3))
    slanted = rng.random() < 0.07
    shear = rng.uniform(-0.28, 0.15) if slanted else rng.gauss(0, 0.02)
    tilt = rng.gauss(0, 1.5) / max(length, 400)
    matrix = np.array([[along, shear * across, -shear * across * middle], [tilt, across, 0.0]])
    matrix[1, 2] = STRIP_PX / 2 - across * middle - tilt * length / 2
    middles = tilt * line.boxes[:, :2].mean(axis=1) + across * ACROSS_PX / 2 + matrix[1, 2]
    matrix[:, :2] *= [length / scanned.shape[1], ACROSS_PX / scanned.shape[0]]
    matrix[:, 2] += matrix[:, :2].sum(axis=1) / 2 - 0.5  # From pixel edges to pixel centres.
    grey = cv2.warpAffine(scanned, matrix, (int(length * along), STRIP_PX), None, cv2.INTER_CUBIC, cv2.BORDER_REPLICATE)
    lean = shear * across * (line.boxes[:, 2:].mean(axis=1, keepdims=True) - middle)
    spans = (line.boxes[:, :2] * along + lean).astype(np.float32)
    return Strip(stretch(darkness(grey)), vertical, spans, line.texts, line.spaced, middles, across * true_band)
