"""What Tesseract misreads as what: counts from its real errors, smoothed by how alike the glyphs look."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dictionaries.language.ngrams import ngram_model
from dictionaries.language.profiles import Profile
from dictionaries.language.shapes import shapes

Array = NDArray[Any]

NOTHING = 0
"""The code that stands for no printed character: the one read is an extra."""
CODES = 0x10000
CHANNEL_SHARE = 0.7
_STEP_NATS = 0.25
_BATCH = 128
_LIKENESS_NATS = 11.0
_TYPICAL_LIKENESS = 0.25
_PRIOR_ERRORS = 3.0


class _Rows:
    """Costs of all targets for each character, made when first asked for. Three of them add up within a byte."""

    def __init__(self, make: Callable[[Array], Array], width: int) -> None:
        self._make, self._used = make, 1
        self._places = np.zeros(CODES, np.int32)
        self._rows = np.empty((_BATCH, width), np.uint8)

    def __call__(self, codes: Array) -> Array:
        if len(new := np.unique(codes[self._places[codes] == 0])):
            if self._used + len(new) > len(self._rows):
                self._rows = np.vstack([self._rows, np.empty_like(self._rows)])
            places = self._used + np.arange(len(new))
            self._rows[places] = (self._make(new) / -_STEP_NATS + 0.5).clip(0, 85)
            self._places[new], self._used = places, self._used + len(new)
        return self._rows[self._places[codes]]


class ConfusionTable:
    """Made of `read` and `printed` counts by code, error `pairs` with their `counts`, the `printable`
    characters of Tesseract's model, and the `targets` that a correction may put in."""

    def __init__(self, profile: Profile, arrays: Mapping[str, Array]) -> None:
        self._pairs, self._counts, self.targets = (
            arrays["pairs"],
            arrays["counts"].astype(np.float32),
            arrays["targets"],
        )
        self.read, self.printed = arrays["read"].astype(np.float32), arrays["printed"].astype(np.float32)
        self.read_wrong = np.bincount(self._pairs >> 16, self._counts, CODES).astype(np.float32)
        self._printed_wrong = np.bincount(self._pairs & 0xFFFF, self._counts, CODES).astype(np.float32)
        self.printable = np.zeros(CODES, bool)
        self.printable[arrays["printable"]] = True
        # A character that Tesseract cannot print is always misread, and a rare one often.
        usual = np.where(self.printable, 0.03 + 0.3 / np.sqrt(1 + self.printed), 1)
        self.log_miss = np.log(((self._printed_wrong + 5 * usual) / (self.printed + 5)).clip(max=1)).astype(np.float32)
        self._attraction = (self.read_wrong + 1) / (self._counts.sum() + 3000)
        self._target_shapes = shapes().vectors(self.targets)
        self._model = ngram_model(profile)
        self._as_read, self._after, self._before = (
            _Rows(make, len(self.targets)) for make in (self._channel_rows, self._rows_after, self._rows_before)
        )

    def counts(self, read: Array, printed: Array) -> Array:
        keys = (read.astype(np.uint32) << 16) | printed
        places = np.searchsorted(self._pairs, keys).clip(max=len(self._pairs) - 1)
        return np.where(self._pairs[places] == keys, self._counts[places], np.float32(0))

    def log_channel(self, read: Array, printed: Array, likeness: Array, counts: Array | None = None) -> Array:
        """Return log P(read | printed) for pairs of different characters."""
        counts = self.counts(read, printed) if counts is None else counts
        guess = (self._attraction[read] * np.exp(_LIKENESS_NATS * (likeness - _TYPICAL_LIKENESS))).clip(max=0.7)
        share = (counts + _PRIOR_ERRORS * guess) / (self._printed_wrong[printed] + _PRIOR_ERRORS)
        return np.asarray(self.log_miss[printed] + np.log(share), np.float32)

    def candidates(self, before: Array, read: Array, after: Array, count: int) -> tuple[Array, Array]:
        """Return for each character as read, between its neighbours, the likeliest printed ones and their scores.

        A score is the two bigrams' log probability, and a part of the channel's.
        """
        options, scores = np.zeros((len(read), count), np.uint32), np.zeros((len(read), count), np.float32)
        for start in range(0, len(read), _BATCH):
            own = slice(start, start + _BATCH)
            costs = self._as_read(read[own]) + self._after(before[own]) + self._before(after[own])
            rows = np.arange(len(costs))
            for rank in range(count):
                best = costs.argmin(axis=1)
                options[own, rank], scores[own, rank] = self.targets[best], costs[rows, best] * -_STEP_NATS
                costs[rows, best] = 255
        return options, scores

    def _channel_rows(self, codes: Array) -> Array:
        counts = np.zeros((len(codes), len(self.targets)), np.float32)
        own = np.isin(self._pairs >> 16, codes) & np.isin(self._pairs & 0xFFFF, self.targets)
        places = (
            np.searchsorted(codes, self._pairs[own] >> 16),
            np.searchsorted(self.targets, self._pairs[own] & 0xFFFF),
        )
        counts[places] = self._counts[own]
        likeness = shapes().vectors(codes) @ self._target_shapes.T
        channel = CHANNEL_SHARE * self.log_channel(codes[:, None], self.targets[None], likeness, counts)
        return np.where(codes[:, None] == self.targets, -np.inf, channel)

    def _rows_after(self, codes: Array) -> Array:
        return self._model.bigrams(codes, self.targets)

    def _rows_before(self, codes: Array) -> Array:
        return self._model.bigrams(self.targets, codes).T


@cache
def confusion_table(profile: Profile) -> ConfusionTable:
    with np.load(profile.data / "confusions.npz") as stored:
        return ConfusionTable(profile, dict(stored))
