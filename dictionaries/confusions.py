"""What Tesseract misreads as what: counts from its real errors, smoothed by how alike the glyphs look."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dictionaries.ngrams import ngram_model
from dictionaries.profiles import Profile
from dictionaries.shapes import shapes

Array = NDArray[Any]

NOTHING = 0
"""The code that stands for no printed character: the one read is an extra."""
CODES = 0x10000
CANDIDATES = 96
_LIKENESS_NATS = 11.0
_TYPICAL_LIKENESS = 0.25
_PRIOR_ERRORS = 3.0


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
        self._target_log_p = ngram_model(profile).score_rows(self.targets.astype(np.uint32)[:, None])[0][:, 0]
        self._known = np.zeros(CODES, np.int32)
        self._options, self._channels = np.zeros((1, CANDIDATES), np.uint32), np.zeros((1, CANDIDATES), np.float32)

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

    def candidates(self, read: Array) -> tuple[Array, Array]:
        """Return the likeliest printed characters for each one read, and their log channel probabilities."""
        new = np.unique(read[self._known[read] == 0])
        for start in range(0, len(new), 256):
            codes = new[start : start + 256]
            counts = np.zeros((len(codes), len(self.targets)), np.float32)
            own = np.isin(self._pairs >> 16, codes) & np.isin(self._pairs & 0xFFFF, self.targets)
            rows, columns = (
                np.searchsorted(codes, self._pairs[own] >> 16),
                np.searchsorted(self.targets, self._pairs[own] & 0xFFFF),
            )
            counts[rows, columns] = self._counts[own]
            likeness = np.einsum("ik,jk->ij", shapes().vectors(codes), self._target_shapes)
            channel = self.log_channel(codes[:, None], self.targets[None], likeness, counts)
            channel[codes[:, None] == self.targets] = -99
            best = np.argpartition(-channel - 0.6 * self._target_log_p, CANDIDATES, axis=1)[:, :CANDIDATES]
            rows = len(self._options) + np.arange(len(codes))
            self._options = np.vstack([self._options, self.targets[best]])
            self._channels = np.vstack([self._channels, np.take_along_axis(channel, best, axis=1)])
            self._known[codes] = rows
        return self._options[self._known[read]], self._channels[self._known[read]]


@cache
def confusion_table(profile: Profile) -> ConfusionTable:
    with np.load(profile.data / "confusions.npz") as stored:
        return ConfusionTable(profile, dict(stored))
