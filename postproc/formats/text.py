"""Plain text: a line a line, with a form feed between pages."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from postproc.document import Document, Line, Page, plain_characters
from postproc.formats.source import Source


def read(text: str, name: str) -> Source:
    parts = text.replace("\r\n", "\n").replace("\r", "\n").split("\f")
    pages = tuple(
        Page(tuple(Line(plain_characters(row)) for row in part.removesuffix("\n").split("\n") if part))
        for part in parts
    )
    unterminated = [not part.endswith("\n") for part in parts]

    def rewrite(corrected: Document) -> str:
        texts = zip(corrected.pages, unterminated, strict=True)
        return "\f".join(page.text.removesuffix("\n" * open_ended) for page, open_ended in texts)

    return Source("txt", Document(pages, source=name), rewrite)


def write(head: Document, pages: Iterable[Page]) -> Iterator[str]:
    for index, page in enumerate(pages):
        yield "\f" * bool(index) + page.text
