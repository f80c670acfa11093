"""What a correction without the image must leave alone: numbers, dates, amounts and identifiers."""

from __future__ import annotations

import re

import numpy as np
from numpy.typing import NDArray

from dictionaries.language.scripts import NUMERALS, is_numeral

_UNITS = "年月日時时点點分秒円元圓角圆条條項项款号號章節节期歳歲岁인년월일시분초원조항호만억천백십%"
_SIGNS = "¥$£€₩#+\\-第제"
_FROZEN = re.compile(
    f"[{_SIGNS}]?[{NUMERALS}](?:[.,:/\\-~]?[{NUMERALS}])+[{_UNITS}]?"  # A number of several digits.
    f"|[{_SIGNS}]?[{NUMERALS}][{_UNITS}]|[{_SIGNS}]?[0-9①-⒛]"
    "|.[\ufe00-\ufe0f\U000e0100-\U000e01ef\u0300-\u036f\u3099\u309a]|[\U00010000-\U0010ffff]|\n"
)
_LATIN = re.compile("[A-Za-z0-9](?:[._/@:\\-]*[A-Za-z0-9])+")
"""Latin words, part numbers and addresses."""
_is_unit = re.compile(f"[{_UNITS}{_SIGNS}.,]").match


def frozen_slots(base: str) -> NDArray[np.bool_]:
    frozen = np.zeros(len(base), bool)
    for pattern in (_FROZEN, _LATIN):
        for match in pattern.finditer(base):
            frozen[match.start() : match.end()] = True
    return frozen


def makes_a_number(before: str, text: str, after: str) -> bool:
    """Whether putting the text between these neighbours would make, lengthen or join numbers."""
    if not text:
        return bool(is_numeral(before) and (is_numeral(after) or _is_unit(after)))
    if text.isascii() and text.isalnum():
        return True
    beside = is_numeral(before) or is_numeral(after) or _is_unit(after) or before in ("第", "제")
    return bool(is_numeral(text) and beside)
