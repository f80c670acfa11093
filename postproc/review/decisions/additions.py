"""Makes lines of what a proofreader typed for an area of the scan, and gives them their place among the others."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from postproc.document import Character, Correction, Line, Page
from postproc.review.decisions.lines import REASON, typed
from postproc.review.decisions.merging import SAME_AREA
from postproc.review.decisions.records import LINE_END, Addition
from postproc.review.decisions.typed_boxes import spread, type_height, width_in_ems, with_boxes
from postproc.review.turning import from_upright, reading_turns, turned
from postproc.text.editing import edit
from spotter.boxes import Box


def still_unread(page: Page, additions: Sequence[Addition]) -> tuple[Box, ...]:
    """A box around a small part of an unread area leaves the area unread."""
    boxes = [from_upright(addition.box, page) for addition in additions]
    return tuple(
        area for area in page.unread if sum(map(area.shared_area, boxes)) <= SAME_AREA * area.width * area.height
    )


def add(lines: list[Line], place: int, addition: Addition, page: Page) -> None:
    """Put the addition into the page's lines at this place, or as near to it as the tables allow."""
    texts = [text.strip() for text in addition.text.split(LINE_END) if text.strip()]
    if not texts:
        return
    box = from_upright(addition.box, page)
    table = next((index for index, grid in enumerate(page.tables) if _is_within(box, grid.box)), None)
    if table is None:
        while (
            0 < place < len(lines) and lines[place].table is not None and lines[place].table == lines[place - 1].table
        ):
            place += 1
        model = _prose_after(lines[place - 1] if place else None, lines)
    else:
        rows = [index for index, line in enumerate(lines) if line.table == table]
        place = min(max(place, rows[0]), rows[-1] + 1) if rows else place
        model = Line((), role="table", table=table, starts_block=not rows, block=lines[rows[0]].block if rows else None)
        if rows and any(cell.box == box for cell in page.tables[table].cells):
            if len(texts) == 1 and _add_to_row(lines, rows, texts[0], box, page):
                return
            box = _middle_of_cell(box, texts, type_height(lines[rows[0]], page), reading_turns(page, addition.vertical))
    new = _lines_in(box, texts, replace(model, vertical=addition.vertical), page)
    if table is not None and rows and place == rows[0]:  # A table's first line says whether it goes on from before.
        new[0] = replace(new[0], starts_block=lines[place].starts_block)
    lines[place:place] = new


def _is_within(box: Box, area: Box) -> bool:
    return box.shared_area(area) > SAME_AREA * box.width * box.height


def _prose_after(previous: Line | None, lines: Sequence[Line]) -> Line:
    """Return an empty line with the role for typed text. It is never a margin's, which some formats leave out."""
    if previous and previous.role in ("paragraph", "list_item", "footnote") and not previous.ends_paragraph:
        return Line((), block=previous.block, role=previous.role, starts_block=False)
    block = previous.block if previous else None
    if any(line.role for line in lines):
        return Line((), ends_paragraph=True, block=block, role="paragraph", starts_block=True)
    return Line((), ends_paragraph=not previous or previous.ends_paragraph, block=block)


def _lines_in(box: Box, texts: list[str], model: Line, page: Page) -> list[Line]:
    turns = reading_turns(page, model.vertical)
    longest = max(map(width_in_ems, texts))
    lines: list[Line] = []
    for text, row in zip(texts, turned(box, turns).split(len(texts), vertical=True), strict=True):
        used = row._replace(right=row.left + round(row.width * width_in_ems(text) / longest))
        line = replace(
            model,
            characters=_characters(text, used, turns),
            box=turned(used, -turns),
            corrections=(Correction(0, "", text, REASON, 1.0),),
            ends_paragraph=model.ends_paragraph and len(lines) == len(texts) - 1,
            starts_block=model.starts_block and not lines,
        )
        lines.append(line)
    return lines


def _characters(text: str, box: Box, turns: int) -> tuple[Character, ...]:
    return tuple(Character(char, turned(part, -turns), 1.0) for char, part in zip(text, spread(text, box), strict=True))


def _middle_of_cell(cell: Box, texts: list[str], type_size: int | None, turns: int) -> Box:
    """Return the part of an empty cell that the texts would fill in the table's type."""
    area = turned(cell, turns)
    size = type_size or area.height
    spare_x = max(0, round(area.width - size * max(map(width_in_ems, texts)))) // 2
    spare_y = max(0, area.height - size * len(texts)) // 2
    return turned(Box(area.left + spare_x, area.top + spare_y, area.right - spare_x, area.bottom - spare_y), -turns)


def _add_to_row(lines: list[Line], rows: list[int], text: str, cell: Box, page: Page) -> bool:
    """Put an empty cell's text into the line that holds the rest of its row. Return whether there is such a line."""
    for index in rows:
        line = lines[index]
        turns = reading_turns(page, line.vertical)
        area, extent = turned(cell, turns), line.box and turned(line.box, turns)
        if not extent or not area.top <= (extent.top + extent.bottom) / 2 <= area.bottom:
            continue
        box = turned(_middle_of_cell(cell, [text], extent.height, turns), turns)
        printed = ((place, char.box) for place, char in enumerate(line.characters) if char.box and char.text.strip())
        start = next((place for place, each in printed if turned(each, turns).left > box.left), len(line.text))
        is_last = start == len(line.text)
        line = edit(line, [typed(start, start, f" {text}" if is_last else f"{text} ")])
        characters, start = list(line.characters), start + is_last
        level = box._replace(top=max(extent.top, area.top), bottom=min(extent.bottom, area.bottom))
        characters[start : start + len(text)] = _characters(text, level, turns)
        lines[index] = with_boxes(replace(line, characters=tuple(characters)), page, line)
        return True
    return False
