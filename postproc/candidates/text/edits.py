"""Proposed edits of a text, many at once. An edit puts up to two characters in place of one or two."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from dictionaries.arrays import Codes, Indices, Keys, Mask, Numbers
from dictionaries.language.confusions import CODES, NOTHING, packed
from dictionaries.language.ngrams import ORDER, encode

REACH = ORDER - 1
"""So many characters on each side share an n-gram with an edit."""
MARGIN = REACH + 2
"""The reach, beyond an edit of two characters."""


def padded_codes(base: str) -> Codes:
    """Return the text's codes with a margin on each side, so that no window runs off it. Places index this array."""
    return np.minimum(encode("\n" * MARGIN + base + "\0" * MARGIN), CODES - 1)


class Edits(NamedTuple):
    """A substitution is 1 for 1, an extra character 1 for 0, a merge 2 for 1, and a dropped character 1 for 2."""

    places: Indices
    lengths: Numbers
    """How many characters give way."""
    new: Codes
    """Two codes a row, filled up with `NOTHING`."""

    @classmethod
    def of(cls, places: Indices, length: int | Numbers, first: int | Codes, second: int | Codes = NOTHING) -> Edits:
        places, lengths, firsts, seconds = (part.ravel() for part in np.broadcast_arrays(places, length, first, second))
        return cls(places.astype(np.intp), lengths.astype(np.intp), np.stack([firsts, seconds], 1).astype(np.uint32))

    @classmethod
    def union(cls, parts: Iterable[Edits]) -> Edits:
        """Return each edit once, in the order of the text."""
        joined = cls(*map(np.concatenate, zip(*parts, strict=True)))
        return joined.where(np.unique(joined.keys, return_index=True)[1])

    @property
    def keys(self) -> Keys:
        """One number for each edit, which sorts by its place."""
        stretches = (2 * self.places + self.lengths - 1).astype(np.uint64)
        return np.asarray(stretches << np.uint64(32) | packed(*self.new.T))

    @property
    def ends(self) -> Indices:
        return np.asarray(self.places + self.lengths)

    def where(self, chosen: Mask) -> Edits:
        return Edits(*(column[chosen] for column in self))

    def old(self, codes: Codes) -> Codes:
        """Return what gives way, in the form of `new`."""
        return np.stack([codes[self.places], codes[self.places + 1] * (self.lengths > 1)], 1)

    def text(self, index: int) -> str:
        return "".join(chr(code) for code in self.new[index].tolist() if code != NOTHING)


class Scripts(NamedTuple):
    """For each code, whether it is of each kind."""

    han_or_hangul: Mask
    kana: Mask
    latin: Mask
    """A letter or a digit."""
    ascii_sign: Mask
    newline: Mask

    @property
    def printed(self) -> tuple[Mask, ...]:
        return self.han_or_hangul, self.kana, self.latin, self.ascii_sign


class Revision:
    """A text with some edits made. Other edits are measured in it, so that a mended neighbour helps them."""

    def __init__(self, codes: Codes, made: Edits) -> None:
        # Each place becomes a pair of codes, which the edits overwrite.
        pairs = np.stack([codes, np.zeros_like(codes)], 1)
        single, double = made.where(made.lengths == 1), made.where(made.lengths == 2)
        pairs[single.places] = single.new
        pairs[double.places, 0], pairs[double.places + 1, 0] = double.new.T
        filled = pairs != NOTHING
        filled[-MARGIN:, 0] = True  # The closing margin is all `NOTHING`, and must stay.
        self.codes = pairs[filled]
        self.offsets = np.concatenate([[0], np.cumsum(filled.sum(1))])
        """For each place in the text as it was, its place in `codes`."""
        self.changed = (pairs[:, 0] != codes) | filled[:, 1]

    def before(self, places: Indices, count: int = REACH) -> Codes:
        return np.asarray(self.codes[self.offsets[places, None] + np.arange(-count, 0)])

    def after(self, ends: Indices, count: int = REACH) -> Codes:
        return np.asarray(self.codes[self.offsets[ends, None] + np.arange(count)])

    def holds(self, edits: Edits, text: Codes) -> Mask:
        """Whether this text has those codes where each edit would go."""
        lengths = self.offsets[edits.ends] - self.offsets[edits.places]
        standing = self.after(edits.places, 2) * (np.arange(2) < lengths[:, None])
        return np.asarray((lengths <= 2) & (standing == text).all(1))


def within(codes: Codes, first: str, last: str) -> Mask:
    return np.asarray((codes >= ord(first)) & (codes <= ord(last)))


def scripts(codes: Codes) -> Scripts:
    latin = within(codes, "a", "z") | within(codes, "A", "Z") | within(codes, "0", "9")
    return Scripts(
        han_or_hangul=within(codes, "\u3400", "\u9fff") | within(codes, "가", "힣"),
        kana=within(codes, "ぁ", "ヿ") & (codes != ord("・")),
        latin=latin,
        ascii_sign=within(codes, "!", "~") & ~latin,
        newline=codes == ord("\n"),
    )


def is_letter(codes: Codes) -> Mask:
    kinds = scripts(codes)
    return np.asarray(kinds.han_or_hangul | kinds.kana)
