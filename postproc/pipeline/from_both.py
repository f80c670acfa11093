"""Corrects an existing text with its page images: the file's text stands where Tesseract's would."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from dictionaries.base.errors import InputError
from dictionaries.language.profiles import LanguageChoice, Profile
from dictionaries.language.scripts import fold
from dictionaries.user.terms import UserDictionary
from postproc.candidates.line_matching import match_lines
from postproc.candidates.trust import is_a_dispute, trusted
from postproc.document import Candidate, Character, Document, Line
from postproc.pipeline.drafts import Draft
from postproc.pipeline.from_image import Settings, draft_from, finish_lines
from postproc.pipeline.from_text import finished, prepared
from postproc.pipeline.passes import SecondPass
from postproc.text.editing import Change, edit
from postproc.text.tidying import USUAL_TIDYING, Tidying
from spotter.glyphs.page import read_page
from spotter.images.pages import PageImage

_USUAL_CONFIDENCE = 0.8
"""For a character of a file that states none."""


class Place(NamedTuple):
    """Of a character in the document."""

    line: int
    column: int


class MatchedPage(NamedTuple):
    draft: Draft
    places: list[list[Place | None]]
    """For each line of the draft, where the file has each character of its first reading; None if it has not."""

    @property
    def matched(self) -> int:
        return sum(place is not None for line in self.places for place in line)


def correct_with_images(
    document: Document,
    images: Iterable[PageImage],
    profile: Profile | None,
    dictionary: UserDictionary,
    min_confidence: float,
    tidying: Tidying = USUAL_TIDYING,
) -> Document:
    lines, profile = prepared(document, profile, tidying)
    settings = Settings(LanguageChoice(profile), dictionary)
    pages = list(_matched_pages(document, lines, images, settings))
    second_pass = SecondPass(page.draft.tally for page in pages)
    changes: dict[int, list[Change]] = {}
    for page in pages:
        disputes = [
            (index, change)
            for line, places in zip(finish_lines(page.draft, second_pass, settings), page.places, strict=True)
            for index, change in _carried_over(line, places)
            if is_a_dispute(lines[index].text[change.start : change.end], change.new)
        ]
        confidences = trusted([change for _, change in disputes], page.matched)
        for (index, change), confidence in zip(disputes, confidences, strict=True):
            overlaps = any(change.start <= made.end and made.start <= change.end for made in changes.get(index, ()))
            if confidence >= min_confidence < 1 and not overlaps:
                changes.setdefault(index, []).append(change._replace(confidence=confidence))
    lines = [edit(line, changes.get(index, [])) for index, line in enumerate(lines)]
    return finished(replace(document, keywords=second_pass.keywords(profile)), lines, profile, dictionary, tidying)


def _matched_pages(
    document: Document, lines: list[Line], images: Iterable[PageImage], settings: Settings
) -> Iterator[MatchedPage]:
    first, remaining = 0, iter(images)
    with_text, found = [], False
    for number, page in enumerate(document.pages, 1):
        indices, image = range(first, first + len(page.lines)), next(remaining, None)
        first = indices.stop
        if not any(lines[index].text.strip() for index in indices):
            continue
        if image is None:
            raise InputError(f"{document.source}: page {number} has text, but the image has only {number - 1} pages")
        with_text.append(number)
        if (matched := _matched(image, lines, indices, settings)).places:
            found = True
            yield matched
    # One page that the reader makes nothing of is left alone. If that goes for all, the image is the wrong one.
    if with_text and not found:
        raise InputError(f"{document.source}: the text of page {with_text[0]} is not that of the image")


def _matched(image: PageImage, lines: list[Line], indices: range, settings: Settings) -> MatchedPage:
    """Run pass 1 on those lines of the image that the file has."""
    page = read_page(image, settings.language)
    in_file = [
        Place(index, column) for index in indices for column, char in enumerate(lines[index].text) if not char.isspace()
    ]
    in_image = [line.text for line in page.lines]
    matches = match_lines(in_image, [cell for index in indices for cell in fold(lines[index].text).split()])
    # Where the file lacks a part of a line, the glyph model's reading stands in for it.
    readings = [[_witness(Character(char)) for char in text] for text in in_image]
    places: list[list[Place | None]] = [[None] * len(text) for text in in_image]
    for line, start, end, first, last in reversed(matches):
        places[line][start:end] = in_file[first:last]
        readings[line][start:end] = [_witness(lines[index].characters[column]) for index, column in in_file[first:last]]
    kept = sorted({match.line for match in matches})
    page = replace(page, lines=[page.lines[line] for line in kept])
    known = frozenset(page.lines[0].alphabet.texts if kept else ())
    draft = draft_from(image, page, [readings[line] for line in kept], known, settings)
    return MatchedPage(draft, [places[line] for line in kept])


def _witness(char: Character) -> Character:
    offered = tuple(rival for rival in char.candidates if rival.source in ("tesseract", "file"))
    if all(rival.text != char.text for rival in offered):
        offered = (Candidate(char.text, char.confidence or _USUAL_CONFIDENCE, "file"), *offered)
    return Character(char.text, None, char.confidence, offered)


def _carried_over(line: Line, places: list[Place | None]) -> Iterator[tuple[int, Change]]:
    """Yield the corrections of an image's line as changes to the file's lines. The file keeps its own spacing."""
    shift = 0
    for correction in line.corrections:
        start = correction.start + shift
        shift += len(correction.old) - len(correction.new)
        # A character that the file lacks needs the file's characters on both sides, or the end of the line.
        touched = places[start : start + len(correction.old)] or places[max(start - 1, 0) : start + 1]
        found = [place for place in touched if place]
        if not found or len(found) < len(touched):
            continue
        (index, first), last = found[0], found[-1].column + 1
        if not correction.old:
            first = last = first + (start > 0)
        elif found[-1].line != index or last - first != len(found):
            continue
        new = correction.new.replace(" ", "")
        yield index, Change(first, last, new, correction.reason, correction.confidence, correction.evidence)
