"""The decisions that a reviewer downloads: applying them, and learning a dictionary from them."""

from __future__ import annotations

import hashlib
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import msgspec

from dictionaries.base.errors import InputError
from dictionaries.base.files import StrPath, read_bytes
from dictionaries.base.limits import MAX_TEXT_FILE_BYTES
from dictionaries.language.decoding import decode
from dictionaries.language.detection import detect_language
from dictionaries.language.lexicon import lexicon
from dictionaries.language.scripts import is_cjk_letter
from dictionaries.user.learning import confusions_from_pairs
from dictionaries.user.terms import Entry, UserDictionary, searchable
from postproc.correction import bunsetsu
from postproc.document import Document, Line, plain_characters
from postproc.formats.result_json import load_versioned
from postproc.text.editing import Change, edit

FORMAT, VERSION = "cjkpost-decisions", 1


class Place(NamedTuple):
    """Of a line in its document, counted from 0."""

    page: int
    line: int


class Verdict(NamedTuple):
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


def text_digest(document: Document) -> str:
    """Stands for a document's text in any format, which may space it differently."""
    return hashlib.sha256("".join(document.text.split()).encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Decisions:
    name: str
    digest: str
    verdicts: tuple[Verdict, ...]

    def were_made_on(self, document: Document) -> bool:
        return text_digest(document) == self.digest

    def apply(self, document: Document) -> Document:
        """Make the reviewer's changes. A decision whose line is not there is an error, never a guess."""
        pages = [list(page.lines) for page in document.pages]
        places: dict[str, list[Place]] = {}
        for page_index, lines in enumerate(pages):
            for line_index, line in enumerate(lines):
                places.setdefault("".join(line.text.split()), []).append(Place(page_index, line_index))
        changes: dict[Place, list[Change]] = {}
        for verdict in self.verdicts:
            found = places.get("".join(verdict.line_text.split()), [])
            place = verdict.place
            if place not in found and len(found) != 1:
                raise InputError(
                    f"{self.name}: {document.source} lacks the line {verdict.line_text!r} of page {verdict.page}"
                )
            place = place if place in found else found[0]
            if verdict.chosen != verdict.shown:
                changes.setdefault(place, []).append(_change(verdict, pages[place.page][place.line].text))
        for (page_index, line_index), line_changes in changes.items():
            pages[page_index][line_index] = edit(pages[page_index][line_index], line_changes)
        return replace(
            document,
            pages=tuple(replace(page, lines=tuple(lines)) for page, lines in zip(document.pages, pages, strict=True)),
        )


def _change(verdict: Verdict, text: str) -> Change:
    start, end = verdict.start, verdict.end
    if text != verdict.line_text:  # Another format spaces the line differently, so places are counted without spaces.
        solid = [index for index, char in enumerate(text) if not char.isspace()] + [len(text)]
        first, last = (len("".join(verdict.line_text[:index].split())) for index in (start, end))
        start, end = solid[first], solid[last - 1] + 1 if last > first else solid[first]
    return Change(start, end, verdict.chosen, "review", 1.0)


def _verdict(row: Any) -> Verdict:
    return msgspec.convert([row[name] for name in Verdict._fields], Verdict, strict=False)


def read_decisions(path: StrPath) -> Decisions:
    content = load_versioned(decode(read_bytes(path, MAX_TEXT_FILE_BYTES), str(path)), str(path), FORMAT, VERSION)
    try:
        verdicts = sorted(_verdict(row) for row in content["decisions"])
        for previous, verdict in zip([None, *verdicts], verdicts, strict=False):
            overlaps = previous and previous.place == verdict.place and previous.end > verdict.start
            if overlaps or verdict.start < 0 or not verdict.line_text.startswith(verdict.shown, verdict.start):
                raise ValueError(f"{verdict.shown!r} is not at {verdict.start} in its line")
            typed = set(verdict.chosen) - set(verdict.shown + verdict.original)
            # Unassigned and private characters pass: a name may need one that is newer than this Python.
            if any(unicodedata.category(char) in ("Cc", "Cf", "Cs", "Zl", "Zp") for char in typed):
                raise ValueError(f"{verdict.chosen!r} holds a control character")
        return Decisions(str(path), str(content["digest"]), tuple(verdicts))
    except (msgspec.ValidationError, LookupError, TypeError, ValueError) as error:
        raise InputError(f"{path}: the decisions are damaged ({type(error).__name__}: {error})") from None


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
            plain = searchable(settled.text)
            words = (
                [word for group in bunsetsu.group(lexicon(profile).parse(plain)[1]) for word in group]
                if profile
                else []
            )
            for change in settled.corrections:
                start = len(searchable(settled.text[: change.start]))
                found = (plain[word.start : word.end] for word in words if word.start <= start < word.end)
                terms.update(word for word in found if len(word) > 1 and is_cjk_letter(word))
    return replace(
        confusions_from_pairs(pairs), entries=tuple(Entry(term, count) for term, count in sorted(terms.items()))
    )
