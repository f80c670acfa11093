"""Synthetic user dictionaries: a document's own terms among many that it does not hold."""

from __future__ import annotations

from collections.abc import Iterable
from random import Random

import marisa_trie

from dictionaries.learning import terms_from_texts
from dictionaries.profiles import Profile
from dictionaries.scripts import is_cjk_letter
from dictionaries.terms import Entry, UserDictionary


def own_terms(texts: Iterable[str], profile: Profile) -> list[str]:
    """Return the uncommon nouns and noun compounds, of three characters or more, in the texts."""
    found = {entry.term for text in texts for entry in terms_from_texts([text], profile, 1).entries}
    return sorted(term for term in found if len(term) >= 3)


def among_others(terms: Iterable[str], profile: Profile, count: int = 100_000) -> UserDictionary:
    """Add the lexicon's longer words, and compounds of its shorter ones where those are too few."""
    trie, rng = marisa_trie.Trie(), Random(0)
    trie.load(str(profile.data / "words.marisa"))
    words = sorted(word for word in trie if all(map(is_cjk_letter, word)))
    long, short = [word for word in words if len(word) >= 3], [word for word in words if len(word) == 2]
    others = set(rng.sample(long, min(count, len(long))))
    while len(others) < count:
        others.add(rng.choice(short) + rng.choice(words))
    return UserDictionary(tuple(map(Entry, sorted(others.union(terms)))))
