"""Lines up Tesseract's characters with the glyph model's segments."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from dictionaries.language.scripts import fold
from postproc.document import Character

PRINTED_AS = {"“": '"', "”": '"', "‘": "'", "’": "'"}
"""Tesseract's models print straight quotes for curly ones."""


@dataclass
class Slot:
    """One segment of the best path, and Tesseract's characters that may stand for it."""

    segment: int
    text: str
    witnesses: list[Character] = field(default_factory=list)
    start: int = 0
    """Its place in the page's first guess."""

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def agreed(self) -> bool:
        return len(self.witnesses) == 1 and fold(self.witnesses[0].text) == self.text


class Dispute(NamedTuple):
    """A stretch of slots, and the other characters that Tesseract prints for it."""

    slots: list[Slot]
    printed: list[Character]


def align(slots: list[Slot], printed: list[Character]) -> Iterator[Dispute]:
    """Give each slot its witnesses, and yield the stretches that Tesseract reads otherwise."""
    shares, uneven = _shared_out(slots, printed)
    differs = [
        fold("".join(char.text for char in share)) != slot.text for share, slot in zip(shares, slots, strict=True)
    ]
    for is_disputed, group in groupby(range(len(slots)), differs.__getitem__):
        run = list(group)
        # Where the counts differ, the alignment cannot say which character belongs to which segment.
        for places in [run] if is_disputed and not uneven.isdisjoint(run) else [[place] for place in run]:
            witnesses = [char for place in places for char in shares[place]]
            for place in places:
                slots[place].witnesses = witnesses
            if is_disputed:
                yield Dispute([slots[place] for place in places], witnesses)


def _shared_out(slots: list[Slot], printed: list[Character]) -> tuple[list[list[Character]], set[int]]:
    """Return each slot's share of the characters, and the places of the slots with too many or too few."""
    owners = [place for place, slot in enumerate(slots) for _ in slot.text]
    ours = "".join(PRINTED_AS.get(slot.text, slot.text) for slot in slots)
    theirs = "".join(PRINTED_AS.get(char, char) for char in fold("".join(char.text for char in printed)))
    shares: list[list[Character]] = [[] for _ in slots]
    uneven: set[int] = set()
    for tag, start, end, first, last in Levenshtein.opcodes(ours, theirs).as_list():
        if tag == "insert":
            owner = owners[max(start - 1, 0)]
            shares[owner] += printed[first:last]
            uneven.add(owner)
        elif tag == "delete":
            uneven.update(owners[start:end])
        else:
            for owner, char in zip(owners[start:end], printed[first:last], strict=True):
                shares[owner].append(char)
    return shares, uneven
