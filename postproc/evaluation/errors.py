"""Counts errors against the true text, and what correction fixed and broke."""

from __future__ import annotations

import unicodedata
from dataclasses import astuple, dataclass, replace
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from postproc.document import Document


def comparable(text: str, spaces: bool = False) -> str:
    """Return the text after NFKC, without white space or with each run of it as one space."""
    return (" " * spaces).join(unicodedata.normalize("NFKC", text).split())


@dataclass(frozen=True)
class Score:
    """Counts over one or more documents. Scores add up."""

    characters: int = 0
    errors: int = 0
    characters_with_spaces: int = 0
    errors_with_spaces: int = 0
    first_errors: int = 0
    """The errors of the reading before correction."""
    fixed: int = 0
    broken: int = 0
    ceiling_errors: int = 0
    """The errors left by a perfect choice among the candidates."""

    def __add__(self, other: Score) -> Score:
        return Score(*(mine + theirs for mine, theirs in zip(astuple(self), astuple(other), strict=True)))

    def rate(self, errors: int) -> float:
        return errors / max(self.characters, 1)

    def figures(self) -> dict[str, int | float | None]:
        """Return the counts and rates as `cjkpost eval` reports them."""
        return {
            "characters": self.characters,
            "errors": self.errors,
            "error_rate": self.rate(self.errors),
            "error_rate_with_spaces": self.errors_with_spaces / max(self.characters_with_spaces, 1),
            "first_error_rate": self.rate(self.first_errors),
            "fixed": self.fixed,
            "broken": self.broken,
            "ceiling_error_rate": self.rate(self.ceiling_errors),
            "restoration_rate": self.restoration_rate,
        }

    @property
    def restoration_rate(self) -> float | None:
        """Niwa's measure: the share that was put right of the errors that the candidates could put right."""
        reachable = self.first_errors - self.ceiling_errors
        return (self.first_errors - self.errors) / reachable if reachable > 0 else None


class _Fault(NamedTuple):
    place: int
    """In the truth."""
    extra: int
    """0 if that character is wrong or missing; n for the nth extra character before it."""


def _faults(text: str, truth: str) -> set[_Fault]:
    found = set()
    for tag, start, end, first, last in Levenshtein.opcodes(truth, text).as_list():
        if tag == "insert":
            found |= {_Fault(start, count + 1) for count in range(last - first)}
        elif tag != "equal":
            found |= {_Fault(index, 0) for index in range(start, end)}
    return found


def score_text(text: str, truth: str, first_reading: str | None = None) -> Score:
    """Score a text that has no candidates."""
    wanted, spaced = comparable(truth), comparable(truth, spaces=True)
    after = _faults(comparable(text), wanted)
    before = after if first_reading is None else _faults(comparable(first_reading), wanted)
    fixed, broken = before - after, after - before
    # An extra or missing character may be aligned one place further on, which is no change.
    for index, extra in sorted(broken):
        twins = [_Fault(index + step, extra) for step in (-1, 1) if (index + step, extra) in fixed]
        if twins and (extra or wanted[index] == wanted[twins[0].place]):
            fixed.remove(twins[0])
            broken.remove(_Fault(index, extra))
    errors_with_spaces = Levenshtein.distance(spaced, comparable(text, spaces=True))
    return Score(
        len(wanted),
        len(after),
        len(spaced),
        errors_with_spaces,
        len(before),
        len(fixed),
        len(broken),
        len(before & after),
    )


def score_document(document: Document, truth: str, first_reading: str | None = None) -> Score:
    """Score a document against the truth, and against its own first reading unless another is given."""
    if first_reading is None:
        first_reading = "\n".join(line.original for line in document.lines)
    score = score_text(document.text, truth, first_reading)
    out_of_reach = _errors_beyond_candidates(document, comparable(truth))
    return replace(score, ceiling_errors=min(out_of_reach, score.errors, score.first_errors))


def _errors_beyond_candidates(document: Document, wanted: str) -> int:
    characters = [char for line in document.lines for char in line.characters]
    # NFKC may make several letters of one character.
    owners = [char for char in characters for _ in comparable(char.text)]
    count = 0
    for step in Levenshtein.editops("".join(comparable(char.text) for char in characters), wanted):
        candidates = () if step.tag == "insert" else owners[step.src_pos].candidates
        remedy = wanted[step.dest_pos] if step.tag == "replace" else ""
        count += remedy not in {comparable(candidate.text) for candidate in candidates}
    return count
