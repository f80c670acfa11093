"""Corrects an existing text with its page images: the file's text stands where Tesseract's would."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from dictionaries.errors import InputError
from dictionaries.language.profiles import LanguageChoice, Profile
from dictionaries.language.scripts import fold
from dictionaries.user.terms import UserDictionary
from postproc.candidates.image.line_matching import match_lines
from postproc.candidates.image.trust import is_a_dispute, is_beyond_the_image, trusted
from postproc.document import Candidate, Character, Document, Line
from postproc.pipeline.drafts import Draft
from postproc.pipeline.from_image import Settings, draft_from, finish_lines
from postproc.pipeline.from_text import finished, prepared
from postproc.pipeline.passes import SecondPass
from postproc.text.editing import Change, edit
from postproc.text.tidying import USUAL_TIDYING, Tidying
from spotter.images.pages import PageImage
from spotter.reader.page import GlyphPage, read_page

_USUAL_CONFIDENCE = 0.8
"""For a character of a file that states none. Chosen by eye."""


class Place(NamedTuple):
    """Of a character in the document."""

    line: int
    column: int


class MatchedPage(NamedTuple):
    draft: Draft
    places: list[list[Place | None]]
    """For each line of the draft, where the file has each character of its first reading; None if it has not."""

    @property
    def matched_characters(self) -> int:
        return sum(place is not None for line in self.places for place in line)


class Dispute(NamedTuple):
    """What the image would change in a line of the file."""

    line: int
    change: Change


def correct_with_images(
    document: Document,
    images: Iterable[PageImage],
    profile: Profile | None,
    dictionary: UserDictionary,
    min_confidence: float,
    tidying: Tidying = USUAL_TIDYING,
    *,
    reader: Callable[[PageImage, LanguageChoice], GlyphPage] = read_page,
) -> Document:
    """A caller that has had the glyph model read the pages already gives a `reader` that returns those readings."""
    lines, profile = prepared(document, profile, tidying)
    settings = Settings(LanguageChoice(profile), dictionary)
    pages = [
        _matched(image, reader(image, settings.language), lines, indices, settings)
        for image, indices in _pages_with_text(document, images)
    ]
    # One page that the reader makes nothing of is left alone. If that goes for all, the image is the wrong one.
    if pages and not any(page.places for page in pages):
        first = next(number for number, page in enumerate(document.pages, 1) if page.text.strip())
        raise InputError(f"{document.source}: the text of page {first} is not that of the image")
    second_pass = SecondPass(page.draft.tally for page in pages)
    changes: dict[int, list[Change]] = {}
    for page in pages:
        read = list(finish_lines(page.draft, second_pass, settings))
        disputes = list(_disputes(read, page, lines, profile)) if profile else []
        confidences = trusted([dispute.change for dispute in disputes], page.matched_characters, _misreadings(read))
        for (index, change), confidence in zip(disputes, confidences, strict=True):
            touches = any(change.start <= made.end and made.start <= change.end for made in changes.get(index, ()))
            if min_confidence <= confidence and min_confidence < 1 and not touches:
                changes.setdefault(index, []).append(change._replace(confidence=confidence))
    lines = [edit(line, changes.get(index, [])) for index, line in enumerate(lines)]
    return finished(replace(document, keywords=second_pass.keywords(profile)), lines, profile, dictionary, tidying)


def _pages_with_text(document: Document, images: Iterable[PageImage]) -> Iterator[tuple[PageImage, range]]:
    """Yield the image of each page that has text, and the indices of its lines in the document."""
    first, remaining = 0, iter(images)
    for number, page in enumerate(document.pages, 1):
        image = next(remaining, None)
        if page.text.strip():
            if image is None:
                raise InputError(
                    f"{document.source}: page {number} has text, but the image has only {number - 1} pages"
                )
            yield image, range(first, first + len(page.lines))
        first += len(page.lines)


def _matched(
    image: PageImage, glyph_page: GlyphPage, lines: list[Line], indices: range, settings: Settings
) -> MatchedPage:
    """Run pass 1 on those lines of the image that the file has."""
    in_file = [
        Place(index, column) for index in indices for column, char in enumerate(lines[index].text) if not char.isspace()
    ]
    in_image = [line.text for line in glyph_page.lines]
    matches = match_lines(in_image, [phrase for index in indices for phrase in fold(lines[index].text).split()])
    # Where the file lacks a part of a line, the glyph model's reading stands in for it.
    readings = [[_witness(Character(char)) for char in text] for text in in_image]
    places: list[list[Place | None]] = [[None] * len(text) for text in in_image]
    # From the end, since a match may change the length of its line's reading.
    for line, start, end, first, last in reversed(matches):
        places[line][start:end] = in_file[first:last]
        readings[line][start:end] = [_witness(lines[index].characters[column]) for index, column in in_file[first:last]]
    kept = sorted({match.line for match in matches})
    glyph_page = replace(glyph_page, lines=[glyph_page.lines[line] for line in kept])
    # Unlike Tesseract, the file's engine is taken to know every character that the glyph model does.
    printable = frozenset(glyph_page.lines[0].alphabet.texts if kept else ())
    draft = draft_from(image, glyph_page, [readings[line] for line in kept], printable, settings)
    return MatchedPage(draft, [places[line] for line in kept])


def _witness(char: Character) -> Character:
    """Return the file's character as Tesseract would give it: among its own candidates."""
    offered = tuple(rival for rival in char.candidates if rival.source in ("tesseract", "file"))
    if all(rival.text != char.text for rival in offered):
        offered = (Candidate(char.text, char.confidence or _USUAL_CONFIDENCE, "file"), *offered)
    return Character(char.text, None, char.confidence, offered)


def _misreadings(read: list[Line]) -> float:
    """Return how many characters are wrong, by their own confidence."""
    return sum(1 - char.confidence for line in read for char in line.characters if char.confidence is not None)


def _disputes(read: list[Line], page: MatchedPage, lines: list[Line], profile: Profile) -> Iterator[Dispute]:
    for line, places in zip(read, page.places, strict=True):
        for index, change in _carried_over(line, places):
            text = lines[index].text
            doubles = change.start == change.end and _is_in_the_file(change, lines, index, line.text)
            differs = is_a_dispute(text[change.start : change.end], change.new, profile)
            if differs and not doubles and not is_beyond_the_image(text, change):
                yield Dispute(index, change)


def _is_in_the_file(change: Change, lines: list[Line], index: int, read: str) -> bool:
    """Whether the file has what the image would add, beyond a space or the end of its line.

    A word of one character, as Korean has many, is easily matched with the wrong line of the image.
    """
    text = lines[index].text
    before = ((lines[index - 1].text if index else "") + text[: change.start]).rstrip()
    after = (text[change.start :] + (lines[index + 1].text if index + 1 < len(lines) else "")).lstrip()
    return (before.endswith(change.new) or after.startswith(change.new)) and 2 * change.new not in read.replace(" ", "")


def _carried_over(line: Line, places: list[Place | None]) -> Iterator[Dispute]:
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
            # It goes after the character before it, or at the line's start before the one after it.
            first = last = first + (start > 0)
        elif found[-1].line != index or last - first != len(found):
            continue
        new = correction.new.replace(" ", "")
        yield Dispute(index, Change(first, last, new, correction.reason, correction.confidence, correction.evidence))
