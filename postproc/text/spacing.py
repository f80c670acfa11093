"""Gives a line that was read from the image its real spaces."""

from __future__ import annotations

import re
import unicodedata
from functools import cache
from statistics import median

from dictionaries.language.lexicon import lexicon
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import fold, is_cjk_letter
from postproc.correction import bunsetsu
from postproc.correction.lattice import Glyph
from postproc.correction.weights import Features, fitted
from postproc.text.figures import Figures, Number

_ADDRESS = re.compile(r"(?i:https?://|www\.|@)[!-~]+")
_BRACKETS_AND_SIGNS = re.compile(r"\(?[$¥₩£€]?(?<![0-9,.])[0-9][0-9,.]*%?\)|[$¥₩£€][0-9]")
"""They belong to their number, however far off a table sets them."""
_REST_OF_AN_AMOUNT = re.compile("[,.][0-9]")
"""Only an amount that wraps in a narrow cell starts a line so."""
_NO_DECIMAL = re.compile(r"^[0-9]{1,2}\.(?:19|20)[0-9]{2}[^0-9%]|[0-9]+\.[0-9]{1,2}\.(?![0-9])")
"""A list's item can start with a year (1. 2024年), and a Korean date has spaces (12. 25.)."""
_ORDINAL_PREFIX = "제"
"""A Korean number begins a word, except after this (제3조) or after another number's unit (3만5천)."""
_HANGUL_DOT = fold("ㆍ")
"""A letter to Unicode, which today's Korean uses as its middle dot."""
_LATIN_PAIR = re.compile("(?=[A-Za-z]{2})")
_LEAST_LATIN_PAIRS = 3
_CHECK_BOXES = "□☑■○●◎"
_NARROW_SPACE_EM = 0.1
_GAP_EM = 0.42
"""Typesetters put a quarter of an em between Han and Latin, which is no space."""
_LETTER_GAP_EM = 0.16
_LEAST_BLANK_ODDS = -1.0
"""The cutter may doubt a narrow blank, as between the parts of a name, if the gap shows it."""
_WIDE_GAP_EM = 2.0
"""So wide a blank is a space, whatever stands beside it."""
_LAST_LATIN = "\u04ff"
"""Greek and Cyrillic end here."""


def spaces(printed: str, glyphs: list[Glyph], profile: Profile) -> list[bool]:
    """Return for each printed character whether a space stands before it."""
    found, evidence = [False], SpacingEvidence(fold(printed), glyphs, profile)
    for place in range(1, len(printed)):
        before, after, glyph = printed[place - 1], printed[place], glyphs[place]
        if uses_spaces(before, after, profile):
            is_spaced = fitted("spacing").score(evidence.features(place)) > 0
        else:
            is_spaced = _is_blank_between_fields(before, after, glyph)
        found.append(is_spaced or glyph.gap_em > _WIDE_GAP_EM)
    if _REST_OF_AN_AMOUNT.match(fold(printed)):
        found[1] = False
    for signed in _BRACKETS_AND_SIGNS.finditer(fold(printed)):
        for place in range(signed.start() + 1, signed.end()):
            found[place] &= fold(printed[place - 1]) not in "($¥₩£€" and fold(printed[place]) != ")"
    # Dots and slashes leave blanks around them, which in an address are no spaces.
    for address in _ADDRESS.finditer(printed):
        for place in range(address.start() + 1, address.end()):
            beside_a_mark = not printed[place - 1 : place + 1].isalnum() and not printed[place].isupper()
            if found[place] and not (beside_a_mark and glyphs[place].gap_em < _GAP_EM):
                break
            found[place] = False
    return found


def uses_spaces(before: str, after: str, profile: Profile) -> bool:
    """Whether word spaces can stand between two printed characters."""
    return profile.spaces_between_words or max(before, after) <= _LAST_LATIN or "ｦ" <= min(before, after) <= "ﾟ"


