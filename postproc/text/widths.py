"""Gives the characters of a line that was read from the image the widths at which they are printed."""

from __future__ import annotations

import re

from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import KATAKANA, narrow_kana, widen
from postproc.correction.lattice import Glyph
from postproc.text.figures import Figures

_LATIN_RUN = re.compile("[A-Za-z0-9]+")
_KATAKANA_RUN = re.compile(f"[{KATAKANA}]+")
_NARROW_KANA_ODDS = 1.0
"""Condensed type must not pass for half-width kana, so each of them needs these log odds, and the run as many more."""
_BEFORE_AN_AMOUNT = "($¥"
"""A table sets these far from their digits, and the blank makes them look wide."""
_CLOSERS = {")": "(", "]": "[", "}": "{"}
_BESIDE_LETTERS_ODDS, _ELSEWHERE_ODDS = 2.5, -1.25
"""For a full width: of the language's own punctuation next to its letters, and of anything else."""


def printed_widths(text: str, glyphs: list[Glyph], profile: Profile) -> list[str]:
    """Return each character of the folded text as it is printed. A voiced half-width kana is two code points."""
    forms = [
        widen(char) if odds > 0 and char not in "\"'" else char
        for char, odds in zip(text.replace("—", profile.dash), _wide_odds(text, glyphs, profile), strict=True)
    ]
    for run in _KATAKANA_RUN.finditer(text):
        if sum(glyph.wide for glyph in glyphs[run.start() : run.end()]) < -_NARROW_KANA_ODDS * (1 + len(run[0])):
            forms[run.start() : run.end()] = map(narrow_kana, run[0])
    return forms


def _wide_odds(text: str, glyphs: list[Glyph], profile: Profile) -> list[float]:
    """A word, a number, the letters of a Latin line and a pair of brackets each have one width: their odds add up."""
    priors = [
        _BESIDE_LETTERS_ODDS
        if char in profile.wide_punctuation and not text[max(0, place - 1) : place + 2].isascii()
        else _ELSEWHERE_ODDS
        for place, char in enumerate(text)
    ]
    odds = [glyph.wide + prior for glyph, prior in zip(glyphs, priors, strict=True)]
    if not text.strip(_BEFORE_AN_AMOUNT):
        return [-abs(value) for value in odds]
    if text.isascii():
        of_letters = sum(value for char, value in zip(text, odds, strict=True) if char.isalnum())
        odds = [of_letters if char.isalnum() else value for char, value in zip(text, odds, strict=True)]
    amounts = (number for number in Figures(text, glyphs).numbers if number.is_grouped or number.is_decimal)
    for start, run in [*((run.start(), run[0]) for run in _LATIN_RUN.finditer(text)), *amounts]:
        odds[start : start + len(run)] = [sum(odds[start : start + len(run)])] * len(run)
    opened: list[int] = []
    for place, char in enumerate(text):
        if char in _CLOSERS.values():
            opened.append(place)
        elif opened and _CLOSERS.get(char) == text[opened[-1]]:
            partner = opened.pop()
            odds[place] = odds[partner] = odds[place] + odds[partner] - min(priors[place], priors[partner])
    return odds
