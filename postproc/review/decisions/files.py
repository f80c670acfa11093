"""Reads the files that the review page downloads. docs/review.md describes them."""

from __future__ import annotations

import re
import unicodedata
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import msgspec

from dictionaries.errors import InputError
from dictionaries.files import StrPath, read_bytes
from dictionaries.language.decoding import decode
from dictionaries.limits import MAX_TEXT_FILE_BYTES
from postproc.formats.result_json import describe_damage, load_versioned
from postproc.review.decisions.records import LINE_END, Addition, Choice, Decisions
from spotter.digests import digest

FORMAT, VERSION = "cjkpost-decisions", 2
_CONTROL_CATEGORIES = ("Cc", "Cf", "Cs", "Zl", "Zp")
"""Unassigned and private characters are not among them: a name may need one that is newer than this Python."""
_OPENING = re.compile(rf'\W*"format"\s*:\s*"{FORMAT}"'.encode())
_OPENING_BYTES = 100

_Record = TypeVar("_Record", Choice, Addition)


class ReviewedDocument(NamedTuple):
    """One document in a file of decisions."""

    name: str
    """The path of the reviewed file within its folder. Version 1 has none."""
    source: str
    """The scan that it was read from."""
    decisions: Decisions


def holds_decisions(path: StrPath) -> bool:
    """Whether this is a download from the review page, which may well be saved among the results."""
    try:
        return bool(_OPENING.match(read_bytes(path, MAX_TEXT_FILE_BYTES, _OPENING_BYTES)))
    except InputError:  # Whoever reads the file as an input reports this.
        return False


def read_decisions(path: StrPath) -> list[ReviewedDocument]:
    content = load_versioned(decode(read_bytes(path, MAX_TEXT_FILE_BYTES), str(path)), str(path), FORMAT, VERSION)
    try:
        # Version 1 holds one document, at its top level.
        return [
            _document(entry, str(path)) for entry in ([content] if content["version"] == 1 else content["documents"])
        ]
    except (msgspec.ValidationError, LookupError, TypeError, ValueError) as error:
        raise InputError(f"{path}: the decisions are damaged ({describe_damage(error)})") from None


def _document(entry: Any, file: str) -> ReviewedDocument:
    choices = sorted(_record(row, Choice) for row in entry["decisions"])
    additions = [_record(row, Addition) for row in entry.get("added", ())]
    for choice in choices:
        if choice.start < 0 or not (choice.line_text + LINE_END).startswith(choice.shown, choice.start):
            raise ValueError(f"{choice.shown!r} is not at {choice.start} in its line")
        _check_typed(choice.chosen, choice.shown + choice.original)
    for previous, choice in pairwise(choices):
        if (previous.page, previous.line) == (choice.page, choice.line) and previous.end > choice.start:
            raise ValueError(f"two of them overlap in line {choice.line} of page {choice.page}")
    for addition in additions:
        if min(addition.box.width, addition.box.height) <= 0:
            raise ValueError(f"the box of {addition.text!r} is empty")
        _check_typed(addition.text, "")
    # Version 1 has no revisions, so its content stands for one.
    revisions = msgspec.convert(entry.get("revisions") or [digest(choices, additions)], tuple[str, ...])
    decisions = Decisions(file, (str(entry["digest"]),), revisions, tuple(choices), tuple(additions))
    return ReviewedDocument(str(entry.get("name", "")), str(entry.get("source", "")), decisions)


def _record(row: Any, kind: type[_Record]) -> _Record:
    try:
        return msgspec.convert([row[name] for name in kind._fields], kind, strict=False)
    except msgspec.ValidationError as error:  # It gives the field by its number, which means nothing to a user.
        raise ValueError(re.sub(r"\$\[(\d+)\]", lambda place: kind._fields[int(place[1])], str(error))) from None


def _check_typed(text: str, given: str) -> None:
    if any(unicodedata.category(char) in _CONTROL_CATEGORIES for char in set(text) - set(given + LINE_END)):
        raise ValueError(f"{text!r} holds a control character")
