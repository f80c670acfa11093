"""The stretches of a line that a proofreader should look at."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from dictionaries.language.scripts import fold
from postproc.document import Line
from postproc.review.decisions.lines import REASON
from postproc.review.wording import DOUBT, explain


class Mark(NamedTuple):
    start: int
    end: int
    original: str
    kind: str
    """`change` or `doubt`, which are classes in web/review.css."""
    why: str
    confidence: float


def marks(line: Line, doubt_below: float) -> Iterator[Mark]:
    """Yield the changes and doubtful characters in order. Spacing, width and earlier decisions need no review."""
    changes = {
        change.start: change
        for change in line.corrections
        if change.reason != REASON and fold(change.old).strip() != fold(change.new).strip()
    }
    changed_until = 0
    for start in range(len(line.text) + 1):  # A deletion may stand after the last character.
        if change := changes.get(start):
            changed_until = change.end
            changed = (char.confidence for char in line.characters[start : change.end] if char.confidence is not None)
            yield Mark(start, change.end, change.old, "change", explain(change), min([change.confidence, *changed]))
        if changed_until <= start < len(line.text):
            char = line.characters[start]
            if char.confidence is not None and char.confidence < doubt_below:
                yield Mark(start, start + 1, char.text, "doubt", DOUBT, char.confidence)
