"""Finds where text without an image nearly spells a user's term, and measures each place for the term model."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dictionaries.arrays import Codes, Indices, Mask, Numbers
from dictionaries.language.confusions import CODES, ConfusionTable
from dictionaries.language.lexicon import lexicon
from dictionaries.language.ngrams import encode, ngram_model
from dictionaries.language.profiles import PROFILES, Profile
from dictionaries.language.scripts import is_numeral
from dictionaries.language.shapes import shapes
from dictionaries.user.terms import NearMiss, UserDictionary
from postproc.candidates.text.edit_measures import nearby
from postproc.candidates.text.edits import REACH, scripts
from postproc.candidates.text.protection import frozen_slots
from postproc.candidates.text.repeats import Span
from postproc.candidates.text.suspects import NO_DOUBT, Suspect

LOOKS_ALIKE = 0.5
"""The likeness of two shapes from which a reader might mix them up."""
# The limits below were set by hand.
_LEAST_GAIN = -3.0
"""In nats. A character that looks unlike the one read must not make the text much less likely."""
_TELLING_LENGTH = 4
"""A term this long is exempt from that: users list the very terms whose characters the n-gram model finds unlikely."""
_GAIN_OVER_A_WORD = 7.0
"""A word gives way to a term that does not look like it only if the term is this much likelier, in nats."""
_WORD_REACH = 6
_REPEAT_SPANS = [Span(*sides) for sides in ((0, 0), (1, 0), (0, 1), (1, 1), (2, 0), (0, 2))]
# The term model was trained on measures that are cut off at these values.
_LONGEST_WORD, _MOST_REPEATS, _WORST_CHANNEL, _GREATEST_LEAD = 4, 8, -20, 10.0


class Difference(NamedTuple):
    """One character that a term would put in."""

    miss: NearMiss
    slot: int
    char: str
    gain: float
    """What the n-gram model gains by the character."""
    measures: Numbers
    """The term model's input. It knows each measure by its place, so any change needs a new training."""


class _WordAround(NamedTuple):
    length_as_read: int
    """Of the known word that holds the character; 0 if there is none."""
    length_as_changed: int
    gain: float
    """What the lexicon's best parse gains by the change."""


