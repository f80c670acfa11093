"""Changes to existing text that need no lattice: composed characters and stray spaces."""

from __future__ import annotations

import re
from collections.abc import Sequence

from dictionaries.language.lexicon import lexicon
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import DECOMPOSED, HAN, HIRAGANA, KATAKANA, compose, fold
from postproc.document import Line
from postproc.text.editing import Change, edit

_LETTER = f"[{HAN}{HIRAGANA}{KATAKANA}]"
_NATIVE = f"[{HAN}{HIRAGANA}{KATAKANA}\u3001-\u303f\u30fb\uff01-\uff5e“”‘’]"
_BETWEEN_LETTERS = re.compile(f"(?<={_LETTER}) (?={_LETTER})")
_LETTER_PAIRS = re.compile(f"{_LETTER}(?={_LETTER})")
_BESIDE_NATIVE = re.compile(f"(?<={_NATIVE}) (?=\\S)|(?<=\\S) (?={_NATIVE})")
_BESIDE_MARK = re.compile(f"(?<=[、。，「『（]) +(?={_NATIVE})|(?<={_NATIVE}) +(?=[、。，」』）])")
_SPACED_OUT_SHARE = 0.25
_PROSE_LINE = 16
_LEAST_STRAYS = 3


def composed(line: Line) -> Line:
    found = [match for match in DECOMPOSED.finditer(line.text) if compose(match[0]) != match[0]]
    return edit(line, [Change(match.start(), match.end(), compose(match[0]), "normalisation", 1.0) for match in found])


def without_stray_spaces(lines: Sequence[Line], profile: Profile) -> list[Line]:
    """Remove all spaces among CJK letters if the OCR has spaced the text out, else only those that split a word."""
    if profile.spaces_between_words:
        return list(lines)
    text = "\n".join(line.text for line in lines)
    spaces = len(_BETWEEN_LETTERS.findall(text))
    spaced_out = spaces >= _LEAST_STRAYS and spaces > _SPACED_OUT_SHARE * (spaces + len(_LETTER_PAIRS.findall(text)))
    found = [list(_BESIDE_NATIVE.finditer(line.text)) if spaced_out else _stray(line.text, profile) for line in lines]
    # An author's odd space is no sign of OCR; several are.
    if not spaced_out and sum(map(len, found)) < _LEAST_STRAYS:
        return list(lines)
    return [
        edit(line, [Change(match.start(), match.end(), "", "spacing", 1.0) for match in own])
        for line, own in zip(lines, found, strict=True)
    ]


def _stray(text: str, profile: Profile) -> list[re.Match[str]]:
    if " " not in text:
        return []
    inside = [match for match in _BETWEEN_LETTERS.finditer(text) if _splits_a_word(text, match.start(), profile)]
    return [*inside, *_BESIDE_MARK.finditer(text)]


def _splits_a_word(text: str, space: int, profile: Profile) -> bool:
    """Forms space out short labels, and put a blank after item numbers, on purpose."""
    if len(text) < _PROSE_LINE or space < 8:
        return False
    before, after = (fold(part).replace(" ", "") for part in (text[space - 8 : space], text[space + 1 : space + 9]))
    return any(
        word.start < len(before) < word.end and word.frequency for word in lexicon(profile).parse(before + after)[1]
    )
