"""Groups lines into the paragraphs and blocks of hOCR, ALTO, PAGE and TSV."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from postproc.document import Line

_SLACK = 0.5
"""In line thicknesses. An indent, a short line or a gap between paragraphs is larger."""


def paragraphs(lines: Sequence[Line]) -> Iterator[list[Line]]:
    """Group the lines that have text into paragraphs of one direction. A blank line ends one too."""
    paragraph: list[Line] = []
    for line in lines:
        is_blank = not line.text.strip()
        if paragraph and (is_blank or paragraph[-1].ends_paragraph or paragraph[-1].vertical != line.vertical):
            yield paragraph
            paragraph = []
        if not is_blank:
            paragraph.append(line)
    if paragraph:
        yield paragraph


def visible_paragraphs(lines: Sequence[Line]) -> list[list[Line]]:
    """Leave out the breaks that only the wording suggests, after a full line and before a flush one of its block."""
    found: list[list[Line]] = []
    for paragraph in paragraphs(lines):
        if found and len(found[-1]) > 1 and _runs_on(found[-1][-2], found[-1][-1], paragraph[0]):
            found[-1] += paragraph
        else:
            found.append(paragraph)
    return found


def _runs_on(before: Line, last: Line, first: Line) -> bool:
    if not (before.box and last.box and first.box) or last.block != first.block or first.role != "paragraph":
        return False
    # Each box as its start, its near side, its end and its far side.
    above, one, two = (
        (box.top, -box.right, box.bottom, -box.left) if last.vertical else box
        for box in (before.box, last.box, first.box)
    )
    slack = _SLACK * (one[3] - one[1])
    return one[2] > above[2] - slack and abs(two[0] - one[0]) < slack and two[1] - one[1] < one[1] - above[1] + slack


def blocks(lines: Sequence[Line]) -> Iterator[list[Line]]:
    """Yield the layout's blocks. Where the layout is not known, each paragraph is one."""
    block: list[Line] = []
    for paragraph in paragraphs(lines):
        for index, line in enumerate(paragraph):
            starts_paragraph = index == 0
            if block and (line.block != block[-1].block or (line.block is None and starts_paragraph)):
                yield block
                block = []
            block.append(line)
    if block:
        yield block
