"""Synthetic user dictionaries: a document's own terms among many that it does not hold."""

from __future__ import annotations

import re
import string
from collections.abc import Iterable, Iterator
from functools import cache
from random import Random

import marisa_trie
import numpy as np

from dictionaries.language.confusions import confusion_table
from dictionaries.language.ngrams import encode, ngram_model
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import fold, is_cjk_letter
from dictionaries.user.learning import terms_from_texts
from dictionaries.user.terms import Entry, UserDictionary


def own_terms(texts: Iterable[str], profile: Profile) -> list[str]:
    """Return the uncommon nouns and noun compounds, of three characters or more, in the texts."""
    found = {entry.term for text in texts for entry in terms_from_texts([text], profile, 1).entries}
    return sorted(term for term in found if len(term) >= 3)


def identifiers(texts: Iterable[str]) -> list[str]:
    """Return the Latin names and codes in the texts."""
    return sorted({name for text in texts for name in re.findall("[A-Z][A-Za-z0-9-]{2,20}[A-Za-z0-9]", fold(text))})


def siblings(terms: Iterable[str], profile: Profile, rng: Random) -> Iterator[str]:
    """Yield for each term another that differs in one fitting character, as the names in a list do."""
    model, targets = ngram_model(profile), confusion_table(profile).targets
    letters = targets[[bool(is_cjk_letter(chr(code))) for code in targets.tolist()]]
    for term in terms:
        codes, place = encode(term), rng.randrange(len(term))
        if term.isascii():
            yield term[:place] + rng.choice(string.ascii_letters + string.digits) + term[place + 1 :]
            continue
        log_p = model.bigrams(codes[place - 1 : place] if place else encode("\n"), letters)[0]
        if place + 1 < len(term):
            log_p = log_p + model.bigrams(letters, codes[place + 1 : place + 2])[:, 0]
        (code,) = rng.choices(letters.tolist(), (np.exp(log_p.astype(float)) * (letters != codes[place])).tolist())
        yield term[:place] + chr(code) + term[place + 1 :]


def among_others(terms: Iterable[str], profile: Profile, count: int = 100_000) -> UserDictionary:
    return UserDictionary(tuple(map(Entry, sorted(_others(profile, count).union(terms)))))


@cache
def _others(profile: Profile, count: int) -> set[str]:
    """Return the lexicon's longer words, and compounds of its shorter ones where those are too few."""
    trie, rng = marisa_trie.Trie(), Random(0)
    trie.load(str(profile.data / "words.marisa"))
    words = sorted(word for word in trie if all(map(is_cjk_letter, word)))
    long, short = [word for word in words if len(word) >= 3], [word for word in words if len(word) == 2]
    others = set(rng.sample(long, min(count, len(long))))
    while len(others) < count:
        others.add(rng.choice(short) + rng.choice(words))
    return others
