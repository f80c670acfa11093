"""Results with known mistakes and their scans, so that these tests do not depend on what the models misread."""

import json
from dataclasses import replace
from pathlib import Path

import postproc
from postproc.document import Candidate, Character, Correction, Document, Line, Page
from postproc.review.decisions.records import text_digest
from spotter.boxes import Box, union
from spotter.tables import Grid, GridCell
from tests.support import TEXTS, save
from training.synthesis.plain import TEST_FACES, set_page

PROSE = TEXTS["jpn"]
TABLE = ["品名　　　数量　　　金額", "用紙　　　１２　　　３，４００", "封筒　　　５０　　　７００"]
"""Each column is five full-width characters wide."""
_EM = 36


def printed_page(name, printed=PROSE, *, doubts=None, changes=None, slips=None, unread=(), vertical=False):
    """Write the scan, and return its page. Each mapping says as what a printed character came out.

    `doubts` are doubtful, `changes` were first read rightly and then changed, and `slips` have no mark.
    """
    grey, boxes = set_page(list(printed), TEST_FACES["jpn"], vertical, _EM)
    save(grey, Path(name))
    lines = []
    for text, line_boxes in zip(printed, boxes, strict=True):
        characters, corrections = [], []
        for char, box in zip(text, line_boxes, strict=True):
            if char in (changes or {}):
                corrections.append(Correction(len(characters), char, changes[char], "glyph", 0.7, {"glyph": 2.5}))
            if char in (doubts or {}):
                characters.append(Character(doubts[char], box, 0.4, (Candidate(char, 0.3, "lattice"),)))
            else:
                characters.append(Character(((slips or {}) | (changes or {})).get(char, char), box, 0.99))
        starts = not lines
        lines.append(
            Line(
                tuple(characters), union(line_boxes), vertical, False, tuple(corrections), 0, "paragraph", None, starts
            )
        )
    kept = tuple(line for index, line in enumerate(lines) if index not in unread)
    areas = tuple(lines[index].box for index in unread)
    return Page(kept, grey.shape[1], grey.shape[0], 300, unread=areas, image=str(Path(name).absolute()))


def table_page(name, lost="５０", **mistakes):
    """Return the page of `TABLE`, on which the cell with the lost text was not read."""
    page = printed_page(name, TABLE, **mistakes)
    lines, cells = [], []
    for row, (line, printed) in enumerate(zip(page.lines, TABLE, strict=True)):
        characters = []
        for column in range(3):
            left, box = _EM * (1 + 5 * column) - 10, line.box
            cells.append(
                GridCell(row, column, Box(left, box.top - 12, left + 5 * _EM + 20 * (column == 2), box.bottom + 13))
            )
            own = [char for char in line.characters[5 * column : 5 * column + 5] if char.text.strip()]
            if printed[5 * column : 5 * column + 5].strip() != lost:
                characters += [Character(" ", characters[-1].box.gap_to(own[0].box)), *own] if characters else own
        lines.append(replace(line, characters=tuple(characters), role="table", table=0))
    grid = Grid(tuple(cells), union(cell.box for cell in cells), 1)
    return replace(page, lines=tuple(lines), tables=(grid,))


def write_result(name, *pages):
    document = Document(pages, "jpn", pages[0].image or "", software=("cjkpost 0.2",))
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(postproc.dumps(document), encoding="utf-8")
    return document


def choice(document, line, shown, chosen, page=1, start=None):
    text = document.pages[page - 1].lines[line - 1].text
    start = (text + "\n").index(shown) if start is None else start
    return {
        "page": page,
        "line": line,
        "line_text": text,
        "start": start,
        "shown": shown,
        "original": shown,
        "chosen": chosen,
    }


def addition(document, line, box, text, before=False, vertical=False):
    line_text = document.pages[0].lines[line - 1].text if line else ""
    return {
        "page": 1,
        "line": line,
        "line_text": line_text,
        "before": before,
        "box": box,
        "vertical": vertical,
        "text": text,
    }


def entry(document, *records, name="a.json", revisions=()):
    return {
        "name": name,
        "source": document.source,
        "digest": text_digest(document),
        "revisions": list(revisions),
        "decisions": [record for record in records if "box" not in record],
        "added": [record for record in records if "box" in record],
    }


def write_decisions(name, *entries):
    content = {"format": "cjkpost-decisions", "version": 2, "documents": entries}
    Path(name).write_text(json.dumps(content, ensure_ascii=False), encoding="utf-8")
    return Path(name)
