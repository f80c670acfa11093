"""Worn pages of held-out text, with their truth, for fitting weights and learning confusions."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from random import Random

import cv2
import numpy as np
from numpy.typing import NDArray

from training.corpus import genres
from training.synthesis.atlas import EM_PX
from training.synthesis.typeset import ACROSS_PX, draw_style, set_line
from training.synthesis.wear import reshape_strokes, scan

_VERTICAL_SHARE = {"chi_sim": 0.0, "chi_tra": 0.3, "jpn": 0.3, "kor": 0.0}


@dataclass(frozen=True)
class SyntheticPage:
    grey: NDArray[np.uint8]
    lines: list[str]
    vertical: bool


@cache
def _documents(lang: str) -> tuple[list[list[str]], list[float]]:
    """Return the held-out documents by genre. Statutes repeat each other, so they are drawn less."""
    found = {name: texts for name, texts in genres(lang, held_out=True).items() if texts}
    weights = [
        sum(map(len, texts)) ** 0.5 * (0.3 if name in ("law", "judgments") else 1) for name, texts in found.items()
    ]
    return list(found.values()), weights


def draw_text(lang: str, rng: Random, length: int) -> str:
    """Return a stretch of held-out text."""
    documents = rng.choices(*_documents(lang))[0]
    first = rng.randrange(len(documents))
    text = documents[first]
    while len(text) < length:
        first = (first + 1) % len(documents)
        text += "\n" + documents[first]
    start = rng.randrange(len(text) - length + 1)
    return text[start : start + length]


def draw_page(lang: str, seed: int, line_count: int = 18) -> SyntheticPage:
    rng = Random(f"{lang} {seed}")
    vertical = rng.random() < _VERTICAL_SHARE[lang]
    style = draw_style(lang, vertical, rng, held_out_weight=4)
    while style.tracking_px > 0.2 * EM_PX:
        style = draw_style(lang, vertical, rng, held_out_weight=4)
    length_px, pitch_px, margin_px = rng.randint(26, 38) * EM_PX, round(rng.uniform(1.4, 1.9) * EM_PX), EM_PX
    ink = np.zeros((line_count * pitch_px + ACROSS_PX + 2 * margin_px, length_px + 2 * EM_PX + 2 * margin_px), np.uint8)
    lines: list[str] = []
    for paragraph in draw_text(lang, rng, 50 * line_count).split("\n"):
        while paragraph.strip() and len(lines) < line_count:
            line = set_line(paragraph.lstrip(), style, length_px)
            paragraph = paragraph.lstrip()[line.consumed :]
            if line.texts:
                top = margin_px + pitch_px * (line_count - 1 - len(lines) if vertical else len(lines))
                target = ink[top : top + ACROSS_PX, margin_px : margin_px + line.ink.shape[1]]
                np.maximum(target, line.ink, out=target)
                lines.append(line.text)
    ink = reshape_strokes(np.ascontiguousarray(ink.T) if vertical else ink, rng)
    turn = cv2.getRotationMatrix2D((ink.shape[1] / 2, ink.shape[0] / 2), rng.gauss(0, 0.25), 1)
    return SyntheticPage(scan(cv2.warpAffine(ink, turn, ink.shape[::-1]), rng), lines, vertical)
