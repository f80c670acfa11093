"""Applies a proofreader's decisions to a document."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from postproc.document import Document, Line, Page
from postproc.formats.changes import COLUMNS, Row
from postproc.review.decisions.additions import add, still_unread
from postproc.review.decisions.anchoring import anchored
from postproc.review.decisions.lines import REASON, EditedLine, edited, joined, split, typed
from postproc.review.decisions.records import LINE_END, Addition, Choice, Decisions
from postproc.review.decisions.typed_boxes import with_boxes
from postproc.text.editing import edit

_SPARE_SPACES = re.compile(r"^ +| +$|(?<= ) +")
"""What is left between a row's cells when one of them is emptied."""


class LineChange(NamedTuple):
    """Lines that were added, split or joined. The place counts from 1, in the text as it was."""

    page: int
    line: int
    old: str
    new: str


class Reviewed(NamedTuple):
    document: Document
    """With every decision in it."""
    line_for_line: Document
    """With the changes to the text alone, so that its lines pair off with those that were reviewed."""
    line_changes: tuple[LineChange, ...] = ()
    """What `line_for_line` does not show. A deleted line is not among them: it shows there as an empty one."""

    @property
    def keeps_lines(self) -> bool:
        """Whether the document has the lines that it had, so that it can be written back into its file's markup."""
        pages = zip(self.document.pages, self.line_for_line.pages, strict=True)
        return not self.line_changes and all(len(one.lines) == len(other.lines) for one, other in pages)

    def change_rows(self, name: str) -> Iterator[Row]:
        """Yield `line_changes` as rows of the list of changes."""
        for change in self.line_changes:
            known = {"file": name, "column": 1, "reason": REASON, "confidence": 1.0, "context": change.new}
            yield dict.fromkeys(COLUMNS) | change._asdict() | known | {"evidence": {}}


def apply_decisions(decisions: Decisions | None, document: Document) -> Reviewed:
    if decisions is None:
        return Reviewed(document, document)
    decisions = anchored(decisions, document)
    choices: dict[int, dict[int, list[Choice]]] = defaultdict(lambda: defaultdict(list))
    for choice in decisions.choices:
        choices[choice.page][choice.line].append(choice)
    final, line_for_line, line_changes = [], [], list[LineChange]()
    for number, page in enumerate(document.pages, 1):
        lines = list(_edited_lines(page, choices[number]))
        additions = [addition for addition in decisions.additions if addition.page == number]
        line_for_line.append(replace(page, lines=tuple(each.line for each in lines)))
        final.append(_rearranged(page, lines, additions))
        line_changes += _line_changes(number, lines, additions)
    return Reviewed(
        replace(document, pages=tuple(final)), replace(document, pages=tuple(line_for_line)), tuple(line_changes)
    )


def _edited_lines(page: Page, choices: Mapping[int, list[Choice]]) -> Iterator[EditedLine]:
    for number, printed in enumerate(page.lines, 1):
        if number not in choices:
            yield EditedLine(printed)
            continue
        line, breaks, joins_next = edited(printed, choices[number])
        if line.text != printed.text and not breaks:
            line = with_boxes(line, page, printed)
            if line.table is not None:
                line = edit(line, [typed(*spare.span(), "") for spare in _SPARE_SPACES.finditer(line.text)])
        yield EditedLine(line, breaks, joins_next and number < len(page.lines))


def _rearranged(page: Page, edited_lines: Sequence[EditedLine], additions: Sequence[Addition]) -> Page:
    lines, ends = _with_new_breaks(page, edited_lines)
    # From the last to the first, so that each leaves the places of the others as they are.
    for addition in sorted(additions, key=_order, reverse=True):
        add(lines, ends[max(0, addition.line - addition.before)], addition, page)
    return replace(page, lines=tuple(lines), unread=still_unread(page, additions))


def _with_new_breaks(page: Page, edited_lines: Sequence[EditedLine]) -> tuple[list[Line], list[int]]:
    """Split, join and drop lines. Also return how many lines there are after none, one, two... of the old ones."""
    lines: list[Line] = []
    ends = [0]
    takes_next = False  # Whether the last of the lines is to be joined with what comes.
    deleted_start = None  # The deleted first line of a block, whose part the next line takes.
    for printed, (line, breaks, joins_next) in zip(page.lines, edited_lines, strict=True):
        parts = _parts(page, printed, EditedLine(line, breaks, joins_next), takes_next)
        head, tail = (line.text[: breaks[0]], line.text[breaks[-1] :]) if breaks else (line.text, line.text)
        if not parts:
            deleted_start = printed if printed.starts_block else deleted_start
            if lines and printed.ends_paragraph:
                lines[-1] = replace(lines[-1], ends_paragraph=True)
        else:
            if takes_next and head.strip():
                parts[0] = joined(lines.pop(), parts[0])
            elif deleted_start and deleted_start.role == line.role:
                parts[0] = replace(parts[0], starts_block=True)
            deleted_start = None
        lines += parts
        ends.append(len(lines))
        takes_next = joins_next and (bool(tail.strip()) or (takes_next and not breaks))
    return lines, ends


def _parts(page: Page, printed: Line, edited_line: EditedLine, is_joined_on: bool) -> list[Line]:
    """Return the lines that one has become. A blank line stays only if it was blank before, and is not joined."""
    line, breaks, joins_next = edited_line
    if breaks:
        return [with_boxes(part, page, printed, rows_down) for rows_down, part in enumerate(split(line, breaks))]
    is_dropped = not line.text.strip() and (printed.text.strip() or joins_next or is_joined_on)
    return [] if is_dropped else [line]


def _order(addition: Addition) -> tuple[int, ...]:
    box = addition.box
    return addition.line - addition.before, *((-box.right, box.top) if addition.vertical else (box.top, box.left))


def _line_changes(page: int, lines: Sequence[EditedLine], additions: Sequence[Addition]) -> list[LineChange]:
    changes = [LineChange(page, each.line, "", each.text) for each in additions if each.text.strip()]
    for number, (line, breaks, joins_next) in enumerate(lines, 1):
        if breaks:
            changes.append(LineChange(page, number, line.text, LINE_END.join(p.text for p in split(line, breaks))))
        if joins_next:
            following = lines[number].line.text
            changes.append(LineChange(page, number, line.text + LINE_END + following, line.text + following))
    return sorted(changes)
