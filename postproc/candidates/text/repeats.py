"""What a document repeats: how often it has a run of characters, and what it has between given neighbours."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from dictionaries.arrays import Codes, Indices, Keys, Numbers
from dictionaries.language.confusions import NOTHING, Counts, packed

_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
"""An odd number with well-spread bits, for multiplicative hashing."""
_LONGEST_RUN = 8
"""An edit's two characters, with three neighbours on each side."""


class Span(NamedTuple):
    """So many neighbours on each side."""

    left: int
    right: int


class Fills(NamedTuple):
    rows: Indices
    """Which of the gaps that were asked about."""
    codes: Codes
    """Two a row, filled up with `NOTHING`."""
    counts: Numbers


def _hashes(*blocks: Codes) -> Keys:
    """Hash each row of the blocks, set side by side. `NOTHING` is skipped, so rows may differ in length."""
    hashes = np.zeros(len(blocks[0]), np.uint64)
    for column in (column for block in blocks for column in block.T):
        hashes = np.where(column == NOTHING, hashes, (hashes + column) * _MULTIPLIER)
    return hashes


class Repeats:
    def __init__(self, codes: Codes) -> None:
        self._codes = codes
        hashes, runs = np.zeros(len(codes), np.uint64), []
        for length in range(_LONGEST_RUN):
            hashes = (hashes[: len(codes) - length] + codes[length:]) * _MULTIPLIER
            runs.append(hashes)
        self._runs = Counts(np.concatenate(runs))

    def count(self, before: Codes, middle: Codes, after: Codes, span: Span) -> Numbers:
        """Return how often the document has each middle with the nearest of its neighbours."""
        return self._runs[_hashes(before[:, before.shape[1] - span.left :], middle, after[:, : span.right])]

    def fills(self, before: Codes, after: Codes, span: Span, lengths: Sequence[int], most: int) -> Iterator[Fills]:
        """Yield what the document most often has between such neighbours, then the next most often, and so on."""
        contexts, fillings = [], []
        for length in lengths:
            windows = np.lib.stride_tricks.sliding_window_view(self._codes, span.left + length + span.right)
            contexts.append(packed(*windows.T[: span.left], *windows.T[span.left + length :]))
            middle = np.pad(windows[:, span.left : span.left + length], ((0, 0), (0, 2 - length)))
            fillings.append(middle)
        context, filling = np.concatenate(contexts), np.concatenate(fillings)
        _, firsts, counts = np.unique(context * _MULTIPLIER + packed(*filling.T), return_index=True, return_counts=True)
        order = np.lexsort((-counts, context[firsts]))
        context, filling, counts = context[firsts[order]], filling[firsts[order]], counts[order]
        wanted = packed(*before.T[before.shape[1] - span.left :], *after.T[: span.right])
        starts = np.searchsorted(context, wanted)
        for rank in range(most):
            found = (starts + rank).clip(max=len(context) - 1)
            rows = np.flatnonzero(context[found] == wanted)
            yield Fills(rows, filling[found[rows]], counts[found[rows]])
