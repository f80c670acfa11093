"""The words in Latin letters that the corpus has, mostly English, as they are spelled there."""

from __future__ import annotations

import math
from functools import cache
from typing import Any

import marisa_trie

from dictionaries.language.profiles import DATA
from dictionaries.language.tries import mapped

WORDS_FILE = DATA / "latin_words.marisa"
RECORD = "<H"
"""A word's count, capped."""


@cache
def _words() -> Any:
    return marisa_trie.RecordTrie(RECORD).map(mapped(WORDS_FILE))


def familiarity(word: str) -> float:
    """Return the log of one more than the word's count; 0 for an unknown word.

    A capital at the start, or capitals throughout, may hide a word in small letters: `THE` is known, but not `tHe`.
    """
    forms = {word, word.lower()} if word.istitle() or word.isupper() else {word}
    return math.log1p(max((count for form in forms for (count,) in _words().get(form, ())), default=0))
