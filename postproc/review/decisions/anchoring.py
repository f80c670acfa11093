"""Finds the lines that decisions were made on, in a text that may be spaced or ordered otherwise than was shown."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from typing import TypeVar

from dictionaries.errors import InputError
from postproc.document import Document
from postproc.formats.source import unspaced_indices
from postproc.review.decisions.records import LINE_END, Addition, Choice, Decisions, unspaced

_Record = TypeVar("_Record", Choice, Addition)


def anchored(decisions: Decisions, document: Document) -> Decisions:
    """Return the decisions in terms of this document's lines. A line that is not there is an error, never a guess."""
    places = defaultdict(list)
    for page_number, page in enumerate(document.pages, 1):
        for line_number, text in enumerate((line.text for line in page.lines), 1):
            places[unspaced(text)].append((page_number, line_number))

    def moved(record: _Record) -> _Record:
        found = places[unspaced(record.line_text)]
        if (record.page, record.line) in found:
            return record
        if isinstance(record, Addition):  # Its box ties it to its page.
            found = [place for place in found if place[0] == record.page]
            if record.line == 0 < record.page <= len(document.pages) and not document.pages[record.page - 1].lines:
                return record
        if len(found) != 1:
            raise InputError(
                f"{decisions.files}: {document.source} lacks the line {record.line_text!r} of page {record.page}"
            )
        return record._replace(page=found[0][0], line=found[0][1])

    choices = sorted(
        {
            _respaced(choice, document.pages[choice.page - 1].lines[choice.line - 1].text)
            for choice in map(moved, decisions.choices)
        }
    )
    for previous, choice in pairwise(choices):
        if (previous.page, previous.line) == (choice.page, choice.line) and previous.end > choice.start:
            raise InputError(f"{decisions.files}: two decisions overlap in the line {choice.line_text!r}")
    return replace(decisions, choices=tuple(choices), additions=tuple(map(moved, decisions.additions)))


def _respaced(choice: Choice, text: str) -> Choice:
    if text == choice.line_text:
        return choice
    indices = [*unspaced_indices(text), len(text)]
    first, past_last = (len(unspaced(choice.line_text[:index])) for index in (choice.start, choice.end))
    start = indices[first]
    end = indices[past_last - 1] + 1 if past_last > first else start
    shown = text[start:] + LINE_END if choice.shown.endswith(LINE_END) else text[start:end]
    chosen = shown if choice.chosen == choice.shown else choice.chosen
    return choice._replace(line_text=text, start=start, shown=shown, chosen=chosen)
