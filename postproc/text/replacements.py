"""Applies a dictionary's `wrong → right` pairs."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import marisa_trie
from rapidfuzz.distance import Postfix, Prefix

from dictionaries.language.scripts import fold
from dictionaries.limits import MAX_KEYWORD_CHARACTERS
from dictionaries.user.terms import UserDictionary, searchable
from postproc.document import Line
from postproc.text.editing import Change, edit


class WrongStretch(NamedTuple):
    start: int
    end: int
    right: str


class _Pairs(NamedTuple):
    wrong_forms: marisa_trie.Trie
    right_forms: dict[str, str]
    longest: int


@lru_cache(maxsize=4)
def _pairs(dictionary: UserDictionary) -> _Pairs:
    pairs = {searchable(wrong): right for wrong, right in dictionary.replacements.items()}
    return _Pairs(marisa_trie.Trie(pairs), pairs, max(map(len, pairs)))


def wrong_stretches(text: str, dictionary: UserDictionary, before: str = "", after: str = "") -> list[WrongStretch]:
    """Return the wrong forms in a searchable text. Of those that start at one place, the longest counts.

    A term that shields one may reach into the searchable texts `before` and `after`.
    """
    if not dictionary.replacements:
        return []
    wrong_forms, right_forms, longest = _pairs(dictionary)
    terms = [(first - len(before), last - len(before)) for first, last in dictionary.occurrences(before + text + after)]
    found, start = [], 0
    while start < len(text):
        wrong = max(wrong_forms.prefixes(text[start : start + longest]), key=len, default="")
        end = start + len(wrong)
        # Inside a longer term, or its own right form, the wrong form is right.
        if wrong and not any(first <= start and end <= last and last - first > len(wrong) for first, last in terms):
            found.append(WrongStretch(start, end, right_forms[wrong]))
            start = end
        else:
            start += 1
    return found


def apply_replacements(line: Line, dictionary: UserDictionary, before: str = "", after: str = "") -> Line:
    """`before` and `after` are the neighbouring lines."""
    if not dictionary.replacements:
        return line
    places = [index for index, char in enumerate(fold(line.text)) if not char.isspace()]
    changes = []
    context = searchable(before[-MAX_KEYWORD_CHARACTERS:]), searchable(after[:MAX_KEYWORD_CHARACTERS])
    for first, last, right in wrong_stretches("".join(fold(line.text).split()), dictionary, *context):
        start, end = places[first], places[last - 1] + 1
        if (old := line.text[start:end]) != right:
            # Only what differs is changed, so that the other characters keep their boxes.
            same = int(Prefix.similarity(old, right))
            tail = int(Postfix.similarity(old[same:], right[same:]))
            changes.append(Change(start + same, end - tail, right[same : len(right) - tail], "replacement", 1.0))
    return edit(line, changes)