class SpacingEvidence:
    """What speaks for a word space before each character of a folded line. `fitted/spacing.json` weighs it."""

    def __init__(self, text: str, glyphs: list[Glyph], profile: Profile) -> None:
        self._text, self._glyphs = text, glyphs
        self._figures, self._is_korean = Figures(text, glyphs), profile.spaces_between_words
        self._numbers = {place: number for number in self._figures.numbers for place in number.places[1:]}
        words = lexicon(profile).parse(text)[1] if profile.spaces_between_words else []
        self._word_starts = {word.start for word in words}
        self._eojeol_starts = {group[0].start for group in bunsetsu.group(words)}
        # Latin letters stand closer than the line's other glyphs, so their spaces need a measure of their own.
        blanks_em = [_blank_em(*glyphs[pair.start() : pair.start() + 2]) for pair in _LATIN_PAIR.finditer(text)]
        self._latin_blank_em = median(blanks_em) if len(blanks_em) >= _LEAST_LATIN_PAIRS else None

    def features(self, place: int) -> Features:
        before, char, glyph = self._text[place - 1], self._text[place], self._glyphs[place]
        if number := self._numbers.get(place):
            return self._in_number(place, number)
        pair = f"{_kind(before)}_{_kind(char)}"
        gap = "gap_beside_mark" if "mark" in pair else "gap"  # Marks have wide margins of their own.
        features = {
            pair: 1.0,
            "cut": glyph.space,
            # The gap twice, with different limits, so that the fit can bend its scale.
            gap: min(glyph.gap_em, 0.5),
            f"{gap}_narrow": min(glyph.gap_em, 0.15),
            "tesseract": float(glyph.tesseract_space),
        }
        if pair == "latin_latin" and not self._text[max(0, place - 2) : place + 2].isascii() and not self._is_korean:
            features["tesseract"] = max(features["tesseract"], 0)  # Its CJK models read pinyin, and print no spaces.
        if "letter" in pair:  # Only Korean gets here, and its words are set closer than Latin ones.
            features |= {"cut_korean": glyph.space, "tesseract_korean": features["tesseract"]}
        if char.isascii() and char.isalpha():
            features[f"{pair}_alphabetic"] = 1.0
        if char.isdigit() and before.isalpha():
            is_bound = before == _ORDINAL_PREFIX or self._text[: place - 1][-1:].isdigit()
            features[f"{pair}_number"] = float(not is_bound)
            if not is_bound and pair == "letter_latin":
                # The cutter knows no language, and before a digit takes a narrow space for a typesetter's gap.
                features["cut_before_number"] = features.pop("cut")
                del features["cut_korean"]
        if pair == "latin_latin" and self._latin_blank_em is not None:
            beyond_em = _blank_em(self._glyphs[place - 1], glyph) - self._latin_blank_em
            # The digit 1 has wide margins of its own.
            name = "gap_beside_one" if "1" in (before, char) else "gap_in_latin"
            features[name] = min(beyond_em / _NARROW_SPACE_EM, 2)
        if before.isdigit() and char.isdigit():
            features["digits_step"] = min(self._figures.pitches(place - 1, place), 2) - 1
        if self._word_starts and (pair in ("letter_letter", "latin_letter") or "letter_latin_alphabetic" in features):
            features |= {"word": float(place in self._word_starts), "eojeol": float(place in self._eojeol_starts)}
        return features

    def _in_number(self, place: int, number: Number) -> Features:
        """Tesseract has no vote here: it takes every blank after a separator for a space."""
        if self._text[place - 1].isdigit():
            return {"number_after_digit": 1.0}
        is_decimal = number.is_decimal and not _NO_DECIMAL.match(self._text, number.start)
        notation = "grouped" if number.has_groups else "decimal" if is_decimal else "other"
        return {
            f"number_{notation}": 1.0,
            f"number_{notation}_korean": self._is_korean,
            "number_list": notation == "other" and self._text[place - 1] == ",",
            "number_cut": self._glyphs[place].space,
            "number_step": self._figures.pitches(place - 2, place) - 2,
        }


def _blank_em(before: Glyph, after: Glyph) -> float:
    """A Latin letter's box is as long as the band across the line, and shorter along it."""
    first, second = before.box, after.box
    return max(second.left - first.right, second.top - first.bottom) / max(first.width, first.height, 1)


@cache
def _kind(char: str) -> str:
    if char in _HANGUL_DOT:
        return "mark"
    return "letter" if is_cjk_letter(char) else "latin" if char.isalnum() else "mark"


def _is_blank_between_fields(before: str, after: str, glyph: Glyph) -> bool:
    """Chinese and Japanese have no spaces but the blank after a label or between fields."""
    between_letters = before.isalpha() and not before.isascii() and (is_cjk_letter(after) or after in _CHECK_BOXES)
    least_em, least_odds = (_LETTER_GAP_EM, _LEAST_BLANK_ODDS) if between_letters else (_GAP_EM, 0)
    return glyph.gap_em > least_em and glyph.space > least_odds and all(map(_fills_its_square, (before, after)))


def _fills_its_square(char: str) -> bool:
    is_letter = bool(is_cjk_letter(char)) and char not in "一二ー"
    return char.isascii() or is_letter or char in _CHECK_BOXES or unicodedata.category(char) == "No"