class TermMisses:
    """`settled` marks the slots that nothing may change; `suspects` are the edit model's findings."""

    def __init__(
        self,
        base: str,
        settled: Mask,
        suspects: list[Suspect],
        profile: Profile,
        dictionary: UserDictionary,
        table: ConfusionTable,
    ) -> None:
        self._base, self._settled = base, settled
        self._doubt = np.full(len(base), NO_DOUBT)
        """For each slot, the log odds of the edit model's best edit there."""
        self._suspects: dict[int, list[Suspect]] = {}
        for suspect in suspects:
            for slot in range(suspect.start, suspect.end):
                self._doubt[slot] = max(self._doubt[slot], suspect.log_odds)
                self._suspects.setdefault(slot, []).append(suspect)
        self._profile, self._dictionary, self._table = profile, dictionary, table
        self._numbers = frozen_slots(base)
        self._codes = np.minimum(encode("\n" * REACH + base + "\0" * REACH), CODES - 1)
        self._log_p, self._orders = ngram_model(profile).score_rows(self._codes)
        self._log_p[-REACH:] = 0
        self._runs = Counter(base[at : at + size] for size in (1, 2, 3) for at in range(len(base) - size + 1))
        self._term_lengths = np.zeros(len(base), int)
        """For each slot, the length of the longest term that stands there already."""
        self._term_counts: Counter[str] = Counter()
        for start, end in dictionary.occurrences(base):
            self._term_lengths[start:end] = self._term_lengths[start:end].clip(end - start)
            self._term_counts[base[start:end]] += 1

    def differences(self) -> list[Difference]:
        """Return each character that a term may put in."""
        found = list(self._each_alone())
        rivals: dict[int, list[Difference]] = {}
        for difference in found:
            rivals.setdefault(difference.slot, []).append(difference)
        return [
            difference._replace(measures=np.array([*difference.measures, *_among(difference, rivals)], np.float32))
            for difference in found
        ]

    def _each_alone(self) -> Iterator[Difference]:
        found = [
            (miss, slot, char)
            for miss in self._dictionary.near_misses(self._base)
            if all(self._may_change(miss, *difference) for difference in miss.differences)
            for slot, char in miss.differences
        ]
        if not found:
            return
        slots, new = np.array([slot for _, slot, _ in found]), encode("".join(char for *_, char in found))
        gains, likeness, counts, rows = self._character_measures(slots, new)
        for (miss, slot, char), gain, alike, count, row in zip(
            found, gains.tolist(), (likeness > LOOKS_ALIKE).tolist(), counts.tolist(), rows, strict=True
        ):
            confusable = alike or count > 0 or (self._base[slot], char) in self._dictionary.confusions
            if not (confusable or self._may_be_garbled(miss, slot, gain)):
                continue
            word = self._word_around(slot, char)
            if confusable or word.length_as_read < 2 or gain > _GAIN_OVER_A_WORD:
                others = [*word, *self._term_measures(miss, slot, char), *self._opinions(slot, char)]
                yield Difference(miss, slot, char, gain, np.concatenate([row, others]))

    def _may_be_garbled(self, miss: NearMiss, slot: int, gain: float) -> bool:
        """Whether a character may give way to one that it is not known to be mistaken for."""
        is_protected = self._numbers[slot] or self._term_lengths[slot]
        return not is_protected and (gain >= _LEAST_GAIN or len(miss.term) >= _TELLING_LENGTH)

    def _opinions(self, slot: int, char: str) -> list[float]:
        """Return the edit model's log odds of this character, of any other, and of edits that change the length."""
        same = other = resizing = NO_DOUBT
        for start, end, text, _, log_odds in self._suspects.get(slot, ()):
            if len(text) != end - start:
                resizing = max(resizing, log_odds)
            elif text[slot - start] == char:
                same = max(same, log_odds)
            else:
                other = max(other, log_odds)
        return [same, other, resizing, *(self._doubt[max(0, slot + step) % len(self._base)] for step in (-1, 1))]

    def _may_change(self, miss: NearMiss, slot: int, char: str) -> bool:
        old = self._base[slot]
        # A term protects its characters from all but a longer term.
        protected = self._settled[slot] or self._term_lengths[slot] >= len(miss.term)
        return not (protected or max(old, char) > "\uffff" or (is_numeral(old) and is_numeral(char)))

    def _character_measures(self, slots: Indices, new: Codes) -> tuple[Numbers, Numbers, Numbers, Numbers]:
        """Return the gain, the likeness and the count of each mistake, then all measures of its characters."""
        model, table, codes = ngram_model(self._profile), self._table, self._codes
        # A window has the slot in its middle, at the index `REACH`.
        window = slots[:, None] + np.arange(2 * REACH + 1)
        old, edited, inner = codes[slots + REACH], codes[window], np.s_[REACH:-REACH]
        edited[:, REACH] = new
        log_p, orders = (scores[:, REACH:] for scores in model.score_rows(edited))
        log_p[edited[:, REACH:] == 0] = 0
        gains = log_p.sum(axis=1) - self._log_p[window[:, REACH:]].sum(axis=1)
        likeness, counts = shapes().likenesses(old, new), table.counts(old, new)
        error_rate = table.log_wrong[codes].clip(max=0)
        signs_of_wear = self._log_p[inner], self._doubt > 0, np.exp(error_rate[inner])
        columns = [
            gains, likeness, np.log1p(counts), table.log_channel(old, new).clip(_WORST_CHANNEL),
            *log_p.T[:3], *orders.T[:3], *self._log_p[window].T[2:7], *self._orders[window].T[3:7],
            *(model.score_rows(side[:, None])[0][:, 0] for side in (old, new)),
            table.log_miss[new], table.printable[old], table.printable[new], np.log1p(table.read[old]),
            *error_rate[window].T[3:6], *scripts(old).printed, *scripts(new).printed,
            self._doubt[slots], self._numbers[slots], self._term_lengths[slots] > 0,
            *(nearby(values)[slots] for values in signs_of_wear),
            *(np.full(len(slots), self._profile is other) for other in PROFILES.values()),
        ]  # fmt: skip
        return gains, likeness, counts, np.stack(columns, axis=1)

    def _word_around(self, slot: int, char: str) -> _WordAround:
        start = max(0, slot - _WORD_REACH)
        before, after = self._base[start:slot], self._base[slot + 1 : slot + _WORD_REACH + 1]
        lengths, scores = [], []
        for middle in (self._base[slot], char):
            log_p, words = lexicon(self._profile).parse(before + middle + after)
            word = next(word for word in words if word.end > slot - start)
            lengths.append(min(word.end - word.start, _LONGEST_WORD) if word.frequency else 0)
            scores.append(log_p)
        return _WordAround(lengths[0], lengths[1], scores[1] - scores[0])

    def _term_measures(self, miss: NearMiss, slot: int, char: str) -> list[float]:
        """The less likely the rest of a term is as ordinary text, the less likely is it there by chance."""
        base, size = self._base, len(miss.term)
        log_p = self._log_p[miss.start + REACH : miss.start + size + REACH]
        before, after = base[max(0, slot - 2) : slot], base[slot + 1 : slot + 3]
        repeats = [
            math.log1p(min(self._runs[before[len(before) - left :] + middle + after[:right]], _MOST_REPEATS))
            for middle in (base[slot], char)
            for left, right in _REPEAT_SPANS
        ]
        return [
            math.log(size),
            size == 3,
            len(miss.differences),
            slot == miss.start,
            slot == miss.start + size - 1,
            math.log(1 + max(0, float(log_p[slot - miss.start] - log_p.sum()))),
            math.log1p(min(self._term_counts[miss.term], _MOST_REPEATS)),
            float(self._log_p[miss.start + REACH]),
            *repeats,
        ]


def _among(difference: Difference, rivals: dict[int, list[Difference]]) -> list[float]:
    """Return how the difference stands among those that other terms would make at its slot or beside it."""
    slot, length = difference.slot, len(difference.miss.term)
    agreeing = [rival for rival in rivals[slot] if rival.char == difference.char]
    opposed = [rival for rival in rivals[slot] if rival.char != difference.char]
    beside = [rival for step in (-2, -1, 1, 2) for rival in rivals.get(slot + step, ())]
    measures = [math.log(len(agreeing)), math.log(max(len(rival.miss.term) for rival in agreeing))]
    for others in (opposed, beside):
        lead = difference.gain - max((rival.gain for rival in others), default=-math.inf)
        longest = max((len(rival.miss.term) for rival in others), default=0)
        measures += [math.log1p(len(others)), min(lead, _GREATEST_LEAD), min(length - longest, _LONGEST_WORD)]
    return measures
