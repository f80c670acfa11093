"""A word is a run of glyphs without a blank. Tables are made of words, since one line may cross several cells."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from spotter.layout.pieces import Piece

_WORD_GAP = 0.24
"""Letters of one word stand closer."""
_GAP_IN_NUMBER = 0.55
"""Half-width commas and points leave less than this before the next digit."""
_LEVEL = 0.35
"""The middles of the words in one line differ by less."""
_PHRASE_GAP, _GAP_BETWEEN_NUMBERS, _LONGEST_MARKER_GAP = 0.95, 0.45, 3.5
_BLANK_OF_A_MARK = 0.6
"""Full-width punctuation leaves this much of its square empty."""
_CLOSING_MARKS, _OPENING_MARKS = frozenset("、。,.:;)」』】》!?"), frozenset("(「『【《")
_SIGN = re.compile(r"\(|\(?(NT|US|HK)?[$¥€£₩]\(?|\(?[△▲]")
"""What can stand far before its number."""
_CLOSING_SIGNS = (")", "%", "%)")
NUMBER = re.compile(r"\(?(NT|US|HK)?[($¥€£₩△▲▽▼+\-−–]*(\d{1,3}(,\d{3})+|\d+)(\.\d+)?[)%]*")
DASH = re.compile("[-－−–—―─一ー_=]{1,2}")
"""A dash is read in many ways."""
_VALUE = re.compile(rf"{NUMBER.pattern}|\$?{DASH.pattern}")
LIST_MARKER = re.compile(
    r"[(\[]?(\d{1,2}|[a-zA-Z]|[ivx]{1,4}|[一二三四五六七八九十]{1,3}|[ア-ン]|[가나다라마바사아])[)\].、]"
    r"|\d{1,2}(\.\d{1,2}){2,}|[注註주]\d?[:)]|[•·・●○◦■□◆◇▶※*ㅇ]"
)


class Word(NamedTuple):
    start: float
    end: float
    low: float
    high: float
    text: str
    """In NFKC."""
    number: int
    """Of its piece."""

    @property
    def length(self) -> float:
        return self.end - self.start

    @property
    def size(self) -> float:
        return self.high - self.low

    @property
    def centre(self) -> float:
        return (self.start + self.end) / 2

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2

    @property
    def is_value(self) -> bool:
        """Whether it is a whole number, or the dash that stands for none."""
        return bool(_VALUE.fullmatch(self.text))

    @property
    def is_amount(self) -> bool:
        """Whether it is a value, and not the year that heads a column."""
        return self.is_value and not (len(self.text) == 4 and self.text.isdigit() and self.text[:2] in ("19", "20"))

    @property
    def is_leader(self) -> bool:
        return not self.text.strip(".·・…‥")

    @property
    def is_letter(self) -> bool:
        return len(self.text) == 1 and self.text.isalpha()

    def joined(self, other: Word) -> Word:
        low, high = (self if self.length > other.length else other)[2:4]
        return Word(self.start, max(self.end, other.end), low, high, self.text + other.text, self.number)


class Glyph(NamedTuple):
    """Its ends run with its own line."""

    start: float
    end: float
    text: str


def words_of(piece: Piece, glyphs: Sequence[Glyph], rules: Sequence[float] = ()) -> Iterator[Word]:
    """Part a line at its blanks, and at the places where rules cross it."""
    breaks = [
        place
        for place, (before, after) in enumerate(pairwise(glyphs), 1)
        if (after.start - before.end > _WORD_GAP * piece.size and not _is_within_number(glyphs, place, piece.size))
        or (after.text in "($" and before.text == ")" and glyphs[place - 2].text.isdigit())
        or (rules and any(before.start + before.end < 2 * rule <= after.start + after.end for rule in rules))
    ]
    for first, stop in pairwise([0, *breaks, len(glyphs)]):
        text = unicodedata.normalize("NFKC", "".join([glyph.text for glyph in glyphs[first:stop]]))
        yield Word(glyphs[first].start, glyphs[stop - 1].end, piece.low, piece.high, text, piece.number)


def _is_within_number(glyphs: Sequence[Glyph], place: int, size: float) -> bool:
    before, after = glyphs[place - 1 : place + 1]
    is_separated = place > 1 and before.text in ",." and glyphs[place - 2].text.isdigit()
    return is_separated and after.text.isdigit() and after.start - before.end < _GAP_IN_NUMBER * size


def text_lines(words: Sequence[Word]) -> list[list[Word]]:
    """Return the words that stand level with each other, each line in the order of writing."""
    lines: list[list[Word]] = []
    for word in sorted(words, key=lambda word: word.low + word.high):
        if lines and word.middle - lines[-1][0].middle < _LEVEL * word.size:
            lines[-1].append(word)
        else:
            lines.append([word])
    return [_with_signs(sorted(line)) for line in lines]


def _with_signs(line: list[Word]) -> list[Word]:
    """Make an amount one word with its currency and its brackets, which accounts set at the edge of the column."""
    found = line[:1]
    for word in line[1:]:
        before = found[-1]
        opens = _SIGN.fullmatch(before.text) and (word.text[0].isdigit() or before.joined(word).is_value)
        opens = opens or (before.text == "(" and word.text == "$")
        if opens or (word.text in _CLOSING_SIGNS and before.is_value and word.start - before.end < 2 * word.size):
            found[-1] = before.joined(word)
        else:
            found.append(word)
    return found


def phrases(line: list[Word]) -> list[Word]:
    """Join the words of a line that nothing suggests are in different columns."""
    found = line[:1]
    for before, word in pairwise(line):
        gap = (word.start - before.end) / max(word.size, before.size)
        widest = _PHRASE_GAP + _BLANK_OF_A_MARK * (
            (before.text[-1] in _CLOSING_MARKS and not before.is_value) + (word.text[0] in _OPENING_MARKS)
        )
        if gap > _GAP_BETWEEN_NUMBERS and word.is_value and before.is_value and len(word.text + before.text) > 4:
            widest = 0
        is_marked = len(found) == 1 and gap < _LONGEST_MARKER_GAP and LIST_MARKER.fullmatch(found[0].text)
        if gap < widest or is_marked:
            found[-1] = found[-1].joined(word)
        else:
            found.append(word)
    return found
