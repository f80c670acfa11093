"""Lines up Tesseract's characters with the glyph model's cells."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from rapidfuzz.distance import Levenshtein

from dictionaries.language.scripts import fold
from postproc.document import Character

PRINTED_AS = {"“": '"', "”": '"', "‘": "'", "’": "'"}
"""Tesseract's models print straight quotes for curly ones."""


@dataclass
class Slot:
    """One cell of the best path, and Tesseract's characters that may stand for it."""

    cell: int
    text: str
    witnesses: list[Character] = field(default_factory=list)
    start: int = 0

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def agreed(self) -> bool:
        return len(self.witnesses) == 1 and fold(self.witnesses[0].text) == self.text


def align(slots: list[Slot], printed: list[Character]) -> Iterator[tuple[int, int, list[Character]]]:
    """Give each slot its witnesses, and yield the stretches of slots that Tesseract reads otherwise."""
    owners = [index for index, slot in enumerate(slots) for _ in slot.text]
    ours = "".join(PRINTED_AS.get(slot.text, slot.text) for slot in slots)
    theirs = "".join(PRINTED_AS.get(char, char) for char in fold("".join(char.text for char in printed)))
    owned: list[list[Character]] = [[] for _ in slots]
    tangled: set[int] = set()
    for tag, start, end, first, last in Levenshtein.opcodes(ours, theirs).as_list():
        if tag == "insert":
            owner = owners[max(start - 1, 0)]
            owned[owner] += printed[first:last]
            tangled.add(owner)
        elif tag == "delete":
            tangled.update(owners[start:end])
        else:
            for place, char in zip(range(start, end), printed[first:last], strict=True):
                owned[owners[place]].append(char)
    differs = [fold("".join(char.text for char in own)) != slot.text for own, slot in zip(owned, slots, strict=True)]
    index = 0
    while index < len(slots):
        end = index + 1
        while differs[index] and end < len(slots) and differs[end]:
            end += 1
        # Where the counts differ, the alignment cannot say which character belongs to which cell.
        together = not tangled.isdisjoint(range(index, end))
        for first, last in [(index, end)] if together else [(place, place + 1) for place in range(index, end)]:
            chars = [char for own in owned[first:last] for char in own]
            for slot in slots[first:last]:
                slot.witnesses = chars
            if differs[first]:
                yield first, last, chars
        index = end
