"""Plain text: a line a line, with a form feed between pages."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from postproc.document import Document, Line, Page, plain_characters
from postproc.formats.source import Source


def _page(text: str) -> Page:
    lines = text.removesuffix("\n").split("\n") if text else []
    return Page(tuple(Line(plain_characters(line)) for line in lines))


def read(text: str, name: str) -> Source:
    page_texts = text.replace("\r\n", "\n").replace("\r", "\n").split("\f")
    ends_in_newline = [page_text.endswith("\n") for page_text in page_texts]

    def rewrite(corrected: Document) -> str:
        pages = zip(corrected.pages, ends_in_newline, strict=True)
        return "\f".join(page.text if has_newline else page.text.removesuffix("\n") for page, has_newline in pages)

    return Source("txt", Document(tuple(map(_page, page_texts)), source=name), rewrite)


def write(head: Document, pages: Iterable[Page]) -> Iterator[str]:
    for index, page in enumerate(pages):
        yield "\f" + page.text if index else page.text
