"""Makes one set of decisions out of several files' decisions about a document. web/merging.js does the same."""

from __future__ import annotations

import logging
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from postproc.review.decisions.records import Addition, Choice, Decisions

SAME_AREA = 0.5
"""Boxes that overlap by more than this share of the smaller one are around the same print."""

log = logging.getLogger(__name__)


def merged(parts: Sequence[Decisions]) -> Decisions:
    """Where two files disagree, the later one in the list counts, with a warning."""
    first, *others = latest(parts)
    for later in others:
        first = Decisions(
            f"{first.files}, {later.files}",
            tuple(dict.fromkeys(first.digests + later.digests)),
            tuple(dict.fromkeys(first.revisions + later.revisions)),
            tuple(sorted([*_surviving_choices(first, later), *later.choices])),
            (*_surviving_additions(first, later), *later.additions),
        )
    return first


def latest(parts: Sequence[Decisions]) -> list[Decisions]:
    """Leave out each download that a later one grew from, so that what was undone in between stays undone."""
    return [
        part for part in parts if not part.revisions or not any({*part.revisions} < {*one.revisions} for one in parts)
    ]


def _surviving_choices(earlier: Decisions, later: Decisions) -> Iterator[Choice]:
    by_line = defaultdict(list)
    for choice in later.choices:
        by_line[choice.page, choice.line, choice.line_text].append(choice)
    for choice in earlier.choices:
        rivals = [other for other in by_line[choice.page, choice.line, choice.line_text] if _clash(choice, other)]
        if not rivals:
            yield choice
        elif (dropped := _outcome([choice])) != (kept := _outcome(rivals)):
            _warn(earlier, later, choice.page, dropped, kept)


def _surviving_additions(earlier: Decisions, later: Decisions) -> Iterator[Addition]:
    for addition in earlier.additions:
        on_page = (other for other in later.additions if other.page == addition.page)
        rival = next((other for other in on_page if other.box.overlap(addition.box) > SAME_AREA), None)
        if rival is None:
            yield addition
        elif rival.text != addition.text:
            _warn(earlier, later, addition.page, addition.text, rival.text)


def _clash(one: Choice, other: Choice) -> bool:
    if one.start < other.end and other.start < one.end:
        return True
    if (one.start, one.end) == (other.start, other.end):
        return True
    # A lost 0 of 1,00 can be put back in three places, and must not be put back twice.
    return len(one.chosen) != len(one.shown) and _outcome([one]) == _outcome([other])


def _outcome(choices: Iterable[Choice]) -> str:
    """Return the text of the choices' line with them in it."""
    ordered = sorted(choices, reverse=True)
    text = ordered[0].line_text
    for choice in ordered:
        text = text[: choice.start] + choice.chosen + text[choice.end :]
    return text


def _warn(earlier: Decisions, later: Decisions, page: int, dropped: str, kept: str) -> None:
    log.warning("page %d: %r of %s is taken, and not %r of %s", page, kept, later.files, dropped, earlier.files)
