"""Groups lines into the blocks of hOCR, ALTO, PAGE and TSV."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from postproc.document import Line
from postproc.formats.words import paragraphs


def blocks(lines: Sequence[Line]) -> Iterator[list[Line]]:
    """Yield the layout's blocks. Where the layout is not known, each paragraph is one."""
    block: list[Line] = []
    for paragraph in paragraphs(lines):
        for index, line in enumerate(paragraph):
            if block and (line.block != block[-1].block or (line.block is None and not index)):
                yield block
                block = []
            block.append(line)
    if block:
        yield block
