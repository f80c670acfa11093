"""Classes of characters, and the folding of forms that differ only in printed width."""

from __future__ import annotations

import re
import unicodedata

HAN = "\u3005-\u3007\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U000323af"
HIRAGANA = "\u3041-\u309f"
KATAKANA = "\u30a1-\u30fa\u30fc-\u30ff"
HANGUL = "\uac00-\ud7a3"
NUMERALS = "0-9①-⒛〇○零一二三四五六七八九十百千万萬億亿兆两兩壱弐参拾壹貳贰叁參肆伍陸陆柒捌玖佰仟"

is_numeral = re.compile(f"[{NUMERALS}]").match
is_han = re.compile(f"[{HAN}]").match
is_katakana = re.compile(f"[{KATAKANA}]").match
is_hangul = re.compile(f"[{HANGUL}]").match
is_cjk_letter = re.compile(f"[{HAN}{HIRAGANA}{KATAKANA}{HANGUL}]").match
is_latin_or_digit = re.compile("[0-9A-Za-z０-９Ａ-Ｚａ-ｚ\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u024f]").match

DECOMPOSED = re.compile(
    "[\u1100-\u1112][\u1161-\u1175][\u11a8-\u11c2]?|[\u3041-\u30fe][\u3099\u309a]|[\uff66-\uff9d][\uff9e\uff9f]?"
    "|[\uff61-\uff64]|(?<=[\uff66-\uff9f])\uff65"
)
"""One character written as several code points, or in half width."""

_TO_WIDE = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}
_TO_NARROW_KANA = {ord(unicodedata.normalize("NFKC", chr(code))): code for code in range(0xFF66, 0xFFA0)}
_FOLD = {wide: narrow for narrow, wide in _TO_WIDE.items()} | str.maketrans("\u3000\u00a0\t―─━−‐‑⋯￥￡", "   ———---…¥£")


def fold(text: str) -> str:
    """Map each character to the form that the models know it by. The length stays the same."""
    return text.translate(_FOLD)


def compose(text: str) -> str:
    """Join decomposed Hangul and kana, and widen half-width kana. Nothing else is normalised."""
    return DECOMPOSED.sub(lambda match: unicodedata.normalize("NFKC", match[0]), text)


def narrow_kana(text: str) -> str:
    """Turn katakana into their half-width forms, in which a voicing mark is a character of its own."""
    return unicodedata.normalize("NFD", text).translate(_TO_NARROW_KANA)


def widen(text: str) -> str:
    """Turn ASCII letters, digits and punctuation into their full-width forms."""
    return text.translate(_TO_WIDE)
