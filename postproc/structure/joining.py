"""Joins wrapped lines into one text, with the spaces and hyphens that each language needs."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from dictionaries.language.latin_words import familiarity
from dictionaries.language.lexicon import lexicon
from dictionaries.language.profiles import PROFILES, Profile
from dictionaries.language.scripts import fold, is_hangul
from postproc.correction import bunsetsu

_BROKEN_WORD = re.compile(r"([A-Za-z]+)-$")
_NUMBER_AT_END, _NUMBER_AT_START = re.compile(r"[\d,.]+$"), re.compile(r"[,.]?\d(?:[,.]?\d)*")
_AMOUNT = re.compile(r"(?:[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d*|0)(?:\.\d+)?")
_LAST_DECIMAL_WRAPS = re.compile(r"[\d,]+,\d{3}\.\d \d")
_BROKEN_ADDRESS = re.compile(r"(?:://|www\.|@)[!-~]*(?:[.=?&_] [!-~]| [!-~]*[./=][0-9a-z])")
"""A web or e-mail address, with a space in place of the line's end."""
_LONGEST_WORD, _LINES_OF_AN_AMOUNT = 30, 5
_COMPOUND_NATS = 2
"""A hyphen at a line's end stays if both parts are this much more familiar than the word that they would make."""
_END_OF_ALPHABETS = "\u0500"
_ANY_KOREAN_NOUN = "것"
"""Stands in for a number or a Latin word, which takes particles as a noun does."""


def joined(lines: Iterable[str], lang: str | None) -> str:
    profile, parts = PROFILES.get(lang or ""), list[str]()
    for line in filter(None, map(str.strip, lines)):
        if parts and not _parts_one_number("".join(parts[-_LINES_OF_AN_AMOUNT:]), line):
            parts[-1] = _ready_for(parts[-1], line, profile)
        parts.append(line)
    return "".join(parts)


def _ready_for(head: str, tail: str, profile: Profile | None) -> str:
    """Return a line with the end that it needs before the next one."""
    if _BROKEN_ADDRESS.search(f"{head.split()[-1]} {tail.split()[0]}"[-200:]):
        return head
    if (broken := _BROKEN_WORD.search(head[-_LONGEST_WORD:])) and (rest := re.match("[a-z]+", tail)):
        is_compound = (
            min(familiarity(broken[1]), familiarity(rest[0])) > familiarity(broken[1] + rest[0]) + _COMPOUND_NATS
        )
        return head if is_compound else head[:-1]
    if is_hangul(head[-1]) and is_hangul(tail[0]):
        spaced = _starts_an_eojeol(head.split()[-1], tail.split()[0])
    elif profile and profile.spaces_between_words:
        clings = unicodedata.category(tail[0]) in ("Pe", "Pf", "Po") or head[-1] in "([-/·"
        may_be_a_particle = head[-1].isalnum() and is_hangul(tail[0])
        spaced = not clings and (not may_be_a_particle or _starts_an_eojeol(_ANY_KOREAN_NOUN, tail.split()[0]))
    else:
        spaced = max(head[-1], tail[0]) < _END_OF_ALPHABETS and head[-1] not in "-/"
    return head + " " * spaced


def _parts_one_number(head: str, tail: str) -> bool:
    """A narrow column breaks an amount anywhere. Two numbers that each make sense stay two."""
    end, start = _NUMBER_AT_END.search(head[-_LONGEST_WORD:]), _NUMBER_AT_START.match(tail)
    if not end or not start or not _AMOUNT.fullmatch(end[0] + start[0]):
        return False
    are_two = _AMOUNT.fullmatch(end[0]) and _AMOUNT.fullmatch(start[0])
    return not are_two or bool(_LAST_DECIMAL_WRAPS.fullmatch(f"{end[0]} {start[0]}"))


def _starts_an_eojeol(last: str, first: str) -> bool:
    """Korean lines break between any two syllables, so only the grammar tells whether a space was there."""
    words = lexicon(PROFILES["kor"]).parse(fold(last + first)).words
    return any(group[0].start == len(last) for group in bunsetsu.group(words))
