"""What `correct` writes for a corrected file: the file itself with its new text, or other formats."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from postproc.batch.job import Task
from postproc.batch.outputs import Formats
from postproc.document import Document
from postproc.formats import registry
from postproc.formats.source import Source
from postproc.review.decisions import Reviewed
from postproc.scans import ScanPage, find_scans, with_scan

_MARKDOWN_SUFFIXES = (".md", ".markdown")

_Scans = list[ScanPage | None]
"""One for each page."""
_Warn = Callable[[str], None]


@dataclass(frozen=True)
class Conversion:
    formats: Formats = field(default_factory=Formats)
    output_name: str = ""
    """The output file's name, whose ending may ask for a format."""
    invalidate_signatures: bool = False

    def kinds(self, own_format: str) -> tuple[str, ...]:
        return self.formats.kinds or (registry.format_for(self.output_name, own_format),)

    def files(
        self, source: Source, reviewed: Reviewed, task: Task, given_scans: list[ScanPage], warn: _Warn
    ) -> Iterator[tuple[str, bytes]]:
        """Yield the format and the content of each output file. For a PDF that is the result JSON to make it from."""
        document, count = reviewed.document, len(reviewed.document.pages)
        scans = [*given_scans, *[None] * count][:count] if given_scans else find_scans(source.document, task.path)
        for kind in self.kinds(source.format):
            written = "txt" if source.format == "txt" and self._stays_plain(kind, task) else kind
            output = self.formats.path(kind, task.output)
            keeps_format = written == source.format and not (self.formats.reflow and written == "txt")
            if written == "pdf":
                yield kind, self._for_pdf(document, scans, task.name, warn)
            elif keeps_format and can_rewrite(source, reviewed):
                # Another program's file changes no more than it must: a name that led to the scan still does.
                kept = scans if source.format == "json" else _scans_named_rightly(document, task.path, output)
                yield kind, source.rewrite(_naming(document, kept, output)).encode()
            else:
                if keeps_format:
                    warn("the decisions add or remove lines, so the file is written anew, without its other markup")
                named = _naming(document, scans, output)
                for content in self.formats.contents(written, named, named.pages, output is None, warn):
                    yield kind, b"".join(content)

    def _stays_plain(self, kind: str, task: Task) -> bool:
        """Markdown and CSV are read as plain text, and stay as they are in a file of their own kind."""
        suffix, is_asked = task.path.suffix.lower(), bool(self.formats.kinds)
        if kind == "md":
            return suffix in _MARKDOWN_SUFFIXES or (task.name == "-" and not is_asked)
        return kind == "csv" and (suffix == ".csv" or not is_asked)

    def _for_pdf(self, document: Document, scans: _Scans, name: str, warn: _Warn) -> bytes:
        from postproc.pdf.stored_results import placed_on_scans, unplaced_lines

        placed = placed_on_scans(document, scans, name, self.invalidate_signatures)
        for number, page in enumerate(placed.pages, 1):
            for text in unplaced_lines(page):
                warn(f"page {number}: the PDF lacks {text!r}, which has no position")
        return "".join(registry.write("json", placed, placed.pages)).encode()


def can_rewrite(source: Source, reviewed: Reviewed) -> bool:
    """Whether the text can go back into the file's own markup."""
    return reviewed.keeps_lines or source.format in ("txt", "json")


def _scans_named_rightly(document: Document, file: Path, output: Path | None) -> _Scans:
    """Return the scans whose names resolve from the file, unless the output has no place to name them from."""
    named = (ScanPage(file.parent / (page.image or ""), page.image_page) for page in document.pages)
    return [scan if output and os.path.isfile(scan.path) else None for scan in named]


def _naming(document: Document, scans: _Scans, output: Path | None) -> Document:
    pages = (with_scan(page, scan, output) if scan else page for page, scan in zip(document.pages, scans, strict=True))
    return replace(document, pages=tuple(pages))
