"""Worn pages of held-out text, with their truth, for fitting weights and learning confusions."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cache
from random import Random

import cv2
import numpy as np
from numpy.typing import NDArray

from dictionaries.language.profiles import PROFILES
from dictionaries.language.scripts import is_han
from dictionaries.language.variants import usual_forms
from training.charsets import letters, rare_letters
from training.corpus import genres
from training.labelled.store import published_pages
from training.synthesis import wording
from training.synthesis.atlas import EM_PX, atlas
from training.synthesis.faces import CJK_FACES
from training.synthesis.strips import LEADERS
from training.synthesis.typeset import ACROSS_PX, BAND_HIGH_PX, BAND_LOW_PX, SetLine, draw_style, set_line
from training.synthesis.wear import reshape_strokes, scan

_BAND = slice(BAND_LOW_PX - 6, BAND_HIGH_PX + 7)
_OLD_FORMS_SHARE = 0.35
"""Of the varied pages, so many have some of their characters in old forms throughout."""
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


def draw_page(lang: str, seed: int, line_count: int = 18, kind: str = "prose") -> SyntheticPage:
    """Return a page of `prose`, of `figures` in prose, or a `varied` one with rare letters, Latin and quotations."""
    rng = Random(f"{lang} {seed}")
    vertical = rng.random() < _VERTICAL_SHARE[lang] and kind != "figures"
    style = draw_style(lang, vertical, rng, held_out_weight=4)
    while style.tracking_px > 0.2 * EM_PX:
        style = draw_style(lang, vertical, rng, held_out_weight=4)
    length_px, text, lines = rng.randint(26, 38) * EM_PX, draw_text(lang, rng, 50 * line_count), list[SetLine]()
    if kind == "figures":
        style = replace(style, comb_px=0)
        text = "".join(f"{text[start : start + 5]} {wording.figures(rng)} " for start in range(0, len(text), 5))
        text = re.sub("[ \u3000]+", " ", text)
    if kind == "varied":
        others = [face for face in CJK_FACES if face.file in ("NotoSerifCJK-Regular.ttc", "NotoSansCJK-Regular.ttc")]
        fallbacks = (*style.fallbacks, *map(atlas, rng.sample(others, len(others))), atlas(others[0], rare=True))
        style, text = replace(style, fallbacks=fallbacks), _varied(text, lang, rng)
    for paragraph in text.split("\n"):
        while paragraph.strip() and len(lines) < line_count:
            line = set_line(paragraph.lstrip(), style, length_px)
            paragraph = paragraph.lstrip()[line.consumed :]
            lines += [line] if line.texts else []
    return _scanned(lines, vertical, rng)


def published_page(lang: str, seed: int, line_count: int = 18) -> SyntheticPage:
    """Return lines of a training PDF, one below the other."""
    rng, lines = Random(f"{lang} {seed}"), list[SetLine]()
    while len(lines) < line_count // 2:
        page = rng.choice(published_pages(lang))
        usable = [line for line in page.lines if line.strip_boxes and not line.vertical and 5 < len(line.texts) < 70]
        lines = [page.set_line(line) for line in usable if not LEADERS.search(line.text)][:line_count]
    return _scanned(lines, False, rng)


@cache
def _known_letters() -> frozenset[str]:
    """Return the letters of the languages that keep old forms, which the faces' atlases hold."""
    return frozenset(letters("chi_tra") + letters("jpn") + letters("kor"))


def _varied(text: str, lang: str, rng: Random) -> str:
    sister = rng.choice([other for other in ("chi_sim", "chi_tra") if other != lang])
    if rng.random() < _OLD_FORMS_SHARE:
        old = {
            usual: form
            for form, usual in usual_forms(PROFILES[lang]).items()
            if form in _known_letters() and rng.random() < 0.15
        }
        text = text.translate(str.maketrans(old))
    makers = (
        lambda: wording.oddity(lang, rng),
        lambda: wording.oddity(lang, rng),
        lambda: wording.english(rng, rng.choice([12, 40, 90])),
        lambda: rng.choice([wording.foreign_name, wording.numeral_date, wording.amount])(rng),
        lambda: draw_text(sister, rng, rng.randint(4, 25)).replace("\n", ""),
        lambda: rng.choice(letters(lang)) + rng.choice(["", rng.choice(letters(lang))]),
        lambda: rng.choice(list(filter(is_han, rng.choices(rare_letters(), k=30)))),
    )
    return "".join(text[start : start + 16] + rng.choice(makers)() for start in range(0, len(text), 16))


def _scanned(lines: list[SetLine], vertical: bool, rng: Random) -> SyntheticPage:
    pitch_px, length_px = round(rng.uniform(1.4, 1.9) * EM_PX), max(line.ink.shape[1] for line in lines)
    ink = np.zeros((len(lines) * pitch_px + ACROSS_PX + 2 * EM_PX, length_px + 2 * EM_PX), np.uint8)
    for row, line in enumerate(lines[:: -1 if vertical else 1]):
        target = ink[EM_PX + pitch_px * row :, EM_PX:][:ACROSS_PX, : line.ink.shape[1]]
        # A published line's picture also shows the edges of its old neighbours.
        np.maximum(target[_BAND], line.ink[_BAND], out=target[_BAND])
    ink = reshape_strokes(np.ascontiguousarray(ink.T) if vertical else ink, rng)
    turn = cv2.getRotationMatrix2D((ink.shape[1] / 2, ink.shape[0] / 2), rng.gauss(0, 0.25), 1)
    return SyntheticPage(scan(cv2.warpAffine(ink, turn, ink.shape[::-1]), rng), [line.text for line in lines], vertical)
