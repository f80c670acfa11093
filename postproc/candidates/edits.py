"""Proposed edits of a text, many at once. An edit puts up to two characters in place of one or two."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from dictionaries.language.confusions import CODES, NOTHING, Array, packed
from dictionaries.language.ngrams import ORDER, encode

REACH = ORDER - 1
"""So many characters on each side share an n-gram with an edit."""
MARGIN = REACH + 2


def padded_codes(base: str) -> Array:
    """Return the text's codes with a margin on each side, so that no window runs off it. Places index this array."""
    return np.minimum(encode("\n" * MARGIN + base + "\0" * MARGIN), CODES - 1)


class Edits(NamedTuple):
    """A substitution is 1 for 1, an extra character 1 for 0, a merge 2 for 1, and a dropped character 1 for 2."""

    places: Array
    lengths: Array
    """How many characters give way."""
    new: Array
    """Two codes a row, filled up with `NOTHING`."""

    @classmethod
    def of(cls, places: Array, length: int | Array, first: int | Array, second: int | Array = NOTHING) -> Edits:
        places, lengths, firsts, seconds = (part.ravel() for part in np.broadcast_arrays(places, length, first, second))
        return cls(places.astype(np.intp), lengths.astype(np.intp), np.stack([firsts, seconds], 1).astype(np.uint32))

    @classmethod
    def union(cls, parts: Iterable[Edits]) -> Edits:
        """Return each edit once, in the order of the text."""
        joined = cls(*map(np.concatenate, zip(*parts, strict=True)))
        return joined.where(np.unique(joined.keys, return_index=True)[1])

    @property
    def keys(self) -> Array:
        stretches = (2 * self.places + self.lengths - 1).astype(np.uint64)
        return np.asarray(stretches << np.uint64(32) | packed(*self.new.T))

    @property
    def ends(self) -> Array:
        return np.asarray(self.places + self.lengths)

    def where(self, chosen: Array) -> Edits:
        return Edits(*(column[chosen] for column in self))

    def old(self, codes: Array) -> Array:
        """Return what gives way, in the form of `new`."""
        return np.stack([codes[self.places], codes[self.places + 1] * (self.lengths > 1)], 1)

    def text(self, index: int) -> str:
        return "".join(chr(code) for code in self.new[index].tolist() if code != NOTHING)


class Revision:
    """A text with some edits made. Other edits are measured in it, so that a mended neighbour helps them."""

    def __init__(self, codes: Array, made: Edits) -> None:
        self._cells = np.stack([codes, np.zeros_like(codes)], 1)
        single, double = made.where(made.lengths == 1), made.where(made.lengths == 2)
        self._cells[single.places] = single.new
        self._cells[double.places, 0], self._cells[double.places + 1, 0] = double.new.T
        filled = self._cells != NOTHING
        filled[-MARGIN:, 0] = True
        self.codes = self._cells[filled]
        self.offsets = np.concatenate([[0], np.cumsum(filled.sum(1))])
        """For each place in the text as it was, its place in `codes`."""
        self.changed = (self._cells[:, 0] != codes) | filled[:, 1]

    def before(self, places: Array, count: int = REACH) -> Array:
        return np.asarray(self.codes[self.offsets[places, None] + np.arange(-count, 0)])

    def after(self, ends: Array, count: int = REACH) -> Array:
        return np.asarray(self.codes[self.offsets[ends, None] + np.arange(count)])

    def holds(self, edits: Edits, text: Array) -> Array:
        """Whether this text has those codes where each edit would go."""
        lengths = self.offsets[edits.ends] - self.offsets[edits.places]
        standing = self.after(edits.places, 2) * (np.arange(2) < lengths[:, None])
        return np.asarray((lengths <= 2) & (standing == text).all(1))


def scripts(codes: Array) -> list[Array]:
    """Return whether each code is Han or Hangul, kana, a Latin letter or digit, another ASCII sign, or a newline."""
    han, hangul = (codes >= 0x3400) & (codes < 0xA000), (codes >= 0xAC00) & (codes < 0xD7A4)
    kana = (codes > 0x3040) & (codes < 0x3100) & (codes != ord("・"))
    lower_case = codes | 32
    latin = ((lower_case >= ord("a")) & (lower_case <= ord("z"))) | ((codes >= ord("0")) & (codes <= ord("9")))
    return [han | hangul, kana, latin, (codes > 32) & (codes < 127) & ~latin, codes == ord("\n")]


def is_letter(codes: Array) -> Array:
    return np.asarray(np.any(scripts(codes)[:2], axis=0))
