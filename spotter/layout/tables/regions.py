"""A part of the page that may be a table."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from statistics import median

from spotter.layout.tables.frames import Frame
from spotter.layout.tables.ruling import Rules
from spotter.layout.tables.words import Word, text_lines


@dataclass(frozen=True)
class Region:
    words: list[Word]
    frame: Frame
    rules: Rules
    """Those in and around it, whether or not they belong to the frame."""

    @cached_property
    def size(self) -> float:
        return median(word.size for word in self.words)

    @cached_property
    def lines(self) -> list[list[Word]]:
        return text_lines(self.words)
