"""What Tesseract misreads as what: counts from its real errors, smoothed by how alike the glyphs look.

There are two sets of counts. Synthetic pages cover many characters and typefaces, and published pages have the
typefaces, marks and layouts that users meet.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache

import numpy as np

from dictionaries.arrays import Codes, Keys, Numbers
from dictionaries.language.ngrams import ngram_model
from dictionaries.language.profiles import Profile
from dictionaries.language.shapes import shapes

NOTHING = 0
"""The code that stands for no character: the one read is an extra, or the one printed was dropped."""
CODES = 0x10000
"""Codes are code points of the BMP. Its last stands for all beyond it."""
CHANNEL_SHARE = 0.7
"""The channel's weight beside a language model when candidates are ranked. Counts this sparse are overconfident."""
_STEP_NATS = 0.25
_MOST_STEPS = 85
"""Costs are counted in such steps, and three of them add up within a byte."""
_TAKEN = 3 * _MOST_STEPS
_BATCH = 128
# The smoothing below was set by hand; the edit model learns how far to believe the result.
# For a mistake that was never counted: the chance grows e-fold with each 1/11 of likeness beyond that of a chance pair,
# and the guess weighs as much as three counted errors.
_LIKENESS_NATS = 11.0
_TYPICAL_LIKENESS = 0.25
_PRIOR_ERRORS = 3.0
_SUREST_GUESS = 0.7
_PRIOR_CASES = 5
"""A character's error rates are smoothed as by so many more cases, at the usual rates."""
_USUAL_WRONG, _USUAL_MISS = 0.05, 0.03
_MISS_OF_THE_RARE = 0.3
"""What is added to the usual miss rate for a character that was never printed. It falls with the count's root."""
_PRIOR_SLIPS, _PRIOR_SLIP_CASES = 0.1, 10
"""The same smoothing, for extra and dropped characters."""
_USUAL_ALPHABET = 3000


class Counts:
    """Counts by key, looked up many at once."""

    def __init__(self, keys: Keys, counts: Numbers | None = None) -> None:
        """Without `counts`, each key counts once. Equal keys add up."""
        self.keys, owners = np.unique(keys, return_inverse=True)
        self.counts = np.bincount(owners, counts, len(self.keys)).astype(np.float32)

    def __getitem__(self, keys: Keys) -> Numbers:
        if not len(self.keys):
            return np.zeros(keys.shape, np.float32)
        places = np.searchsorted(self.keys, keys).clip(max=len(self.keys) - 1)
        return np.where(self.keys[places] == keys, self.counts[places], np.float32(0))


def packed(*columns: Codes) -> Keys:
    """Return one key for each row of up to four columns of codes."""
    key = np.zeros(np.broadcast_shapes(*(column.shape for column in columns)), np.uint64)
    for column in columns:
        key = key << np.uint64(16) | column.astype(np.uint64)
    return key


class _Rows:
    """Costs of all targets for each character, made when first asked for."""

    def __init__(self, make: Callable[[Codes], Numbers], width: int) -> None:
        self._make, self._used = make, 1  # Place 0 marks a character that has no row yet.
        self._places = np.zeros(CODES, np.int32)
        self._rows = np.empty((_BATCH, width), np.uint8)

    def __call__(self, codes: Codes) -> Numbers:
        if len(new := np.unique(codes[self._places[codes] == 0])):
            while self._used + len(new) > len(self._rows):
                self._rows = np.vstack([self._rows, np.empty_like(self._rows)])
            places = self._used + np.arange(len(new))
            self._rows[places] = (self._make(new) / -_STEP_NATS + 0.5).clip(0, _MOST_STEPS)
            self._places[new], self._used = places, self._used + len(new)
        return self._rows[self._places[codes]]


@cache
def _bigram_rows(profile: Profile, target_bytes: bytes) -> tuple[_Rows, _Rows]:
    """Return the costs of each target after a character, and before one. Training's many tables share them."""
    model, targets = ngram_model(profile), np.frombuffer(target_bytes, np.uint32)
    return (
        _Rows(lambda codes: model.bigrams(codes, targets), len(targets)),
        _Rows(lambda codes: model.bigrams(targets, codes).T, len(targets)),
    )


