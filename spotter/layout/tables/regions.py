"""A part of the page that may be a table."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from statistics import median

from spotter.layout.tables.frames import Frame
from spotter.layout.tables.ruling import Rules
from spotter.layout.tables.words import Word, text_lines

_MARGIN = 0.3
"""Around the words of a table without a frame."""
_RULE_MARGIN = 1.2
"""A table's outer rules lie within this of its words."""


@dataclass(frozen=True)
class Region:
    words: list[Word]
    frame: Frame
    rules: Rules
    """Those in and around it, whether or not they belong to the frame."""

    @classmethod
    def of(cls, words: list[Word], rules: Rules, size: float, frame: Frame | None = None) -> Region:
        """`rules` and `size` are the page's."""
        frame = frame or Frame.around(words, _MARGIN * size)
        (start, end, low, high), margin = frame.bounds, _RULE_MARGIN * size
        return cls(words, frame, rules.within(start - margin, end + margin, low - margin, high + margin))

    @cached_property
    def size(self) -> float:
        return median(word.size for word in self.words)

    @cached_property
    def lines(self) -> list[list[Word]]:
        return text_lines(self.words)
