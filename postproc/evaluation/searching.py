"""Searches OCR output for keywords, and counts hits against the truth."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from dictionaries.language.scripts import fold
from postproc.document import Character, Line
from spotter.boxes import Box
from spotter.hits import Match, Place, line_boxes

_SAME_PLACE_OVERLAP = 0.3
"""Low, since Tesseract's boxes are often a character off."""
_AROUND = 8

Forms = Callable[[str], Sequence[str]]
"""Gives for each character of a word the characters that count as it. `tuple` takes the word as it is."""


class Slot(NamedTuple):
    letters: str
    """The character as read, then its other candidates."""
    line: int
    box: Box | None


class Occurrence(NamedTuple):
    match: Match
    """It has no boxes if the word could not be placed on the page."""
    true_text: str
    """The word with the characters around it."""


class Tally(NamedTuple):
    """By counts on each page: a hit is right as long as the truth has another occurrence of its word."""

    true: int = 0
    found: int = 0
    right: int = 0

    @classmethod
    def of(cls, found: Counter[str], true: Counter[str]) -> Tally:
        return cls(true.total(), found.total(), (found & true).total())

    @classmethod
    def total(cls, parts: Iterable[Sequence[int]]) -> Tally:
        return cls(*map(sum, zip(*parts, strict=True)))

    @property
    def recall(self) -> float | None:
        return self.right / self.true if self.true else None

    @property
    def precision(self) -> float | None:
        return self.right / self.found if self.found else None


def true_counts(searchable_truth: str, words: Iterable[str], forms: Forms = tuple) -> Counter[str]:
    patterns = {word: "".join(f"[{re.escape(chars)}]" for chars in forms(word)) for word in words}
    return +Counter({word: len(re.findall(pattern, searchable_truth)) for word, pattern in patterns.items()})


def slots_of(lines: Iterable[Line], top: int = 1) -> list[Slot]:
    """Return a slot for each character other than white space, with its `top` best readings."""
    return [
        Slot(_readings(char)[:top], number, char.box)
        for number, line in enumerate(lines)
        for char in line.characters
        if not char.text.isspace()
    ]


def _readings(char: Character) -> str:
    rivals = (rival.text for rival in char.candidates if len(rival.text) == 1)
    return fold("".join(dict.fromkeys([char.text, *rivals])))


def _match(word: str, slots: Sequence[Slot]) -> Match:
    return Match(word, line_boxes(Place(slot.line, slot.box) for slot in slots if slot.box), 1.0)


def search(
    slots: list[Slot], words: Iterable[str], may_miss_one: bool = False, forms: Forms = tuple
) -> Iterator[Match]:
    """Find each word whose characters are all among the candidates.

    Zhu's rule lets one be missing. That is kept to words of three or more, since a single character is no word.
    """
    for word, start in _starts(slots, words, may_miss_one, forms):
        yield _match(word, slots[start : start + len(word)])


def _starts(slots: list[Slot], words: Iterable[str], may_miss_one: bool, forms: Forms) -> Iterator[tuple[str, int]]:
    places: dict[str, list[int]] = {}
    for index, slot in enumerate(slots):
        for letter in set(slot.letters):
            places.setdefault(letter, []).append(index)
    for word in words:
        # Each character that is found votes for the place where the word would start.
        votes = Counter(
            place - offset
            for offset, chars in enumerate(forms(word))
            for place in {place for char in chars for place in places.get(char, ())}
        )
        needed = len(word) - 1 if may_miss_one and len(word) > 2 else len(word)
        first_free = 0
        for start in sorted(votes):
            if first_free <= start <= len(slots) - len(word) and votes[start] >= needed:
                yield word, start
                first_free = start + len(word)


def locate_truth(slots: list[Slot], truth: str, words: Iterable[str], forms: Forms = tuple) -> Iterator[Occurrence]:
    """Place the truth's occurrences on the page, by aligning it with a reading that has boxes."""
    aligned = [Slot(char, 0, None) for char in truth]
    for _, start, end, first, last in Levenshtein.opcodes(truth, "".join(slot.letters[0] for slot in slots)).as_list():
        for place, slot in zip(range(start, end), slots[first:last], strict=False):
            aligned[place] = slot._replace(letters=truth[place])
    for word, start in _starts(aligned, words, False, forms):
        end = start + len(word)
        yield Occurrence(_match(word, aligned[start:end]), truth[max(0, start - _AROUND) : end + _AROUND])


def same_place(one: Match, other: Match) -> bool:
    return one.word == other.word and any(
        box.overlap(other_box) > _SAME_PLACE_OVERLAP for box in one.boxes for other_box in other.boxes
    )
