"""Gives a line read from the image its real spaces and printed widths."""

from __future__ import annotations

import re
import unicodedata

from dictionaries.profiles import Profile
from dictionaries.scripts import is_cjk_letter, widen
from postproc.correction.lattice import Glyph

_RUN = re.compile("[A-Za-z0-9]+")
_CLOSERS = {")": "(", "]": "[", "}": "{"}
_CONTEXT_ODDS = 2.5
_GAP_EM = 0.85
_WIDE_GAP_EM = 2.0


def printed_widths(text: str, glyphs: list[Glyph], profile: Profile) -> str:
    """Return the folded text with the characters widened that are printed full width."""
    odds = [glyph.wide for glyph in glyphs]
    for index, char in enumerate(text):
        beside = text[max(0, index - 1) : index] + text[index + 1 : index + 2]
        native = char in profile.wide_punctuation and any(not other.isascii() for other in beside)
        odds[index] += _CONTEXT_ODDS if native else -_CONTEXT_ODDS / 2
    for run in _RUN.finditer(text):
        odds[run.start() : run.end()] = [sum(odds[run.start() : run.end()])] * len(run[0])
    opened: list[int] = []
    for index, char in enumerate(text):
        if char in _CLOSERS.values():
            opened.append(index)
        elif opened and _CLOSERS.get(char) == text[opened[-1]]:
            partner = opened.pop()
            odds[index] = odds[partner] = odds[index] + odds[partner]
    return "".join(
        widen(char) if value > 0 and char not in "\"'" else char for char, value in zip(text, odds, strict=True)
    )


def has_space(before: str, after: str, glyph: Glyph, profile: Profile) -> bool:
    """Whether a space stands between two printed characters; `glyph` is the second one's."""
    if glyph.gap_em > _WIDE_GAP_EM:
        return True
    if profile.spaces_between_words or (before < "\u0400" and after < "\u0400"):
        return glyph.space > 0
    # Chinese and Japanese have no spaces but the blank after a label or between fields.
    return glyph.space > 1 and glyph.gap_em > _GAP_EM and all(_fills_its_cell(char) for char in (before, after))


def _fills_its_cell(char: str) -> bool:
    return char.isascii() or (bool(is_cjk_letter(char)) and char not in "一二ー") or unicodedata.category(char) == "No"
