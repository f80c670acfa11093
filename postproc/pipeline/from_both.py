"""Corrects an existing text with its page images: the file's text stands where Tesseract's would."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from rapidfuzz import fuzz
from rapidfuzz.distance import Levenshtein

from dictionaries.base.errors import InputError
from dictionaries.language.profiles import LanguageChoice, Profile
from dictionaries.language.scripts import fold
from dictionaries.user.terms import UserDictionary
from postproc.document import Candidate, Character, Document, Line
from postproc.pipeline.drafts import Draft
from postproc.pipeline.from_image import Settings, draft_from, finish_lines
from postproc.pipeline.from_text import finished, prepared
from postproc.pipeline.passes import SecondPass
from postproc.text.editing import Change, edit
from spotter.glyphs.cells import CellLine
from spotter.glyphs.page import read_page
from spotter.images.pages import PageImage

Place = tuple[int, int]
"""The index of a line in the document, and a column in it."""

_LEAST_AGREEMENT = 0.45
_LONGEST_CHANGE = 12


def correct_with_images(
    document: Document,
    images: Iterable[PageImage],
    profile: Profile | None,
    dictionary: UserDictionary,
    min_confidence: float,
) -> Document:
    lines, profile = prepared(document, profile)
    settings = Settings(LanguageChoice(profile), dictionary)
    drafts, first, remaining = [], 0, iter(images)
    for number, page in enumerate(document.pages, 1):
        own = range(first, first + len(page.lines))
        places = [
            (index, column) for index in own for column, char in enumerate(lines[index].text) if not char.isspace()
        ]
        image, first = next(remaining, None), own.stop
        if places and image is None:
            raise InputError(f"{document.source}: page {number} has text, but the image has only {number - 1} pages")
        if places and image:
            drafts.append(_draft(image, lines, places, settings))
            if not drafts[-1][1]:
                raise InputError(f"{document.source}: the text of page {number} is not that of the image")
    second_pass = SecondPass(draft.tally for draft, _ in drafts)
    changes: dict[int, list[Change]] = {}
    for draft, shares in drafts:
        for line, places in zip(finish_lines(draft, second_pass, settings), shares, strict=True):
            for index, change in _changes(line, places):
                if change.confidence >= min_confidence < 1:
                    changes.setdefault(index, []).append(change)
    lines = [edit(line, changes.get(index, [])) for index, line in enumerate(lines)]
    return finished(replace(document, keywords=second_pass.keywords(profile)), lines, profile, dictionary)


def _draft(
    image: PageImage, lines: list[Line], places: list[Place], settings: Settings
) -> tuple[Draft, list[list[Place]]]:
    """Return pass 1 of the image's lines that the file has, and the file's characters for each."""
    cells = read_page(image.grey, settings.language)
    text = fold("".join(lines[index].text[column] for index, column in places))
    ordered = _in_order_of(text, cells.lines)
    owners = [index for index, line in enumerate(ordered) for _ in line.text]
    shares: list[list[Place]] = [[] for _ in ordered]
    for tag, start, end, first, last in Levenshtein.opcodes("".join(line.text for line in ordered), text).as_list():
        if tag != "insert":
            for owner, place in zip(owners[start:end], places[first:last], strict=False):
                shares[owner].append(place)
        elif owners and last - first <= 3:
            # Extra characters at a line's end go with the line that the file has them on.
            same_line = first > 0 and places[first - 1][0] == places[first][0]
            shares[owners[max(start - 1, 0) if same_line else min(start, len(owners) - 1)]] += places[first:last]
    readings = [[_witness(lines[index].characters[column]) for index, column in own] for own in shares]
    matched = [
        index
        for index, (line, reading) in enumerate(zip(ordered, readings, strict=True))
        if Levenshtein.normalized_similarity(line.text, fold("".join(char.text for char in reading))) > _LEAST_AGREEMENT
    ]
    cells = replace(cells, lines=[ordered[index] for index in matched])
    known = frozenset(cells.lines[0].alphabet.texts if matched else ())
    return draft_from(image, cells, [readings[index] for index in matched], known, settings), [
        shares[index] for index in matched
    ]


def _in_order_of(text: str, lines: list[CellLine]) -> list[CellLine]:
    """Sort the image's lines as the file has them; a line too short to find keeps its predecessor's place."""
    keys, position = [], 0
    for line in lines:
        found = fuzz.partial_ratio_alignment(line.text, text, score_cutoff=60) if len(line.text) > 7 else None
        if (
            found
            and fuzz.partial_ratio(line.text, text[position : position + 3 * len(line.text) + 60]) < found.score - 5
        ):
            position = found.dest_start
        keys.append(position)
        position += len(line.text) // 2 if found else 0
    return [line for _, line in sorted(zip(keys, lines, strict=True), key=lambda pair: pair[0])]


def _witness(char: Character) -> Character:
    offered = tuple(own for own in char.candidates if own.source in ("tesseract", "file"))
    if all(own.text != char.text for own in offered):
        offered = (Candidate(char.text, char.confidence or 0.8, "file"), *offered)
    return Character(char.text, None, char.confidence, offered)


def _changes(line: Line, places: list[Place]) -> Iterator[tuple[int, Change]]:
    """Carry the corrections of an image's line over to the file's lines. The file keeps its own spacing."""
    shift = 0
    for change in line.corrections:
        start, new = change.start + shift, change.new.replace(" ", "")
        shift += len(change.old) - len(change.new)
        own = places[start : start + len(change.old)]
        if change.reason == "spacing" or max(len(own), len(new)) > _LONGEST_CHANGE:
            continue
        if own and own[0][0] == own[-1][0]:
            (index, first), last = own[0], own[-1][1] + 1
        elif not own:
            index, first = places[max(start - 1, 0)]
            first = last = first + (start > 0)
        else:
            continue
        yield index, Change(first, last, new, change.reason, change.confidence, change.evidence)
