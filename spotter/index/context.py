"""Reads the text around a hit from its page's entry."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import is_cjk_letter, is_hangul, widen
from spotter.boxes import Box
from spotter.hits import Context
from spotter.index.entry import PageIndex

_CHARACTERS = 20
"""On each side."""
_WORD_GAP, _PHRASE_GAP = 0.27, 0.9
"""An entry holds no spaces. They are put at gaps this wide, in characters: between words, and between anything."""
_FULL_LINE = 0.8
"""After a line with less of the next one's length, the text starts anew."""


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
    chars = {segment: page.best_reading(segment) for segment in segments}
    pieces = [chars[segments[0]]]
    for one, other in pairwise(segments):
        char, pair = chars[other], chars[one] + chars[other]
        neighbours = chars[one] + chars.get(other + 1, "")
        if profile and char and char in profile.wide_punctuation and any(map(is_cjk_letter, neighbours)):
            char = widen(char)
        has_spaces = any(map(is_hangul, pair)) or (pair.isascii() and pair.isalpha())
        pieces += [" " * _is_apart(page, one, other, _WORD_GAP if has_spaces else _PHRASE_GAP), char]
    return pieces


def _is_apart(page: PageIndex, one: int, other: int, least_gap: float) -> bool:
    lines = page.line_of(one), page.line_of(other)
    length, next_length = (int((box[2:] - box[:2]).max()) for box in page.line_boxes[list(lines)])
    if lines[0] != lines[1]:
        return least_gap == _WORD_GAP or length < _FULL_LINE * next_length
    first, second = (Box(*page.places[segment, 1:].tolist()) for segment in (one, other))
    gap = first.gap_to(second)
    return gap.height > least_gap * first.width if page.is_vertical(lines[0]) else gap.width > least_gap * first.height
