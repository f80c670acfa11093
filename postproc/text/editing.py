"""Makes changes to a line, keeping its boxes and its record of corrections true."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from postproc.document import Candidate, Character, Correction, Line
from spotter.boxes import union


class Change(NamedTuple):
    """Puts `new` in place of the line's characters from `start` to `end`."""

    start: int
    end: int
    new: str
    reason: str
    confidence: float
    evidence: Mapping[str, float] = {}


class _Patch(NamedTuple):
    start: int
    end: int
    text: str


def edit(line: Line, changes: list[Change]) -> Line:
    """Apply changes that do not overlap. A change over earlier corrections takes them in."""
    if not changes:
        return line
    changes = sorted(changes, key=lambda change: (change.start, change.end))
    characters: list[Character] = []
    position = 0
    for change in changes:
        characters += line.characters[position : change.start]
        characters += _replace_characters(line.characters[change.start : change.end], change, line.vertical)
        position = change.end
    characters += line.characters[position:]
    return replace(line, characters=tuple(characters), corrections=tuple(_corrections(line, changes)))


def with_doubt(line: Line, place: int, rival: Candidate) -> Line:
    """Leave a character as it is, but give it a rival, so that a proofreader is shown it."""
    char = line.characters[place]
    if any(known.text == rival.text and known.source == rival.source for known in char.candidates):
        return line
    confidence = min(1 - rival.probability, 1.0 if char.confidence is None else char.confidence)
    doubted = replace(char, confidence=round(confidence, 4), candidates=(*char.candidates, rival))
    return replace(line, characters=(*line.characters[:place], doubted, *line.characters[place + 1 :]))


def _corrections(line: Line, changes: list[Change]) -> Iterator[Correction]:
    """Yield what leads from the line's first reading to its text after the changes."""
    shift = 0
    for group in _overlapping([*line.corrections, *changes]):
        start, end = group[0].start, max(item.end for item in group)
        made = [item for item in group if isinstance(item, Change)]
        earlier = [item for item in group if isinstance(item, Correction)]
        old = _splice(line.text, start, end, [_Patch(item.start, item.end, item.old) for item in earlier])
        new = _splice(line.text, start, end, [_Patch(item.start, item.end, item.new) for item in made])
        cause = made[0] if made else group[0]
        # A change that undoes an earlier correction leaves nothing to record.
        if old != new:
            yield Correction(start + shift, old, new, cause.reason, cause.confidence, dict(cause.evidence))
        shift += len(new) - (end - start)


def _overlapping(items: list[Change | Correction]) -> list[list[Change | Correction]]:
    groups: list[list[Change | Correction]] = []
    reach = 0
    for item in sorted(items, key=lambda item: (item.start, item.end)):
        if not groups or item.start >= reach:
            groups.append([])
        groups[-1].append(item)
        reach = max(reach, item.end)
    return groups


def _splice(text: str, start: int, end: int, patches: list[_Patch]) -> str:
    """Return the text from start to end, with the patches in it."""
    pieces = []
    for first, last, new in patches:
        pieces += [text[start:first], new]
        start = last
    return "".join(pieces) + text[start:end]


def _replace_characters(old: tuple[Character, ...], change: Change, vertical: bool) -> list[Character]:
    if len(old) == len(change.new):
        return [
            char if char.text == new else replace(char, text=new, confidence=change.confidence)
            for char, new in zip(old, change.new, strict=True)
        ]
    whole = union(char.box for char in old)
    boxes = whole.split(len(change.new), vertical) if whole else [None] * len(change.new)
    return [Character(new, box, change.confidence) for new, box in zip(change.new, boxes, strict=True)]
