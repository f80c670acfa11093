"""The characters that the glyph model knows in each language."""

from __future__ import annotations

import unicodedata
from functools import cache

import numpy as np

from dictionaries.language.scripts import fold, is_cjk_letter, is_han, is_hangul
from training.corpus import FOLDERS, character_counts

_STANDARDS = {"chi_sim": "gb2312", "chi_tra": "big5", "jpn": "shift_jis", "kor": "euc_kr"}
_LENDERS = {"chi_tra": ("kor", "jpn")}
_MIN_CORPUS_COUNT = 3


def _span(first: str, last: str) -> str:
    return "".join(map(chr, range(ord(first), ord(last) + 1)))


SYMBOLS = (
    _span("!", "~")
    + "、。「」『』【】〔〕〈〉《》〖〗“”‘’…‥—–·※〒°℃±×÷≠≤≥≦≧∞√→←↑↓⇒■□▲△▼▽◆◇○●◎★☆•§¥£€₩‰®©㎡㎏㎞㎝㎜"
    + "αβγδεθλμπσφωΔΣΩéèêáàâäçíñóöúüōūāÉ"
    + _span("①", "⑳")
    + _span("⑴", "⒇")
    + "ⅡⅢⅣⅥⅦⅧⅨ"
)
_EXTRA = {
    "chi_sim": "〇" + _span("㈠", "㈩"),
    "chi_tra": "〇" + _span("㈠", "㈩") + _span("ㄅ", "ㄦ"),
    "jpn": "・〜ゝゞヽヾ々〆〇㈱ヴヵヶ",
    "kor": "ㆍ㈜ㄱㄴㄷㄹㅁㅂㅅㅇㅈㅊㅋㅌㅍㅎ" + _span("㉠", "㉭") + _span("㉮", "㉻"),
}
NUMBERS_ACROSS = tuple(str(number) for number in range(10, 100))
"""Two digits side by side in one cell of a column (tate-chū-yoko)."""


@cache
def letters(lang: str) -> str:
    """Return the national standard's letters, and any others that the corpus uses."""
    standard = {
        unicodedata.normalize("NFC", char)
        for char in _span("\u3041", "\ufaff")
        if is_cjk_letter(char) and len(char.encode(_STANDARDS[lang], "ignore")) == 2
    }
    used = {chr(code) for code in np.flatnonzero(character_counts(lang) >= _MIN_CORPUS_COUNT)}
    native = (is_han, is_hangul) if lang == "kor" else (is_cjk_letter,) if lang == "jpn" else (is_han,)
    return "".join(
        sorted(
            char
            for char in standard | used
            if any(test(char) for test in native) and char < "\U00010000" and (lang == "kor" or not is_hangul(char))
        )
    )


def symbols(lang: str) -> str:
    """Return the punctuation, digits, Latin letters and signs of the language."""
    return fold(SYMBOLS + _EXTRA[lang])


@cache
def classes() -> tuple[str, ...]:
    """Return the text of every class. Class 0, the empty text, is a badly cut cell."""
    characters = {char for lang in FOLDERS for char in letters(lang) + symbols(lang)}
    return ("", *sorted(characters), *NUMBERS_ACROSS)


def borrowed_ids(lang: str) -> list[int]:
    """Return the old and variant Han forms that the language's print has, but its standard and corpus lack.

    The classifier learns them from the languages that do have them.
    """
    lent = {char for other in _LENDERS.get(lang, ()) for char in letters(other) if is_han(char)}
    lent -= set(letters(lang))
    return [index for index, text in enumerate(classes()) if text in lent]


def class_ids(lang: str) -> list[int]:
    """Return the classes that can occur in the language."""
    own = {"", *letters(lang), *symbols(lang), *NUMBERS_ACROSS}
    return [index for index, text in enumerate(classes()) if text in own]
