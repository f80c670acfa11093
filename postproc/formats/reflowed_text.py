"""`--reflow`: plain text with a line for each paragraph, and for each row of a table."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from postproc.document import MARGIN_ROLES, Document, Page
from postproc.structure.blocks import blocks


def write(head: Document, pages: Iterable[Page], keep_margins: bool) -> Iterator[str]:
    """Form feeds still part the pages. A paragraph stands whole on the page where it starts."""
    last_page = written_page = 0

    def counted() -> Iterator[Page]:
        nonlocal last_page
        for index, page in enumerate(pages):
            last_page = index
            yield page

    for block in blocks(counted(), head.lang):
        if keep_margins or block.role not in MARGIN_ROLES:
            yield "\f" * (block.page - written_page) + block.text + "\n"
            written_page = block.page
    yield "\f" * (last_page - written_page)
