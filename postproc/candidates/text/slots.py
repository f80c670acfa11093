"""Lines of text as the lattice has them: one run of slots, folded and without spaces."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from dictionaries.language.ngrams import encode
from dictionaries.language.scripts import fold
from postproc.document import Character, Line

FLAGS = SPACE_BEFORE, SPACE_AFTER, LINE_START, LINE_END, WIDE = tuple(1 << bit for bit in range(5))
"""What is known of a slot besides its character."""

# The limits below were chosen by eye.
_SHORT_LINE = 0.75
"""A line that falls short of this share of its neighbours' length ends a paragraph."""
_NEIGHBOURS = 4
_LABEL_LENGTH = 12
"""Among lines no longer than this, a short one says nothing."""
_UNWRAPPED_LINE = 150
"""No printed line is longer, so such a line is a whole paragraph."""
_WHITE = np.array([code for code in range(ord("\u3000") + 1) if chr(code).isspace()], np.uint32)


class TextSlots:
    """Lines as one run of slots, and the way back from a slot to its line and column."""

    def __init__(self, lines: Sequence[Line]) -> None:
        self.lines = lines
        lengths = [len(line.text) for line in lines]
        ends = [
            line.ends_paragraph or length > _UNWRAPPED_LINE or (line.table is None and _is_short(lengths, index))
            for index, (line, length) in enumerate(zip(lines, lengths, strict=True))
        ]
        self._starts = [0, *accumulate(length + 1 for length in lengths)]
        joined = "".join(line.text + " " for line in lines)
        self.spaced = fold(joined)
        """The folded text with its spaces, and with one after each line."""
        printed, codes = encode(joined), encode(self.spaced).copy()
        white = np.isin(codes, _WHITE)
        breaks = np.array(self._starts[1:], np.intp) - 1
        flags = np.zeros(len(codes) + 1, np.uint8)
        flags[1:][white] |= SPACE_BEFORE
        flags[:-2][white[1:]] |= SPACE_AFTER
        flags[:-1][printed != codes] |= WIDE
        # The space that stands for a line break has set the flags of a space.
        flags[breaks + 1] ^= SPACE_BEFORE | LINE_START
        flags[breaks - 1] ^= SPACE_AFTER | LINE_END
        paragraph_ends = breaks[np.array(ends, bool) & (np.array(lengths) > 0)]
        codes[paragraph_ends], white[paragraph_ends] = ord("\n"), False
        self._places = np.flatnonzero(~white)
        self.flags = flags[self._places]
        """Each slot's `FLAGS`."""
        self.base = codes[self._places].tobytes().decode("utf-32-le", "surrogatepass")

    def locate(self, slot: int) -> tuple[int, int]:
        """Return the index of the slot's line, and its column."""
        place = int(self._places[slot])
        line = bisect_right(self._starts, place) - 1
        return line, place - self._starts[line]

    def character(self, slot: int) -> Character:
        line, column = self.locate(slot)
        return self.lines[line].characters[column]

    def slots_of(self, start: int, end: int) -> tuple[int, int]:
        """Return the slots of a stretch of `spaced`."""
        return int(np.searchsorted(self._places, start)), int(np.searchsorted(self._places, end))

    def slot_at(self, line: int, column: int) -> int:
        return int(np.searchsorted(self._places, self._starts[line] + column))


def _is_short(lengths: list[int], index: int) -> bool:
    longest = max(lengths[max(0, index - _NEIGHBOURS) : index + _NEIGHBOURS + 1])
    return longest > _LABEL_LENGTH and lengths[index] < _SHORT_LINE * longest