class ConfusionTable:
    """Both sets have `read` and `printed` counts by code, and `pairs` of a character as read and as printed with
    their `counts`.

    `synthetic` also has the `printable` characters of Tesseract's model, and the `targets` that a correction may put
    in. `published` also has whole `misreadings`, each as two codes read and two printed, with their `times` and the
    number of `documents` that they were met in.
    """

    def __init__(self, profile: Profile, synthetic: Mapping[str, Numbers], published: Mapping[str, Numbers]) -> None:
        pairs, counts = (np.concatenate([synthetic[name], published[name]]) for name in ("pairs", "counts"))
        self._pairs = Counts(pairs.astype(np.uint64), counts)
        self.published_pairs = Counts(published["pairs"].astype(np.uint64), published["counts"])
        self.misreadings = published["misreadings"].astype(np.uint32)
        self.times, self.documents = (
            Counts(packed(*self.misreadings.T), published[name]) for name in ("times", "documents")
        )
        self.targets = synthetic["targets"].astype(np.uint32)
        self.read, self.printed = (
            (synthetic[name] + published[name]).astype(np.float32) for name in ("read", "printed")
        )
        self.published_read = published["read"].astype(np.float32)
        self._pair_read, self._pair_printed = np.divmod(self._pairs.keys.astype(np.intp), CODES)
        read_wrong = np.bincount(self._pair_read, self._pairs.counts, CODES).astype(np.float32)
        self._printed_wrong = np.bincount(self._pair_printed, self._pairs.counts, CODES).astype(np.float32)
        self.printable = np.zeros(CODES, bool)
        self.printable[synthetic["printable"]] = True
        # What Tesseract cannot print it always misses, and what is rare often.
        usual_miss = np.where(self.printable, _USUAL_MISS + _MISS_OF_THE_RARE / np.sqrt(1 + self.printed), 1)
        miss_rate = (self._printed_wrong + _PRIOR_CASES * usual_miss) / (self.printed + _PRIOR_CASES)
        self.log_miss = np.log(miss_rate.clip(max=1)).astype(np.float32)
        """By code, the log chance that the printed character is misread."""
        self.log_wrong = np.log((read_wrong + _PRIOR_CASES * _USUAL_WRONG) / (self.read + _PRIOR_CASES))
        """By code, the log chance that the character is wrong where it was read."""
        # Some characters are Tesseract's answer to anything unclear. Each of the alphabet gets one count more.
        self._attraction = (read_wrong + 1) / (self._pairs.counts.sum() + _USUAL_ALPHABET)
        self._target_shapes = shapes().vectors(self.targets)
        self._as_read = _Rows(self._channel_rows, len(self.targets))
        self._after, self._before = _bigram_rows(profile, self.targets.tobytes())

    def counts(self, read: Codes, printed: Codes) -> Numbers:
        return self._pairs[packed(read, printed)]

    def log_channel(self, read: Codes, printed: Codes) -> Numbers:
        """Return log P(read | printed), and 0 where they are equal. Either may be `NOTHING`."""
        counts = self.counts(read, printed)
        misread = self._log_misread(read, printed, shapes().likenesses(read, printed), counts)
        extra, dropped = (
            np.log((counts + _PRIOR_SLIPS) / (seen + _PRIOR_SLIP_CASES))
            for seen in (self.read[read], self.printed[printed])
        )
        return np.select([read == printed, printed == NOTHING, read == NOTHING], [0, extra, dropped], misread)

    def candidates(self, before: Codes | None, read: Codes, after: Codes | None, count: int) -> tuple[Codes, Numbers]:
        """Return for each character as read, between its neighbours, the likeliest printed ones and their scores.

        A score is the bigrams' log probability, and a part of the channel's. A neighbour in doubt is given as None.
        """
        options, scores = np.zeros((len(read), count), np.uint32), np.zeros((len(read), count), np.float32)
        for start in range(0, len(read), _BATCH):
            batch = slice(start, start + _BATCH)
            costs = self._as_read(read[batch])
            for bigram_costs, neighbours in ((self._after, before), (self._before, after)):
                if neighbours is not None:
                    costs += bigram_costs(neighbours[batch])
            rows = np.arange(len(costs))
            for rank in range(count):
                best = costs.argmin(axis=1)
                options[batch, rank], scores[batch, rank] = self.targets[best], costs[rows, best] * -_STEP_NATS
                costs[rows, best] = _TAKEN
        return options, scores

    def _log_misread(self, read: Codes, printed: Codes, likeness: Numbers, counts: Numbers) -> Numbers:
        guess = self._attraction[read] * np.exp(_LIKENESS_NATS * (likeness - _TYPICAL_LIKENESS))
        share = (counts + _PRIOR_ERRORS * guess.clip(max=_SUREST_GUESS)) / (
            self._printed_wrong[printed] + _PRIOR_ERRORS
        )
        return np.asarray(self.log_miss[printed] + np.log(share), np.float32)

    def _channel_rows(self, codes: Codes) -> Numbers:
        counts = np.zeros((len(codes), len(self.targets)), np.float32)
        wanted = np.isin(self._pair_read, codes) & np.isin(self._pair_printed, self.targets)
        rows, columns = (
            np.searchsorted(codes, self._pair_read[wanted]),
            np.searchsorted(self.targets, self._pair_printed[wanted]),
        )
        counts[rows, columns] = self._pairs.counts[wanted]
        likeness = shapes().vectors(codes) @ self._target_shapes.T
        channel = CHANNEL_SHARE * self._log_misread(codes[:, None], self.targets[None], likeness, counts)
        return np.where(codes[:, None] == self.targets, -np.inf, channel)


@cache
def confusion_table(profile: Profile) -> ConfusionTable:
    with np.load(profile.data / "confusions.npz") as synthetic, np.load(profile.data / "published.npz") as published:
        return ConfusionTable(profile, dict(synthetic), dict(published))
