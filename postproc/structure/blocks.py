"""Gathers lines that have their roles into blocks, across columns and pages."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from postproc.document import Block, Page
from postproc.structure.cells import page_table
from postproc.structure.joining import joined
from spotter.boxes import union


def blocks(pages: Iterable[Page], lang: str | None) -> Iterator[Block]:
    for index, page in enumerate(pages):
        seen, run = set(), []
        for line in page.lines:
            if line.table is None:
                run.append(line)
            if run and (line.table is not None or line.ends_paragraph or line is page.lines[-1]):
                text = joined((each.text for each in run), lang)
                yield Block(run[0].role or "paragraph", text, index, union(each.box for each in run), run[0].level)
                run = []
            if line.table is not None and line.table not in seen:
                seen.add(line.table)
                table = page_table(page, line.table, lang, index)
                text = "\n".join(map("\t".join, table.texts))
                yield Block("table", text, index, page.tables[line.table].box, table=table)
