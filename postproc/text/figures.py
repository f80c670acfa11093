"""The numbers in a line that was read from the image: their notation, and the pitch of their digits.

In Song and Mincho faces a comma or a point stands at the left of half a square. The blank after it is as wide as a
space, and only the digits' even pitch shows that the number goes on.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise, product
from statistics import median
from typing import NamedTuple

from postproc.correction.lattice import Glyph
from postproc.text.best_path import PathCharacter, text_of

_DIGITS_AND_MARKS = re.compile("[0-9]+(?:[,.、][0-9]+)+")
_DIGIT_PAIR = re.compile("(?=[0-9]{2})")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?")
_TWO_GROUPS = re.compile("[0-9]{1,3},[0-9]{3}([,.]|$)")
_DECIMAL = re.compile(r"[0-9]+\.[0-9]+")
_MEANT_AS_GROUPED = re.compile("[,.、][0-9]{3}[,.、]|,[0-9]{3}")
_BYTE = "(25[0-5]|2[0-4][0-9]|1?[0-9]?[0-9])"
_OTHER_NOTATIONS = re.compile(
    rf"{_BYTE}(\.{_BYTE}){{3}}|[0-9]{{1,3}}(\.[0-9]{{3}})+(,[0-9]{{2}})?|[0-9]{{4}}(,[0-9]{{4}})+"
)
"""Network addresses, continental amounts and lists of years."""
_USUAL_PITCH = 0.55
"""Of digits, as a share of the line's thickness."""
_WIDEST_STEP, _WIDEST_SEPARATOR = 1.4, 2.35
"""In pitches, from digit to digit. Across a separator it is 1.5 in a roman face, 2 in Song and 3 for a wide comma."""
_LEAST_LIKENESS = 0.002
"""The notation decides between a comma and a point unless the glyph's shape all but rules that out."""
_MOST_MARKS = 6


class Number(NamedTuple):
    """Digits with separators among them, set too close to be several numbers."""

    start: int
    text: str

    @property
    def places(self) -> range:
        return range(self.start, self.start + len(self.text))

    @property
    def is_grouped(self) -> bool:
        return bool(_GROUPED.fullmatch(self.text))

    @property
    def has_groups(self) -> bool:
        """Whether it is an amount, or a part of one that fits into a narrow cell's line."""
        return bool(_TWO_GROUPS.match(self.text))

    @property
    def is_decimal(self) -> bool:
        return bool(_DECIMAL.fullmatch(self.text))

    @property
    def is_malformed(self) -> bool:
        """Whether it has groups of thousands, but not all as they should be."""
        is_known = self.is_grouped or _OTHER_NOTATIONS.fullmatch(self.text)
        return not is_known and bool(_MEANT_AS_GROUPED.search(self.text))


class Figures:
    """The numbers of one folded line."""

    def __init__(self, text: str, glyphs: list[Glyph]) -> None:
        self._text, self._glyphs = text, glyphs

    def pitches(self, first: int, last: int) -> float:
        """Return the distance between two characters' centres, in the pitch of the line's digits."""
        box = self._glyphs[first].box
        return self._distance(first, last) / max(self._pitch or _USUAL_PITCH * max(box.width, box.height), 1)

    @cached_property
    def numbers(self) -> list[Number]:
        return [
            Number(start + found.start(), found[0])
            for run in _DIGITS_AND_MARKS.finditer(self._text)
            for start, end in pairwise([run.start(), *self._wide_steps(run), run.end()])
            for found in _DIGITS_AND_MARKS.finditer(self._text[start:end])
        ]

    def _wide_steps(self, run: re.Match[str]) -> Iterator[int]:
        for one, other in pairwise(place for place in range(*run.span()) if self._text[place].isdigit()):
            if self.pitches(one, other) > (_WIDEST_STEP if other == one + 1 else _WIDEST_SEPARATOR):
                yield other

    @cached_property
    def _pitch(self) -> float | None:
        steps = [self._distance(pair.start(), pair.start() + 1) for pair in _DIGIT_PAIR.finditer(self._text)]
        return median(steps) if len(steps) > 1 else None

    def _distance(self, first: int, last: int) -> float:
        one, other = self._glyphs[first].box, self._glyphs[last].box
        return math.hypot(other[0] + other[2] - one[0] - one[2], other[1] + other[3] - one[1] - one[3]) / 2


def with_amounts_well_formed(line: list[PathCharacter]) -> list[PathCharacter]:
    """A worn comma looks like a point. Where only one way to read an amount's marks is well formed, take that."""
    found = list(line)
    for number in Figures(text_of(line), [char.glyph for char in line]).numbers:
        marks = [place for place in number.places if not line[place].text.isdigit()]
        may_wrap = number.places[-1] == len(line) - 1 and marks[-1] == len(line) - 2  # As 2,382,6 in a narrow cell.
        if not number.is_malformed or may_wrap or len(marks) > _MOST_MARKS:
            continue
        options = [
            [mark for mark in ",." if mark == char.text or char.glyph_probability(mark) > _LEAST_LIKENESS]
            for char in map(line.__getitem__, marks)
        ]
        pattern = re.sub("[^0-9]", "{}", number.text)
        if len(ways := [way for way in product(*options) if _GROUPED.fullmatch(pattern.format(*way))]) == 1:
            for place, mark in zip(marks, ways[0], strict=True):
                found[place] = line[place]._replace(text=mark)
    return found
