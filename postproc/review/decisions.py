"""The decisions that a reviewer downloads: applying them, and learning a dictionary from them."""

from __future__ import annotations

import hashlib
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import msgspec

from dictionaries.errors import InputError
from dictionaries.files import StrPath, read_bytes
from dictionaries.language.decoding import decode
from dictionaries.language.detection import detect_language
from dictionaries.language.lexicon import lexicon
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import is_cjk_letter
from dictionaries.limits import MAX_TEXT_FILE_BYTES
from dictionaries.user.learning import confusions_from_pairs
from dictionaries.user.terms import Entry, UserDictionary, searchable
from postproc.correction import bunsetsu
from postproc.document import Document, Line, plain_characters
from postproc.formats.result_json import describe_damage, load_versioned
from postproc.formats.source import unspaced_indices
from postproc.text.editing import Change, edit

FORMAT, VERSION = "cjkpost-decisions", 1
_CONTROL_CATEGORIES = ("Cc", "Cf", "Cs", "Zl", "Zp")
"""Unassigned and private characters are not among them: a name may need one that is newer than this Python."""


class Place(NamedTuple):
    """Of a line in its document, counted from 0."""

    page: int
    line: int


class Verdict(NamedTuple):
    """The reviewer's choice for one stretch of a line. The fields are those of the downloaded file."""

    page: int
    line: int
    """Both count from 1."""
    line_text: str
    start: int
    """In code points of `line_text`."""
    shown: str
    original: str
    """What the OCR first read there."""
    chosen: str

    @property
    def end(self) -> int:
        return self.start + len(self.shown)

    @property
    def place(self) -> Place:
        return Place(self.page - 1, self.line - 1)

    def change_to(self, text: str) -> Change:
        return Change(self.start, self.end, text, "review", 1.0)


def _unspaced(text: str) -> str:
    return "".join(text.split())


def text_digest(document: Document) -> str:
    """Stands for a document's text in any format, which may space it differently."""
    return hashlib.sha256(_unspaced(document.text).encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Decisions:
    """A downloaded file. Its `repr` is part of a batch's fingerprint, so its fields must keep their names."""

    name: str
    digest: str
    """Of the text that was reviewed."""
    verdicts: tuple[Verdict, ...]

    def were_made_on(self, document: Document) -> bool:
        return text_digest(document) == self.digest

    def apply(self, document: Document) -> Document:
        """Make the reviewer's changes. A decision whose line is not there is an error, never a guess."""
        lines_by_page = [list(page.lines) for page in document.pages]
        places_by_text: dict[str, list[Place]] = {}
        for page_index, lines in enumerate(lines_by_page):
            for line_index, line in enumerate(lines):
                places_by_text.setdefault(_unspaced(line.text), []).append(Place(page_index, line_index))
        changes: dict[Place, list[Change]] = {}
        for verdict in self.verdicts:
            places = places_by_text.get(_unspaced(verdict.line_text), [])
            if verdict.place in places:
                place = verdict.place
            elif len(places) == 1:  # The line has moved, and no other reads the same.
                (place,) = places
            else:
                raise InputError(
                    f"{self.name}: {document.source} lacks the line {verdict.line_text!r} of page {verdict.page}"
                )
            if verdict.chosen != verdict.shown:
                changes.setdefault(place, []).append(_change(verdict, lines_by_page[place.page][place.line].text))
        for place, line_changes in changes.items():
            lines_by_page[place.page][place.line] = edit(lines_by_page[place.page][place.line], line_changes)
        pages = (replace(page, lines=tuple(lines)) for page, lines in zip(document.pages, lines_by_page, strict=True))
        return replace(document, pages=tuple(pages))


def _change(verdict: Verdict, text: str) -> Change:
    """Return the verdict as a change to the text, which another format may space differently than was shown."""
    if text == verdict.line_text:
        return verdict.change_to(verdict.chosen)
    indices = [*unspaced_indices(text), len(text)]
    first, past_last = (len(_unspaced(verdict.line_text[:index])) for index in (verdict.start, verdict.end))
    start = indices[first]
    end = indices[past_last - 1] + 1 if past_last > first else start
    return Change(start, end, verdict.chosen, "review", 1.0)


def _verdict(row: Any) -> Verdict:
    return msgspec.convert([row[name] for name in Verdict._fields], Verdict, strict=False)


def read_decisions(path: StrPath) -> Decisions:
    content = load_versioned(decode(read_bytes(path, MAX_TEXT_FILE_BYTES), str(path)), str(path), FORMAT, VERSION)
    try:
        verdicts = sorted(_verdict(row) for row in content["decisions"])
        for previous, verdict in zip([None, *verdicts], verdicts, strict=False):
            _check(verdict, previous)
        return Decisions(str(path), str(content["digest"]), tuple(verdicts))
    except (msgspec.ValidationError, LookupError, TypeError, ValueError) as error:
        raise InputError(f"{path}: the decisions are damaged ({describe_damage(error)})") from None


def _check(verdict: Verdict, previous: Verdict | None) -> None:
    overlaps = previous and previous.place == verdict.place and previous.end > verdict.start
    if overlaps or verdict.start < 0 or not verdict.line_text.startswith(verdict.shown, verdict.start):
        raise ValueError(f"{verdict.shown!r} is not at {verdict.start} in its line")
    typed = set(verdict.chosen) - set(verdict.shown + verdict.original)
    if any(unicodedata.category(char) in _CONTROL_CATEGORIES for char in typed):
        raise ValueError(f"{verdict.chosen!r} holds a control character")


def learn(files: Iterable[Decisions]) -> UserDictionary:
    """Return the confusions that the reviewer confirmed, and the words that they settled as terms."""
    pairs = []
    terms: Counter[str] = Counter()
    for decisions in files:
        by_line: dict[tuple[Place, str], list[Verdict]] = {}
        for verdict in decisions.verdicts:
            by_line.setdefault((verdict.place, verdict.line_text), []).append(verdict)
        profile = detect_language("".join(text for _, text in by_line))
        for (_, text), verdicts in by_line.items():
            shown = Line(plain_characters(text))
            first = edit(shown, [verdict.change_to(verdict.original) for verdict in verdicts])
            settled = edit(shown, [verdict.change_to(verdict.chosen) for verdict in verdicts])
            pairs.append((first.text, settled.text))
            if profile:
                terms.update(_settled_words(settled, profile))
    entries = tuple(Entry(term, count) for term, count in sorted(terms.items()))
    return replace(confusions_from_pairs(pairs), entries=entries)


def _settled_words(line: Line, profile: Profile) -> Iterator[str]:
    """Yield the CJK word in which each of the line's corrections starts, unless it is a single character."""
    text = searchable(line.text)
    _, parsed = lexicon(profile).parse(text)
    words = [word for group in bunsetsu.group(parsed) for word in group]
    for change in line.corrections:
        start = len(searchable(line.text[: change.start]))
        for word in words:
            spelling = text[word.start : word.end]
            if word.start <= start < word.end and len(spelling) > 1 and is_cjk_letter(spelling):
                yield spelling
