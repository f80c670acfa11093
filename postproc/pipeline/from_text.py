"""Corrects a document that has no image, with the same two passes as reading does."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from dictionaries.errors import UsageError
from dictionaries.language.confusions import confusion_table
from dictionaries.language.detection import detect_language
from dictionaries.language.profiles import PROFILES, Profile
from dictionaries.language.scripts import fold, is_cjk_letter, widen
from dictionaries.user.terms import UserDictionary
from postproc.candidates.text.slots import TextSlots
from postproc.candidates.text_lattice import TextEdges
from postproc.correction.decisions import Decision
from postproc.correction.keywords import Tally
from postproc.correction.lattice import Edge, Lattice
from postproc.correction.search import Scorer, Site
from postproc.correction.weights import fitted
from postproc.document import Document, Line, Page
from postproc.pipeline.passes import SecondPass, first_pass
from postproc.pipeline.pieces import Piece, in_pieces
from postproc.text.editing import Change, edit, with_doubt
from postproc.text.replacements import apply_replacements
from postproc.text.tidying import USUAL_TIDYING, Tidying
from postproc.version import SOFTWARE

MIN_CONFIDENCE = 0.55
"""A little over even odds. It was chosen with the samples in view."""
_CHUNK_CHARACTERS = 60_000
"""Some fifty pages. Repeats and recurring faults are counted within a chunk; keywords, over the whole document."""


class TextPart(NamedTuple):
    """A stretch of lines after pass 1."""

    slots: TextSlots
    candidates: TextEdges
    sites: list[Site]
    tally: Tally

    @classmethod
    def searched(cls, slots: TextSlots, candidates: TextEdges, edges: list[Edge], scorer: Scorer) -> TextPart:
        return cls(slots, candidates, *first_pass(Lattice(slots.base, edges), scorer))

    @property
    def base(self) -> str:
        return self.slots.base

    def offer(self, slot: int, char: str) -> Edge | None:
        return self.candidates.offer(slot, char)


def check_confidence(value: float) -> None:
    if not 0 <= value <= 1:
        raise UsageError(f"the minimum confidence must be from 0 to 1, not {value}")


def prepared(document: Document, profile: Profile | None, tidying: Tidying) -> tuple[list[Line], Profile | None]:
    """Return the document's lines in composed form, and its language; None if it has no CJK text."""
    lines = [tidying.composed(line) for line in document.lines]
    text = "".join(line.text for line in lines)
    if profile is None and any(map(is_cjk_letter, text)):
        profile = PROFILES.get(document.lang or "") or detect_language(text)
    return lines, profile


def finished(
    document: Document, lines: list[Line], profile: Profile | None, dictionary: UserDictionary, tidying: Tidying
) -> Document:
    """Return the document with the lines in place of its own, after spacing and the user's replacements."""
    lines = tidying.without_stray_spaces(lines, profile) if profile else lines
    if dictionary.replacements:
        lines = _with_replacements(document, lines, profile, dictionary)
    pages = _pages(document, lines)
    software = tuple(dict.fromkeys((*document.software, SOFTWARE)))
    return replace(document, pages=pages, lang=profile.name if profile else document.lang, software=software)


def _pages(document: Document, lines: list[Line]) -> tuple[Page, ...]:
    remaining = iter(lines)
    return tuple(replace(page, lines=tuple(next(remaining) for _ in page.lines)) for page in document.pages)


def _with_replacements(
    document: Document, lines: list[Line], profile: Profile | None, dictionary: UserDictionary
) -> list[Line]:
    from postproc.pipeline.wrapped_replacements import with_wrapped_replacements
    from postproc.structure.roles import structured

    lang = profile.name if profile else None
    texts = ["", *(line.text for line in lines), ""]
    lines = [apply_replacements(line, dictionary, texts[index], texts[index + 2]) for index, line in enumerate(lines)]
    # The roles only tell which lines go on with which. The file's lines keep their own.
    pages = with_wrapped_replacements(structured(_pages(document, lines), lang), dictionary)
    return [
        replace(line, characters=new.characters, corrections=new.corrections)
        for line, new in zip(lines, (line for page in pages for line in page.lines), strict=True)
    ]


