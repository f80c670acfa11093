"""Gathers lines into blocks, across columns and pages."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from postproc.document import Block, Line, Page, Role
from postproc.structure.joining import joined
from postproc.structure.listings import is_listing
from postproc.structure.long_tables import TablePart, joined_tables, table_part
from postproc.structure.roles import structured
from spotter.boxes import union


@dataclass
class _Gathering:
    """A block that may yet go on. It keeps no characters, so that a long one stays small."""

    start: Block
    last_page: int
    texts: list[str] = field(default_factory=list)
    tables: list[TablePart] = field(default_factory=list)

    def add(self, line: Line, page_index: int) -> None:
        self.texts.append(line.text)
        self.last_page = page_index
        if page_index == self.start.page:
            self.start = replace(self.start, box=union((self.start.box, line.box)))

    def block(self, lang: str | None) -> Block:
        if self.start.role == "figure":  # Its labels are no sentence.
            return replace(self.start, text=" ".join(map(str.strip, self.texts)))
        if is_listing(self.texts):
            return replace(self.start, text="\n".join(self.texts))
        if not self.tables:
            return replace(self.start, text=joined(self.texts, lang))
        table = joined_tables(self.tables, lang)
        return replace(self.start, text="\n".join(map("\t".join, table.texts)), table=table)


def blocks(pages: Iterable[Page], lang: str | None) -> Iterator[Block]:
    """Yield the blocks in the order in which they start, so what interrupts a paragraph comes after it."""
    waiting: deque[_Gathering] = deque()
    latest: dict[Role, _Gathering] = {}
    for index, page in enumerate(structured(pages, lang)):
        waiting += _started(page, index, latest, lang)
        latest = {role: gathering for role, gathering in latest.items() if gathering.last_page == index}
        while waiting and not any(waiting[0] is gathering for gathering in latest.values()):
            yield waiting.popleft().block(lang)
    yield from (gathering.block(lang) for gathering in waiting)


def _started(page: Page, index: int, latest: dict[Role, _Gathering], lang: str | None) -> Iterator[_Gathering]:
    """Add the page's lines to the latest block of their role, and yield the blocks that start on it."""
    seen_tables: set[int] = set()
    for line in page.lines:
        if not line.text.strip() or line.table in seen_tables:
            continue
        role = line.role or "paragraph"
        if line.table is None:
            if line.starts_block is not False or role not in latest or latest[role].tables:
                latest[role] = _Gathering(Block(role, "", index, level=line.level), index)
                yield latest[role]
            latest[role].add(line, index)
        else:
            goes_on = line.starts_block is False and not seen_tables and "table" in latest and latest["table"].tables
            if not goes_on:
                latest["table"] = _Gathering(Block("table", "", index, page.tables[line.table].box), index)
                yield latest["table"]
            seen_tables.add(line.table)
            latest["table"].tables.append(table_part(page, line.table, lang, index))
            latest["table"].last_page = index
