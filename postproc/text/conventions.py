"""Settles by the habits of printing what one glyph's shape leaves open."""

from __future__ import annotations

import math
import re
from itertools import zip_longest
from statistics import median

from dictionaries.language.ngrams import ngram_model
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import HAN, HANGUL, HIRAGANA, KATAKANA
from postproc.text.alphabets import with_one_alphabet_a_word
from postproc.text.best_path import PathCharacter, text_of
from postproc.text.figures import with_amounts_well_formed
from spotter.boxes import union

_TOUCHING_EM = 0.08
_WEB_ADDRESS = re.compile(r"(?i:www)(?=\.[a-z])")
_RING_AMONG_NUMERALS = re.compile("(?<=[〇一二三四五六七八九])○+|○+(?=[〇一二三四五六七八九])")
_WORD_IN_CAPITALS = re.compile("(?<![a-z])(?=(?:[cosuvwxz]*[A-Z]){4})[A-Zcosuvwxz]*[A-Zcouvwxz](?!s?[a-z])")
"""Only their height tells these small letters from capitals. A last s is a plural's, and short words mix cases: IoT."""
_O_IN_A_NUMBER = re.compile("(?<![A-Za-z0-9])[0-9]+O[0-9O]*(?![A-Z0-9])")
_HABITS = (
    (_RING_AMONG_NUMERALS, {"○": "〇"}),
    (_WORD_IN_CAPITALS, {small: small.upper() for small in "cosuvwxz"}),
    (_O_IN_A_NUMBER, {"O": "0"}),
)
"""Where a pattern matches, these characters are meant for their look-alikes."""
_CODE_WITH_A_RING = re.compile("(?=[A-Z]*[0-9])(?=[0-9]*[A-Z])[A-Z0-9]*[0O][A-Z0-9]*")
_WIDER, _FAR_WIDER = 1.13, 1.25
"""Than a digit. An O is 1.3 to 1.6 times as wide."""
_LEAST_LIKENESS = 0.003
"""A habit decides unless the glyph's shape all but rules that out."""
_SQUARE_SHARES = {"·": 0.16, "・": 0.9, "ㆍ": 0.9}
"""How often each middle dot has a whole square to itself, in the Korean training PDFs, which use all three."""
_MIDDLE_DOTS = "".join(_SQUARE_SHARES)
_LETTER = f"[{HAN}{HIRAGANA}{KATAKANA}{HANGUL}]"
_DOT_BETWEEN_WORDS = re.compile(f"(?<={_LETTER})[{_MIDDLE_DOTS}]|(?<=.)[{_MIDDLE_DOTS}](?={_LETTER})")
_SQUARE_GAP_EM = 0.15
"""A dot with such a blank before it stands in a whole square."""


def by_convention(lines: list[list[PathCharacter]], profile: Profile) -> list[list[PathCharacter]]:
    """Return a page's lines."""
    for settle in (
        _with_per_mille,
        _with_look_alikes_settled,
        _with_zeros_by_width,
        with_amounts_well_formed,
        with_one_alphabet_a_word,
    ):
        lines = list(map(settle, lines))
    return _with_one_middle_dot(lines, profile)


def _with_per_mille(line: list[PathCharacter]) -> list[PathCharacter]:
    """‰ is wider than any other sign, and is often cut into % and a ring that touches it."""
    found: list[PathCharacter] = []
    for char, following in zip_longest(line, line[1:]):
        is_ring = found and found[-1].text == "%" and char.text in "₀o" and char.glyph.gap_em < _TOUCHING_EM
        if is_ring and not (following and following.text.isascii() and following.text.isalnum()):
            glyph = found[-1].glyph
            whole = glyph._replace(box=union([glyph.box, char.glyph.box]) or glyph.box)
            found[-1] = found[-1]._replace(text="‰", glyph=whole)
        else:
            found.append(char)
    return found


def _with_look_alikes_settled(line: list[PathCharacter]) -> list[PathCharacter]:
    text, found = text_of(line), list(line)
    for address in _WEB_ADDRESS.finditer(text):  # Only their height tells w from W.
        for place in range(*address.span()):
            found[place] = line[place]._replace(text="w")
    for pattern, meant in _HABITS:
        for place in (place for match in pattern.finditer(text) for place in range(*match.span())):
            usual = meant.get(text[place], text[place])
            if line[place].glyph_probability(usual) > _LEAST_LIKENESS:
                found[place] = line[place]._replace(text=usual)
    return found


def _with_zeros_by_width(line: list[PathCharacter]) -> list[PathCharacter]:
    """In a proportional face, a zero is as wide as the line's other digits and an O is far wider."""

    def widths(chars: str) -> list[float]:
        return [box.width / max(box.height, 1) for char in line if char.text in chars for box in [char.glyph.box]]

    text, found = text_of(line), list(line)
    if not (codes := list(_CODE_WITH_A_RING.finditer(text))) or len(digits := widths("235689")) < 2 or max(digits) > 1:
        return line
    is_proportional = max(widths("ADGHMNQRUVWXmw"), default=0) > _WIDER * median(digits)
    for place in (place for code in codes for place in range(*code.span()) if text[place] in "0O"):
        box = line[place].glyph.box
        ratio = box.width / max(box.height, 1) / median(digits)
        meant = "O" if ratio > _FAR_WIDER else "0" if ratio < _WIDER and is_proportional else text[place]
        if line[place].glyph_probability(meant) > _LEAST_LIKENESS:
            found[place] = line[place]._replace(text=meant)
    return found


def _with_one_middle_dot(lines: list[list[PathCharacter]], profile: Profile) -> list[list[PathCharacter]]:
    """A page parts its words with one kind of dot. The three look alike, so their width and the language decide.

    The words around a dot are no evidence: the n-grams know a phrase with whichever dot their source had.
    """
    places = [{match.start() for match in _DOT_BETWEEN_WORDS.finditer(text_of(line))} for line in lines]
    if not (gaps_em := [line[place].glyph.gap_em for line, dots in zip(lines, places, strict=True) for place in dots]):
        return lines

    def log_p(dot: str) -> float:
        share = _SQUARE_SHARES[dot] if median(gaps_em) > _SQUARE_GAP_EM else 1 - _SQUARE_SHARES[dot]
        return ngram_model(profile).mean_log_p(dot) + math.log(share)

    best = max(_MIDDLE_DOTS, key=log_p)
    return [
        [char._replace(text=best) if place in dots else char for place, char in enumerate(line)] if dots else line
        for line, dots in zip(lines, places, strict=True)
    ]
