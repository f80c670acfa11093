"""Synthetic user dictionaries: a document's own terms among many that it does not hold."""

from __future__ import annotations

import re
import string
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import combinations
from random import Random

import marisa_trie
import numpy as np

from dictionaries.language.confusions import confusion_table
from dictionaries.language.lexicon import LONGEST_WORD, NOMINAL, Pos, lexicon
from dictionaries.language.ngrams import encode, ngram_model
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import fold, is_cjk_letter
from dictionaries.language.tries import mapped
from dictionaries.user.learning import COMMON
from dictionaries.user.terms import Entry, UserDictionary, searchable


def terms_of(texts: Iterable[str], profile: Profile) -> list[str]:
    """Return the uncommon nouns and noun compounds, of three characters or more, in the texts."""
    found: set[str] = set()
    for text in texts:
        joined = text if profile.spaces_between_words else re.sub(r"(?<!\n)\r?\n(?![\r\n])", "", text)
        counts = Counter(noun for phrase in joined.split() for noun in _nouns(searchable(phrase), profile))
        only_parts = {
            term[start:end]
            for term, count in counts.items()
            for start, end in combinations(range(len(term) + 1), 2)
            if end - start < len(term) and counts.get(term[start:end]) == count
        }
        found |= counts.keys() - only_parts
    return sorted(term for term in found if len(term) >= 3)


def _nouns(phrase: str, profile: Profile) -> Iterator[str]:
    """Looser than `dict build`: users also list names that no analyser would find."""
    starts: list[int] = []
    for word in lexicon(profile).parse(phrase).words:
        loose = word.end - word.start == 1 and word.frequency < COMMON and word.pos != Pos.BOUNDARY
        if not ((word.pos in NOMINAL or loose) and is_cjk_letter(phrase[word.start])):
            starts = []
            continue
        starts = [start for start in starts if word.end - start <= LONGEST_WORD]
        yield from (phrase[start : word.end] for start in starts)
        if word.end - word.start > 1 and word.frequency < COMMON:
            yield phrase[word.start : word.end]
        starts.append(word.start)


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
    trie, rng = marisa_trie.Trie().map(mapped(profile.data / "words.marisa")), Random(0)
    words = sorted(word for word in trie if all(map(is_cjk_letter, word)))
    long, short = [word for word in words if len(word) >= 3], [word for word in words if len(word) == 2]
    others = set(rng.sample(long, min(count, len(long))))
    while len(others) < count:
        others.add(rng.choice(short) + rng.choice(words))
    return others
