"""Makes a proofreader's changes to lines: their text, and where they break."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from postproc.document import Correction, Line
from postproc.review.decisions.records import LINE_END, Choice
from postproc.text.editing import Change, edit
from spotter.boxes import union

REASON = "review"


class EditedLine(NamedTuple):
    line: Line
    breaks: tuple[int, ...] = ()
    """The places in its text where it is to be split."""
    joins_next: bool = False


def typed(start: int, end: int, text: str) -> Change:
    return Change(start, end, text, REASON, 1.0)


def edited(line: Line, choices: Sequence[Choice]) -> EditedLine:
    """Apply the line's choices, which are in order. What was chosen or confirmed is certain from now on."""
    changes, settled, breaks, shift = list[Change](), [], [], 0
    for choice in _run_together(map(Choice.without_line_end, choices)):
        text, start = choice.chosen.replace(LINE_END, ""), choice.start + shift
        *first_parts, _ = choice.chosen.split(LINE_END)
        breaks += [start + len("".join(first_parts[: count + 1])) for count in range(len(first_parts))]
        settled.append((start, start + len(text)))
        changes += _changes(choice, text)
        shift += len(text) - len(choice.shown)
    result = _as_certain(edit(line, changes), settled)
    return EditedLine(result, tuple(breaks), any(choice.joins for choice in choices))


def _run_together(choices: Iterable[Choice]) -> list[Choice]:
    """Make one of changes that touch. Typing beside a cell's text and deleting that text then keeps its boxes."""
    result: list[Choice] = []
    for choice in choices:
        last = result[-1] if result else None
        if last and last.end == choice.start and last.chosen != last.shown and choice.chosen != choice.shown:
            shown, original = last.shown + choice.shown, last.original + choice.original
            result[-1] = last._replace(shown=shown, original=original, chosen=last.chosen + choice.chosen)
        else:
            result.append(choice)
    return result


def _changes(choice: Choice, text: str) -> Iterator[Change]:
    """Change no more than differs, so that the characters of a retyped stretch keep their boxes."""
    if text == choice.original != choice.shown:  # In one piece, it cancels the correction that it takes back.
        yield typed(choice.start, choice.end, text)
        return
    for is_equal, run in groupby(Levenshtein.opcodes(choice.shown, text), lambda step: step.tag == "equal"):
        steps = list(run)
        if not is_equal:
            new = text[steps[0].dest_start : steps[-1].dest_end]
            yield typed(choice.start + steps[0].src_start, choice.start + steps[-1].src_end, new)


def _as_certain(line: Line, stretches: list[tuple[int, int]]) -> Line:
    indices = {index for start, end in stretches for index in range(start, end)}
    characters = (replace(char, confidence=1.0) if i in indices else char for i, char in enumerate(line.characters))
    corrections = (
        replace(change, reason=REASON, confidence=1.0)
        if any(start <= change.start and change.end <= end for start, end in stretches)
        else change
        for change in line.corrections
    )
    return replace(line, characters=tuple(characters), corrections=tuple(corrections))


def split(line: Line, breaks: Sequence[int]) -> list[Line]:
    """Return the parts without the spaces at the breaks. They go on with the same paragraph."""
    if not breaks:
        return [line]
    parts = []
    for start, end in pairwise([0, *breaks, len(line.text)]):
        text = line.text[start:end]
        first = start + len(text) - len(text.lstrip()) if start else 0
        if text.strip():
            parts.append(_part(line, first, start + len(text.rstrip())))
    return [
        replace(
            part,
            ends_paragraph=line.ends_paragraph and part is parts[-1],
            starts_block=line.starts_block and part is parts[0],
        )
        for part in parts
    ]


def _part(line: Line, start: int, end: int) -> Line:
    characters = line.characters[start:end]
    corrections = []
    for change in line.corrections:
        first, last = max(change.start, start), min(change.end, end)
        if first < last or start <= change.start == change.end <= end:
            old = change.old if change.start >= start else ""
            corrections.append(replace(change, start=first - start, old=old, new=line.text[first:last]))
    box = union(char.box for char in characters)
    return replace(line, characters=characters, corrections=tuple(corrections), box=box, baseline=())


def joined(first: Line, second: Line) -> Line:
    moved: Iterator[Correction] = (replace(each, start=each.start + len(first.text)) for each in second.corrections)
    return replace(
        first,
        characters=first.characters + second.characters,
        corrections=(*first.corrections, *moved),
        box=union([first.box, second.box if second.text else None]),
        ends_paragraph=second.ends_paragraph,
        baseline=(),
    )
