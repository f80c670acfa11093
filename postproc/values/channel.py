"""How unlikely it is that a listed value was read as another string.

Errors come in bursts, as under a seal or a fold. So the alignment has two states: a clean one, which copies characters,
and a damaged one, which is costly to enter, and in which characters are lost, misread and added cheaply.
"""

from __future__ import annotations

import numpy as np

from dictionaries.arrays import Codes, Floats
from dictionaries.language.profiles import Profile
from dictionaries.language.shapes import shapes
from postproc.candidates.text.edits import scripts
from postproc.values.master_list import usual_codes

# In nats, rounded from those that rank the training names best. The value model learns how far to believe their sum.
_BURST, _LOST, _MISREAD, _ADDED = 2.5, 1.6, 0.5, 1.5
_ANY_LETTER, _ANY_ASCII = 7.0, 4.5
"""The cost of naming a character that has nothing to do with the printed one."""
_LOST_KANA = 0.6
"""Kana have few strokes, so they are sooner lost."""
_VARIANT = 0.5
_LOOK_ALIKE, _UNLIKENESS = 0.5, 7.0
"""A look-alike costs the first, and the second for each unit by which its likeness falls short of 1."""
_NEVER = 1e4


def misreading_costs(readings: Codes, listed: Codes, profile: Profile) -> Floats:
    """Return -log P(reading | listed value) for each pair of rows of code points, which zeros fill up."""
    read_codes, read_places = np.unique(readings.T, return_inverse=True)
    listed_codes, listed_places = np.unique(listed.T, return_inverse=True)
    any_character = np.where(read_codes < ord("\x80"), _ANY_ASCII, _ANY_LETTER).astype(np.float32)
    likeness = shapes().vectors(read_codes) @ shapes().vectors(listed_codes).T
    misread = np.minimum(_LOOK_ALIKE + _UNLIKENESS * (1 - likeness), any_character[:, None]) + np.float32(_MISREAD)
    misread[usual_codes(read_codes, profile)[:, None] == usual_codes(listed_codes, profile)] = _VARIANT
    lost = np.where(scripts(listed_codes).kana, _LOST_KANA, _LOST).astype(np.float32)[listed_places]

    # All pairs are aligned at once. A row is a length of the listed value's start, and a column a pair.
    pairs, read_lengths, listed_lengths = np.arange(len(listed)), (readings > 0).sum(1), (listed > 0).sum(1)
    clean = np.full((listed.shape[1] + 1, len(listed)), _NEVER, np.float32)
    clean[0] = 0
    damaged = _with_losses(np.full_like(clean, _NEVER), clean, lost)
    costs = np.zeros(len(listed), np.float32)
    for length, read in enumerate(read_places, 1):
        either, entering = np.minimum(clean, damaged), np.minimum(clean + np.float32(_BURST), damaged)
        clean = np.full_like(clean, _NEVER)
        np.copyto(clean[1:], either[:-1], where=readings[:, length - 1] == listed.T)
        damaged = entering + (any_character[read] + np.float32(_ADDED))
        np.minimum(damaged[1:], entering[:-1] + misread[read, listed_places], out=damaged[1:])
        damaged = _with_losses(damaged, clean, lost)
        ends = listed_lengths[read_lengths == length], pairs[read_lengths == length]
        costs[ends[1]] = np.minimum(clean[ends], damaged[ends])
    return costs


def _with_losses(damaged: Floats, clean: Floats, lost: Floats) -> Floats:
    """Extend each alignment by characters of the listed value that were not read."""
    np.minimum(damaged[1:], clean[:-1] + lost + np.float32(_BURST), out=damaged[1:])
    for row in range(1, len(damaged)):
        np.minimum(damaged[row], damaged[row - 1] + lost[row - 1], out=damaged[row])
    return damaged