def correct_document(
    document: Document,
    profile: Profile | None,
    dictionary: UserDictionary,
    min_confidence: float = MIN_CONFIDENCE,
    tidying: Tidying = USUAL_TIDYING,
) -> Document:
    lines, profile = prepared(document, profile, tidying)
    if profile is None:
        return finished(document, lines, None, dictionary, tidying)
    scorer, parts = Scorer(profile, fitted("text"), dictionary), []
    chunks = list(_chunks(in_pieces(_pages(document, lines))))
    for chunk in chunks:
        slots = TextSlots([piece.line for piece in chunk])
        candidates = TextEdges(slots, profile, dictionary, confusion_table(profile))
        parts.append(TextPart.searched(slots, candidates, candidates.all(), scorer))
    second_pass = SecondPass(part.tally for part in parts)
    changes: dict[int, list[Change]] = {}
    for chunk, part in zip(chunks, parts, strict=True):
        for slot, rival in part.candidates.doubts:
            index, column = part.slots.locate(slot)
            _, number, start = chunk[index]
            lines[number] = with_doubt(lines[number], start + column, rival)
        for index, change in _changes(part.slots, second_pass.decisions(part, scorer), profile, min_confidence):
            _, number, start = chunk[index]
            changes.setdefault(number, []).append(change._replace(start=start + change.start, end=start + change.end))
    lines = [edit(line, changes.get(number, [])) for number, line in enumerate(lines)]
    return finished(replace(document, keywords=second_pass.keywords(profile)), lines, profile, dictionary, tidying)


def _chunks(pieces: list[Piece]) -> Iterator[list[Piece]]:
    start = size = 0
    for index, piece in enumerate(pieces, 1):
        size += len(piece.line.characters)
        if size >= _CHUNK_CHARACTERS or index == len(pieces):
            yield pieces[start:index]
            start, size = index, 0


def apply_decisions(
    slots: TextSlots, decisions: Sequence[Decision], profile: Profile, min_confidence: float
) -> list[Line]:
    """Return the lines with the decisions that are sure enough."""
    changes: dict[int, list[Change]] = {}
    for index, change in _changes(slots, decisions, profile, min_confidence):
        changes.setdefault(index, []).append(change)
    return [edit(line, changes.get(index, [])) for index, line in enumerate(slots.lines)]


def _changes(
    slots: TextSlots, decisions: Sequence[Decision], profile: Profile, min_confidence: float
) -> Iterator[tuple[int, Change]]:
    """Yield each change that is sure enough, with its line's index. Probabilities round to 1, so 1 means never."""
    for decision in decisions if min_confidence < 1 else ():
        for edge in decision.reading.path:
            if (confidence := _confidence(edge, decision, slots.base)) < min_confidence:
                continue
            reason = "dictionary" if "dictionary_edit" in edge.features else decision.reason
            for slot, new in _slot_changes(edge, slots.base):
                line, column = slots.locate(slot)
                # A character that stays, with a dropped one after it, is no part of the change.
                stays = new.startswith(slots.base[slot])
                printed = _in_printed_width(new[stays:], slots.lines[line].text, column + stays, column + 1, profile)
                yield line, Change(column + stays, column + 1, printed, reason, confidence, decision.evidence)


def _confidence(edge: Edge, decision: Decision, base: str) -> float:
    """Add up all readings that make the edge's changes. Doubt about another part of the site is no doubt about it."""
    wanted = set(_slot_changes(edge, base))
    agreeing = (
        candidate.probability
        for reading, candidate in zip(decision.ranked, decision.candidates, strict=True)
        if wanted <= {change for step in reading.path for change in _slot_changes(step, base)}
    )
    return round(min(sum(agreeing), 1.0), 4)


def _slot_changes(edge: Edge, base: str) -> Iterator[tuple[int, str]]:
    """Share the edge's text out among its slots, which may lie on two lines. The last takes what is left."""
    for index, slot in enumerate(range(edge.start, edge.end)):
        if (new := edge.text[index : index + 1 if slot + 1 < edge.end else None]) != base[slot]:
            yield slot, new


def _in_printed_width(new: str, line: str, start: int, end: int, profile: Profile) -> str:
    """Return the text that takes the place of a line's characters from start to end, in the width of its place."""
    old, sides = line[end - 1], line[max(start - 1, 0) : start] + line[end : end + 1]
    was_wide = old != fold(old) and old.isalnum()
    # A mark inside a number or a Latin word is as narrow as they are.
    wide_marks = "" if len(sides) == 2 and sides.isascii() and sides.isalnum() else profile.wide_punctuation
    if _has_narrow_partner(new, line[:start], line[end:]):
        return new
    return "".join(widen(char) if was_wide or char in wide_marks else char for char in new)


def _has_narrow_partner(mark: str, before: str, after: str) -> bool:
    """Whether the mark is a round bracket that pairs with a half-width one."""
    onwards, partner = {"(": (after, ")"), ")": (before[::-1], "(")}.get(mark, ("", ""))
    return next((char for char in onwards if char in "()（）"), None) == partner
