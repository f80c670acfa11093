"""Groups lines into the paragraphs and blocks of hOCR, ALTO, PAGE and TSV."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from postproc.document import Line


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
