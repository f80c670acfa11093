"""Reads the text around a hit from its page's entry."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import is_cjk_letter, is_hangul, widen
from spotter.boxes import Box
from spotter.hits import Context
from spotter.index.entry import PageIndex

_CHARACTERS = 20
"""On each side."""
_LATIN_GAP, _HANGUL_GAP, _WIDE_GAP = 0.2, 0.27, 0.9
"""An entry holds no spaces. They are put at gaps this wide, in characters."""
_FULL_LINE, _FULL_LINE_CHARACTERS = 0.8, 12
"""After a line with less of the next one's length, or with fewer characters, the text starts anew."""


def context(page: PageIndex, boxes: Sequence[Box], profile: Profile | None) -> Context:
    """Return the likeliest text before the first box and after the last."""
    middles = (page.places[:, 1:3] + page.places[:, 3:]) / 2
    firsts, lasts = (
        np.flatnonzero(((middles >= box[:2]) & (middles <= box[2:])).all(axis=1)).tolist()
        for box in (boxes[0], boxes[-1])
    )
    if not firsts or not lasts:
        return Context()
    before = _pieces(page, range(max(0, firsts[0] - _CHARACTERS), firsts[0] + 1), profile)
    after = _pieces(page, range(lasts[-1], min(len(middles), lasts[-1] + 1 + _CHARACTERS)), profile)
    return Context("".join(before[:-1]), "".join(after[1:]))


def _pieces(page: PageIndex, segments: range, profile: Profile | None) -> list[str]:
    """Return the segments' characters, and between each two a space or nothing."""
    chars = [page.best_reading(segment) for segment in segments]
    pieces = []
    for place, char in enumerate(chars):
        if place:
            pieces.append(" " * _is_apart(page, segments[place], _least_space(chars[place - 1] + char)))
        beside_cjk = any(map(is_cjk_letter, chars[max(0, place - 1) : place + 2]))
        pieces.append(widen(char) if beside_cjk and profile and char in profile.wide_punctuation else char)
    return pieces


def _least_space(pair: str) -> float:
    if any(map(is_hangul, pair)):
        return _HANGUL_GAP
    # Digits and points stand apart in many faces, and a space would break an amount.
    return _LATIN_GAP if pair.isascii() and any(map(str.isalpha, pair)) else _WIDE_GAP


def _is_apart(page: PageIndex, segment: int, least_gap: float) -> bool:
    """Whether a space stands before the segment."""
    line = page.line_of(segment - 1)
    if segment not in page.line(line):
        length, next_length = ((box[2:] - box[:2]).max() for box in page.line_boxes[line : line + 2])
        wraps = length >= _FULL_LINE * next_length and len(page.line(line)) >= _FULL_LINE_CHARACTERS
        return least_gap < _WIDE_GAP or not wraps
    first, second = (Box(*box) for box in page.places[segment - 1 : segment + 1, 1:].tolist())
    gap = first.gap_to(second)
    return gap.height > least_gap * first.width if page.is_vertical(line) else gap.width > least_gap * first.height
