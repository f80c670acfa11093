"""Pages made of lines with boxes, as the reader gives them, without a picture."""

from dataclasses import replace
from itertools import accumulate, pairwise

from postproc.document import Character, Document, Line, Page
from postproc.structure.markers import width_in_ems
from spotter.boxes import Box, union
from spotter.tables import Grid, GridCell

EM = 30
WIDTH, HEIGHT = 32 * EM, 46 * EM
CELL_WIDTH, CELL_HEIGHT = 8 * EM, 3 * EM


def line(text, left, top, size=1.0, bold=False, confidence=0.99, **fields):
    """`left` and `top` are in ems."""
    edges = [round(EM * edge) for edge in accumulate((size * width_in_ems(char) for char in text), initial=left)]
    boxes = [Box(a, round(top * EM), b, round((top + size) * EM)) for a, b in pairwise(edges)]
    characters = tuple(Character(char, box, confidence) for char, box in zip(text, boxes, strict=True))
    return Line(characters, union(boxes), type_size=0.92 * size * EM, stroke_weight=0.1 if bold else 0.065, **fields)


def prose(text, top, left=5, measure=22, indent=2):
    """A paragraph of full-width characters, with 1.7 ems from line to line."""
    text = " " * indent + text
    rows = [text[start : start + measure] for start in range(0, len(text), measure)]
    return [line(row.strip(), left + indent * (not n), top + 1.7 * n) for n, row in enumerate(rows)]


def page(*lines, **fields):
    return Page(tuple(lines), WIDTH, HEIGHT, **fields)


def table_page(rows, top=6, header_rows=1, before=(), after=(), confidence=0.99):
    """In `rows`, "<" widens the cell to its left and "^" deepens the one above. A cell's text wraps at a newline."""
    cells, lines, owners = {}, [], {}
    for row, texts in enumerate(rows):
        for column, text in enumerate(texts):
            left, upper = 4 * EM + column * CELL_WIDTH, top * EM + row * CELL_HEIGHT
            box = Box(left, upper, left + CELL_WIDTH, upper + CELL_HEIGHT)
            owner = {"<": owners.get((row, column - 1)), "^": owners.get((row - 1, column))}.get(text) or (row, column)
            owners[row, column] = owner
            whole = union((cells[owner].box, box)) if owner in cells else box
            cells[owner] = GridCell(*owner, whole, row - owner[0] + 1, column - owner[1] + 1)
            for number, part in enumerate(filter(None, text.split("\n")) if owner == (row, column) else ()):
                size = min(1, 7.5 / width_in_ems(part))
                lines.append(
                    line(part, left / EM + 0.2, upper / EM + 0.2 + 1.3 * number, size, False, confidence, table=0)
                )
    grid = Grid(tuple(cells.values()), union(cell.box for cell in cells.values()), header_rows)
    return page(*before, *lines, *after, tables=(grid,))


def document(*pages, lang="chi_sim"):
    return Document(pages, lang)


def in_columns(level_page):
    """The same page in vertical writing."""

    def turned(box):
        return Box(HEIGHT - box.bottom, box.left, HEIGHT - box.top, box.right)

    def column(each):
        characters = tuple(replace(char, box=turned(char.box)) for char in each.characters)
        return replace(each, characters=characters, box=turned(each.box), vertical=True)

    return Page(tuple(map(column, level_page.lines)), HEIGHT, WIDTH)
