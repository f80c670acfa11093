"""Tells where a text differs from a listed term as one real name does from another, such as 大田 from 太田."""

from __future__ import annotations

from dictionaries.language.lexicon import Pos, lexicon
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import is_han, is_hangul


def is_another_name(text: str, term: str, profile: Profile) -> bool:
    """Whether both have the same length, and each differing character lies in a known name on both sides.

    Names in kana are left out: there the lexicon has many spellings of one foreign name.
    """
    if len(text) != len(term):
        return False
    differing = {place for place, (read, listed) in enumerate(zip(text, term, strict=True)) if read != listed}
    if not all(is_han(text[place]) or is_hangul(text[place]) for place in differing):
        return False
    in_both = _names(text, profile) & _names(term, profile)
    return differing <= {place for start, end in in_both for place in range(start, end)}


def _names(text: str, profile: Profile) -> set[tuple[int, int]]:
    words = lexicon(profile).parse(text).words
    return {(start, end) for start, end, pos, _ in words if pos == Pos.NAME and end - start > 1}
