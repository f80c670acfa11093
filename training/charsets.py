"""The characters that the glyph model knows in each language."""

from __future__ import annotations

import unicodedata
from functools import cache

import numpy as np
from fontTools.ttLib import TTFont

from dictionaries.language.scripts import fold, is_cjk_letter, is_han, is_hangul
from training.corpus import FOLDERS, character_counts
from training.synthesis.faces import Face

_STANDARDS = {"chi_sim": "gb2312", "chi_tra": "big5", "jpn": "shift_jis", "kor": "euc_kr"}
_MIN_CORPUS_COUNT = 3
"""Rarer letters of the corpus are as often typing slips as not."""


def _span(first: str, last: str) -> str:
    return "".join(map(chr, range(ord(first), ord(last) + 1)))


RAISED = dict(zip("0123456789+-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", strict=True))
LOWERED = dict(zip("0123456789", "₀₁₂₃₄₅₆₇₈₉", strict=True))
PINYIN_VOWELS = {"a": "āáǎà", "e": "ēéěè", "i": "īíǐì", "o": "ōóǒò", "u": "ūúǔù", "ü": "ǖǘǚǜ"}
SYMBOLS = (
    _span("!", "~")
    + "、。「」『』【】〔〕〈〉《》〖〗“”‘’…‥—–·※〒°℃±×÷≠≤≥≦≧≈∞√∑∈→←↑↓⇒■□▲△▼▽▶▷◆◇○●◎★☆•§†¥£€₩‰®©™′″"
    + "☑✓➢☎㎡㎥㎏㎎㎞㎝㎜㎖"
    + "αβγδεζηθλμξπρστφχψωΓΔΛΦΣΩêâäçñöüßÉ"
    + "".join(PINYIN_VOWELS.values())
    + _span("①", "⑳")
    + _span("⑴", "⒇")
    + _span("❶", "❿")
    + "ⅠⅡⅢⅣⅤⅥⅦⅧⅨⅩ"
    + "".join([*RAISED.values(), *LOWERED.values()])
)
FOREIGN_LETTERS = "бвгджзийклмнптцчшщъыьэюяБДЖЗИЙЛУЦЧШЩЫЭЮЯικνςυάέήίύώΘΞΠΨ"
"""For Russian and Greek names. Letters that look like another class are left out: their word settles them."""
LIGATURES = {"fi": "ﬁ", "fl": "ﬂ"}
_EXTRA = {
    "chi_sim": "〇" + _span("㈠", "㈩"),
    "chi_tra": "〇" + _span("㈠", "㈩") + _span("ㄅ", "ㄦ"),
    "jpn": "・〜ゝゞヽヾ々〆〇〃㈱ヴヵヶ",
    "kor": "ㆍ㈜ㄱㄴㄷㄹㅁㅂㅅㅇㅈㅊㅋㅌㅍㅎ" + _span("㉠", "㉭") + _span("㉮", "㉻"),
}
NUMBERS_ACROSS = (*(f"{number:02}" for number in range(100)), *map(str, range(100, 1000)))
"""Digits side by side in one segment of a column (tate-chū-yoko)."""
CLUSTERS = (*NUMBERS_ACROSS, *LIGATURES)
"""The classes of several characters."""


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
    """Return the text of every class that is trained. Class 0, the empty text, is a badly cut segment."""
    characters = {char for lang in FOLDERS for char in letters(lang) + symbols(lang)}
    return ("", *sorted(characters.union(FOREIGN_LETTERS)), *CLUSTERS)


@cache
def rare_letters() -> str:
    """Return the letters that get a class from their rendered shapes alone, without training.

    They are the rest of Unicode's first Han block and of Hangul, and what names and Cantonese need beyond:
    HKSCS, JIS X 0213 and the supplementary characters that Noto CJK covers.
    """
    covered = TTFont(Face("NotoSansCJK-Regular.ttc").path, fontNumber=0, lazy=True).getBestCmap()

    def is_wanted(char: str) -> bool:
        in_extension_a = "\u3400" <= char < "\u4e00"
        return not in_extension_a or bool(char.encode("big5hkscs", "ignore") or char.encode("euc_jis_2004", "ignore"))

    found = {char for char in map(chr, covered) if (is_han(char) or is_hangul(char)) and is_wanted(char)}
    return "".join(sorted(char for char in found - set(classes()) if unicodedata.is_normalized("NFC", char)))


@cache
def line_classes() -> tuple[str, ...]:
    """Return what the cutter names: the signs that need their neighbours to be told apart. 0 is any other."""
    return ("", *sorted(char for char in {*SYMBOLS, *FOREIGN_LETTERS, *"〇・ㆍㅇー一〜"} if not "①" <= char <= "⒇"))
