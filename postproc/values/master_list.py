"""The list that values are corrected against: which listed values resemble a reading, and what its values look like."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np

from dictionaries.arrays import Codes, Indices, Keys, Numbers
from dictionaries.language.confusions import CODES, Counts, packed
from dictionaries.language.ngrams import encode
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import fold
from dictionaries.language.variants import usual_forms
from dictionaries.user.terms import Entry

BOUNDARY = "\n"
"""Stands before and after each value."""
_SHORTLIST, _ALWAYS_TRIED = 40, 8
"""The most frequent values are always tried, since a reading may have kept none of their rare characters."""
_POSTINGS = 1500
"""A character or pair that more values have is looked up only in the most frequent of them."""
_LENGTH_COST = 0.3
"""In nats, for each character of a listed value. Without it, long values would share the most with any reading."""
_MODELLED_VALUES = 50_000
"""So many values are enough to tell what is usual in the list."""
_PRIOR_CASES = 3.0
"""A context of the list's n-grams counts as if the next shorter one had been seen so many times in it."""
_ALPHABET = 3000
_UNREADABLE = re.compile("[\0\ud800-\udfff]")
"""Zeros fill up rows of codes, and the lexicon takes only what UTF-8 can hold."""
_HALF = np.uint64(32)


def key_of(value: str) -> str:
    """Return the form in which values are compared: widths and spaces do not matter."""
    key = _UNREADABLE.sub("\ufffd", fold("".join(unicodedata.normalize("NFKC", value).split())))
    return value if key == value else key  # A million keys then need no memory of their own.


@cache
def _usual_codes(profile: Profile) -> Codes:
    table = np.arange(CODES, dtype=np.uint16)
    for variant, usual in usual_forms(profile).items():
        if max(ord(variant), ord(usual)) < CODES:
            table[ord(variant)] = ord(usual)
    return table


def usual_codes(codes: Codes, profile: Profile) -> Codes:
    """Return 16-bit codes in which the old and foreign forms of a character are one with its usual form."""
    return _usual_codes(profile).take(codes, mode="clip")


def padded(keys: Sequence[str]) -> Codes:
    """Return a row of code points for each key, filled up with zeros."""
    rows = np.array(keys, dtype=np.str_)
    return rows.view(np.uint32).reshape(len(keys), rows.itemsize // 4)


class MasterList:
    """Its values are numbered from the most frequent down."""

    def __init__(self, entries: Iterable[Entry], profile: Profile) -> None:
        self.profile = profile
        self.numbers: dict[str, int] = {}
        """Each value's number, by its key."""
        self.spellings: list[str] = []
        """As the list has them. Of several with one key, the most frequent."""
        self.other_spellings: set[str] = set()
        counts: list[float] = []
        for term, frequency, _ in sorted(entries, key=lambda entry: -(entry.frequency or 1)):
            if not (key := key_of(term)):
                continue
            if (number := self.numbers.setdefault(key, len(counts))) == len(counts):
                self.spellings.append(term)
                counts.append(0.0)
            else:
                self.other_spellings.add(term)
            counts[number] += frequency or 1.0
        self.keys = list(self.numbers)
        # Frequencies may be given as shares, so the least counts as 1.
        self.counts = np.array(counts) / min(1.0, *counts[-1:])
        self.lengths = np.fromiter(map(len, self.keys), np.int16, len(self.keys))
        self._bias = np.log(self.counts) - _LENGTH_COST * self.lengths
        self._postings = _postings(self._codes(self.keys), self.lengths)
        codes = self._codes(self.keys[:: math.ceil(len(self.keys) / _MODELLED_VALUES)])
        self._modelled_characters = len(codes)
        self._ngram_counts = [Counts(_ngrams(codes, order)) for order in (1, 2, 3)]

    def _codes(self, keys: Sequence[str]) -> Codes:
        return usual_codes(encode(BOUNDARY.join(["", *keys, ""])), self.profile)

    def shortlist(self, key: str) -> Indices:
        """Return the numbers of the values that share the rarest characters and pairs with a reading."""
        codes = self._codes([key]).astype(np.uint64)
        grams = np.unique(np.concatenate([codes[1:-1], codes[:-1] << np.uint64(16) | codes[1:]]))
        starts = np.searchsorted(self._postings, grams << _HALF)
        ends = np.searchsorted(self._postings, grams << _HALF | np.uint64(0xFFFFFFFF))
        rarity = np.log((len(self.keys) + 1) / (ends - starts + 0.5)) + 1
        ends = np.minimum(ends, starts + _POSTINGS)
        # Swapping the halves sorts the postings by their value, with the n-gram's place in `grams` beside it.
        found = np.concatenate([self._postings[start:end] for start, end in zip(starts, ends, strict=True)]) << _HALF
        if not len(found):
            return np.zeros(0, np.intp)
        found |= np.repeat(np.arange(len(grams), dtype=np.uint64), ends - starts)
        found.sort()
        numbers = (found >> _HALF).astype(np.intp)
        firsts = np.flatnonzero(np.diff(numbers, prepend=-1))
        numbers = numbers[firsts]
        scores = np.add.reduceat(rarity[found.astype(np.uint32)], firsts) + self._bias[numbers]
        best = numbers[np.argpartition(-scores, _SHORTLIST)[:_SHORTLIST]] if len(numbers) > _SHORTLIST else numbers
        return np.union1d(best, np.arange(min(_ALWAYS_TRIED, len(self.keys))))

    def log_p(self, rows: Codes) -> tuple[Numbers, Numbers]:
        """Return the log probability of each character of the rows under the list's own unigrams and trigrams."""
        codes = usual_codes(rows, self.profile)
        before = np.pad(codes, ((0, 0), (1, 0)))[:, :-1]
        second = np.pad(before, ((0, 0), (1, 0)))[:, :-1]
        ones, twos, threes = self._ngram_counts
        alone = (ones[packed(codes)] + 1) / (self._modelled_characters + _ALPHABET)
        paired = (twos[packed(before, codes)] + _PRIOR_CASES * alone) / (ones[packed(before)] + _PRIOR_CASES)
        seen, context = threes[packed(second, before, codes)], twos[packed(second, before)]
        return np.log(alone), np.log((seen + _PRIOR_CASES * paired) / (context + _PRIOR_CASES))


def _ngrams(codes: Codes, order: int) -> Keys:
    return packed(*(codes[shift : len(codes) - order + 1 + shift] for shift in range(order)))


def _postings(codes: Codes, lengths: Numbers) -> Keys:
    """Return sorted numbers, each with a character or a pair in its upper half, and a value that has it below."""
    owners = np.repeat(np.arange(len(lengths), dtype=np.uint32), lengths + 1)
    postings = np.empty((2, len(owners)), np.uint64)
    # In place, since with a million values each copy takes 200 MB.
    postings[0], postings[1] = 0, codes[:-1]
    postings <<= np.uint64(16)
    postings |= codes[1:]
    postings <<= _HALF
    postings |= owners
    flat = postings.ravel()
    flat.sort()
    # A value that has an n-gram twice counts once. Its repeats move to the front, where nothing is looked up.
    flat[1:][flat[1:] == flat[:-1]] = 0
    flat.sort()
    return flat
