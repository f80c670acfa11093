"""What a correction without the image must leave alone: numbers, dates, amounts, identifiers and names."""

from __future__ import annotations

import re

import numpy as np
from numpy.typing import NDArray

from dictionaries.language.ngrams import encode
from dictionaries.language.scripts import HAN, HANGUL, NUMERALS, is_numeral
from postproc.candidates.text.edits import is_letter

UNITS = "年月日時时点點分秒円元圓角圆条條項项款号號章節节期歳歲岁인년월일시분초원조항호만억천백십%"
_SIGNS = "¥$£€₩#+\\-第제"
_FROZEN = re.compile(
    f"[{_SIGNS}]?[{NUMERALS}](?:[.,:/\\-~]?[{NUMERALS}])+[{UNITS}]?"  # A number of several digits.
    f"|[{_SIGNS}]?[{NUMERALS}][{UNITS}]|[{_SIGNS}]?[0-9①-⒛]"
    # What the models have never seen: combining marks with their bases, half-width kana, and the higher planes.
    "|.[\ufe00-\ufe0f\U000e0100-\U000e01ef\u0300-\u036f\u3099\u309a]|[\uff61-\uff9f\uffff-\U0010ffff]|[\n\0]"
)
_LATIN = re.compile("[A-Za-z0-9](?:[._/@:\\-]*[A-Za-z0-9])+")
"""Latin words, part numbers and addresses."""
_is_unit = re.compile(f"[{UNITS}{_SIGNS}.,]").match

_NAME = re.compile(
    f"[{HAN}]{{1,3}}(?=先生|小姐|女士|太太|老[師师]|教授|[醫医][生師师]|律[師师]|同志)"
    f"|[{HAN}]{{1,4}}(?=さん|ちゃん|くん|氏(?!名)|(?:(?<![仕同多模])様|殿|君)(?![{HAN}]))"
    f"|[{HAN}]{{1,4}}(?=株式会社|製作所|商[事店会]|工務店|股份有限公司|(?<!股份)有限公司)|(?<=株式会社)[{HAN}]{{1,4}}"
    f"|[{HANGUL}]{{2,3}}(?=씨|님)"
    f"|(?<=姓)(?!名)[{HAN}]|(?<=[姓氏]名:)[{HAN}]{{2,4}}|(?<=성명:)[{HANGUL}]{{2,4}}"
)
"""A person's or a firm's name is known by the title after it or the label before it. Any character may stand in one."""


def _covered(base: str, *patterns: re.Pattern[str]) -> NDArray[np.bool_]:
    covered = np.zeros(len(base), bool)
    for pattern in patterns:
        for match in pattern.finditer(base):
            covered[match.start() : match.end()] = True
    return covered


def frozen_slots(base: str) -> NDArray[np.bool_]:
    return _covered(base, _FROZEN, _LATIN)


def name_slots(base: str) -> NDArray[np.bool_]:
    return _covered(base, _NAME)


def deliberate_slots(base: str, printable: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Return the rare characters that recur, and the neighbours of any: a dialect, a name or a field's own script.

    Rare are those that Tesseract cannot print. The language model knows next to nothing of what stands beside them.
    """
    codes = encode(base).clip(max=len(printable) - 1)
    rare = ~printable[codes] & is_letter(codes)
    beside = np.pad(rare, 1)
    return np.asarray((rare & (np.bincount(codes)[codes] > 1)) | beside[:-2] | beside[2:])


def makes_a_number(before: str, text: str, after: str) -> bool:
    """Whether putting the text between these neighbours would make, lengthen or join numbers."""
    if not text:
        return bool(is_numeral(before) and (is_numeral(after) or _is_unit(after)))
    if any(char.isascii() and char.isalnum() for char in text):
        return True
    return any(
        is_numeral(char) and (is_numeral(left) or is_numeral(right) or _is_unit(right) or left in ("第", "제"))
        for left, char, right in zip([before, *text], text, [*text[1:], after], strict=False)
    )
