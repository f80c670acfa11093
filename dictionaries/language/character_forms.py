"""The forms of a character that a search takes for the same: 広, 廣 and 广, or 高 and 髙."""

from __future__ import annotations

import json
import unicodedata
from functools import cache
from typing import Any

from dictionaries.language.profiles import DATA, Profile
from dictionaries.language.scripts import is_han

FORMS_FILE = DATA / "character_forms.json"
_REPEAT_MARK = "々"
_COMPANY_SIGNS = {"(株)": "㈱", "(주)": "㈜"}


@cache
def _stored() -> Any:
    return json.loads(FORMS_FILE.read_text(encoding="utf-8"))


def forms_of(char: str, profile: Profile | None) -> str:
    """Return the character, and then its other forms on a page in this language.

    The language matters where Chinese has merged two characters: 后 is a form of 後 on a simplified page, but a
    word of its own on a Japanese one.
    """
    unified = unicodedata.normalize("NFC", char)[0] if is_han(char) else char  # Korean has 李 a second time, for 이.
    distinct = _stored()["distinct"].get(profile and profile.name, {}).get(unified, "")
    others = (form for form in _stored()["forms"].get(unified, "") if form not in distinct)
    return "".join(dict.fromkeys([char, unified, *others]))


def word_forms(word: str, profile: Profile | None) -> list[str]:
    """Return the forms of each of the word's characters. One that repeats may be written as 々."""
    forms: list[str] = []
    for before, char in zip(" " + word, word, strict=False):
        if is_han(before) and char in (before, _REPEAT_MARK):
            forms.append("".join(dict.fromkeys(char + forms[-1] + _REPEAT_MARK)))
        else:
            forms.append(forms_of(char, profile))
    return forms


def spellings(word: str) -> list[str]:
    """Return the word, and its forms of another length: ㈱ is one character and (株) three."""
    short = long = word
    for letters, sign in _COMPANY_SIGNS.items():
        short, long = short.replace(letters, sign), long.replace(sign, letters)
    return list(dict.fromkeys([word, short, long]))
