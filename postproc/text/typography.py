"""Gives a line read from the image its real spaces and printed widths."""

from __future__ import annotations

import re
import unicodedata

from dictionaries.language.lexicon import lexicon
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import KATAKANA, fold, is_cjk_letter, narrow_kana, widen
from postproc.correction import bunsetsu
from postproc.correction.lattice import Glyph
from postproc.correction.weights import Features, fitted

_RUN = re.compile("[A-Za-z0-9]+")
_KATAKANA_RUN = re.compile(f"[{KATAKANA}]+")
_NARROW_KANA_ODDS = 1.0
"""Condensed type must not pass for half-width kana, so each of them needs these odds."""
_RING_AMONG_NUMERALS = re.compile("(?<=[〇一二三四五六七八九])○+|○+(?=[〇一二三四五六七八九])")
_LEAST_ZERO = 0.003
"""Such a ring is the numeral zero, unless its shape all but rules that out."""
_ADDRESS = re.compile(r"(?i:https?://|www\.|@)[!-~]+")
_CLOSERS = {")": "(", "]": "[", "}": "{"}
_CONTEXT_ODDS = 2.5
_GAP_EM = 0.42
"""Typesetters put a quarter of an em between Han and Latin, which is no space."""
_LETTER_GAP_EM = 0.16
_WIDE_GAP_EM = 2.0


def printed_widths(text: str, glyphs: list[Glyph], profile: Profile) -> list[str]:
    """Return each character of the folded text as it is printed. A voiced half-width kana is two code points."""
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
    forms = [
        widen(char) if value > 0 and char not in "\"'" else char
        for char, value in zip(text.replace("—", profile.dash), odds, strict=True)
    ]
    for address in _ADDRESS.finditer(text):
        if address[0][:4].lower() == "www." and address[0][4:5].islower():  # Only their height tells w from W.
            forms[address.start() : address.start() + 3] = "www"
    for ring in _RING_AMONG_NUMERALS.finditer(text):
        for index in range(*ring.span()):
            if any(rival.text == "〇" and rival.probability > _LEAST_ZERO for rival in glyphs[index].candidates):
                forms[index] = "〇"
    for run in _KATAKANA_RUN.finditer(text):
        if sum(glyph.wide for glyph in glyphs[run.start() : run.end()]) < -_NARROW_KANA_ODDS * (1 + len(run[0])):
            forms[run.start() : run.end()] = map(narrow_kana, run[0])
    return forms


def spacing_features(text: str, glyphs: list[Glyph], profile: Profile) -> list[Features]:
    """Return the evidence for a space before each character of a folded line."""
    words = lexicon(profile).parse(text)[1] if profile.spaces_between_words else []
    word_starts = {word.start for word in words}
    group_starts = {group[0].start for group in bunsetsu.group(words)}
    found = []
    for index, (before, char, glyph) in enumerate(zip(" " + text, text, glyphs, strict=False)):
        pair = "_".join(
            "letter" if is_cjk_letter(own) else "latin" if own.isalnum() else "mark" for own in (before, char)
        )
        features = {
            pair: 1.0,
            "cut": glyph.space,
            "gap": min(glyph.gap_em, 0.5),
            "gap_narrow": min(glyph.gap_em, 0.15),
            "tesseract": float(glyph.tesseract_space),
        }
        if "letter" in pair:  # Only Korean gets here, and its words are set closer than Latin ones.
            features |= {"cut_korean": glyph.space, "tesseract_korean": features["tesseract"]}
        if char.isascii() and char.isalpha():
            features[f"{pair}_alphabetic"] = 1.0
        if words and (is_cjk_letter(char) or (char.isalpha() and is_cjk_letter(before))):
            features |= {"word": float(index in word_starts), "eojeol": float(index in group_starts)}
        found.append(features)
    return found


def uses_spaces(before: str, after: str, profile: Profile) -> bool:
    """Whether word spaces can stand between two printed characters."""
    return profile.spaces_between_words or (before < "\u0400" and after < "\u0400") or "ｦ" <= min(before, after) <= "ﾟ"


def spaces(printed: str, glyphs: list[Glyph], profile: Profile) -> list[bool]:
    """Return for each printed character whether a space stands before it."""
    found = [False]
    evidence = spacing_features(fold(printed), glyphs, profile)
    for before, after, glyph, features in zip(printed, printed[1:], glyphs[1:], evidence[1:], strict=False):
        if uses_spaces(before, after, profile):
            spaced = fitted("spacing").score(features) > 0
        else:
            # Chinese and Japanese have no spaces but the blank after a label or between fields.
            least_em = _LETTER_GAP_EM if before.isalpha() and is_cjk_letter(after) and not before.isascii() else _GAP_EM
            spaced = glyph.space > 0 and glyph.gap_em > least_em and _fills_its_cell(before) and _fills_its_cell(after)
        found.append(spaced or glyph.gap_em > _WIDE_GAP_EM)
    # Dots and slashes leave blanks around them, which in an address are no spaces.
    for address in _ADDRESS.finditer(printed):
        for index in range(address.start() + 1, address.end()):
            beside_a_mark = not printed[index - 1 : index + 1].isalnum() and not printed[index].isupper()
            if found[index] and not (beside_a_mark and glyphs[index].gap_em < _GAP_EM):
                break
            found[index] = False
    return found


def _fills_its_cell(char: str) -> bool:
    return char.isascii() or (bool(is_cjk_letter(char)) and char not in "一二ー") or unicodedata.category(char) == "No"
