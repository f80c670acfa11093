"""Offers a user's terms where text without an image nearly spells them, with the evidence for each."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from dictionaries.confusions import Array, ConfusionTable
from dictionaries.lexicon import lexicon
from dictionaries.ngrams import ORDER, encode, ngram_model
from dictionaries.profiles import Profile
from dictionaries.shapes import shapes
from dictionaries.terms import NearMiss, UserDictionary
from postproc.correction.lattice import Edge, Features, combine
from postproc.correction.protection import is_numeral

LOOKS_ALIKE = 0.5
_WEAR_REACH = 100


class TermEdges:
    """`settled` marks the slots that nothing may change, and `frozen` those that only a look-alike may."""

    def __init__(
        self,
        base: str,
        settled: Array,
        frozen: Array,
        profile: Profile,
        dictionary: UserDictionary,
        table: ConfusionTable,
    ) -> None:
        self._base, self._settled, self._frozen = base, settled, frozen
        self._profile, self._dictionary, self._table = profile, dictionary, table
        self._log_p, self._orders = ngram_model(profile).score_rows(encode(base + "\n" * ORDER))
        self._pairs = Counter(base[index : index + 2] for index in range(len(base)))
        self._term_lengths = np.zeros(len(base), int)
        self._term_counts: Counter[str] = Counter()
        for start, end in dictionary.occurrences(base):
            self._term_lengths[start:end] = self._term_lengths[start:end].clip(end - start)
            self._term_counts[base[start:end]] += 1

    def __iter__(self) -> Iterator[Edge]:
        for miss in self._dictionary.near_misses(self._base):
            parts = [self._character_features(miss, slot, char) for slot, char in miss.differences]
            if all(parts):
                start, end = miss.differences[0][0], miss.differences[-1][0] + 1
                features = combine([self._term_features(miss), *parts])
                yield Edge(start, end, miss.term[start - miss.start : end - miss.start], features)

    def _term_features(self, miss: NearMiss) -> Features:
        """The less likely the stretch is as ordinary text, the less likely is it to resemble a term by chance."""
        start, end, model = miss.start, miss.start + len(miss.term), ngram_model(self._profile)
        state = model.advance((), self._base[max(0, start - ORDER + 1) : start])[1]
        after = self._base[end : end + 2]
        gain = model.advance(state, miss.term + after)[0] - float(self._log_p[start : end + len(after)].sum())
        return {
            "dictionary_frequency": math.log(max(self._dictionary.frequencies[miss.term], 1)),
            "dictionary_length": math.log(len(miss.term) - len(miss.differences)),
            "dictionary_oddity": math.log(1 - float(self._log_p[start:end].sum())),
            "dictionary_gain": math.sqrt(max(gain, 0)),
            "dictionary_loss": math.sqrt(max(-gain, 0)),
            "dictionary_seen": float(miss.term in self._term_counts),
            "dictionary_wear": float(
                self._log_p[max(0, start - _WEAR_REACH) : min(end + _WEAR_REACH, len(self._base))].mean()
            )
            + 4.5,
        }

    def _character_features(self, miss: NearMiss, slot: int, char: str) -> Features:
        """Return nothing where the character must stay."""
        base, old, table = self._base, self._base[slot], self._table
        # A term protects its characters from all but a longer term.
        if self._settled[slot] or self._term_lengths[slot] >= len(miss.term):
            return {}
        if max(old, char) > "\uffff" or (is_numeral(old) and is_numeral(char)):
            return {}
        read, printed = np.array([ord(old)]), np.array([ord(char)], np.uint32)
        likeness = shapes().likenesses(read, printed)
        known_mistake = table.counts(read, printed)[0] > 0 or (old, char) in self._dictionary.confusions
        in_word = self._in_a_word(slot)
        if (
            likeness[0] < LOOKS_ALIKE
            and not known_mistake
            and (in_word or self._frozen[slot] or self._term_lengths[slot])
        ):
            return {}
        before, after = base[slot - 1 : slot], base[slot + 1 : slot + 2]
        return {
            "dictionary_edit": 1.0,
            "dictionary_alike": float(likeness[0] > LOOKS_ALIKE),
            "dictionary_likeness": float(likeness[0]),
            "dictionary_channel": float(table.log_channel(read, printed, likeness)[0]),
            "dictionary_missed": float(table.log_miss[ord(char)]),
            "dictionary_unreliable": math.log((table.read_wrong[ord(old)] + 0.25) / (table.read[ord(old)] + 5)),
            "dictionary_in_word": float(in_word),
            "dictionary_in_term": float(self._term_lengths[slot] > 0),
            "dictionary_mark": float(not old.isalpha()),
            "dictionary_inside": float(miss.start < slot < miss.start + len(miss.term) - 1),
            "dictionary_surprise": math.log(1 - float(self._log_p[slot : slot + 2].sum())),
            "dictionary_unknown_pairs": float((self._orders[slot : slot + 2] < 2).sum()),
            "dictionary_old_pairs": float(sum(self._pairs[pair] > 1 for pair in (before + old, old + after))),
            "dictionary_new_pairs": float(sum(pair in self._pairs for pair in (before + char, char + after))),
        }

    def _in_a_word(self, slot: int) -> bool:
        """Whether the character as it stands is part of a word of two or more."""
        start = max(0, slot - 6)
        words = lexicon(self._profile).parse(self._base[start : slot + 7])[1]
        return any(
            word.start <= slot - start < word.end and word.end - word.start > 1 and word.frequency for word in words
        )
