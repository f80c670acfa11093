"""The job of `cjkpost ocr`: pass 1 in the workers, then pass 2 and the output for each document."""

from __future__ import annotations

import json
import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from postproc.batch.job import Finished, Job, Results, Task, sink
from postproc.batch.outputs import Formats, repeatable, write_files
from postproc.batch.plan import PIPED_FILE, Item, numbered, shown_name
from postproc.document import Document, Page
from postproc.legacy import fingerprints
from postproc.pipeline.drafts import Draft, dump_draft, load_draft, load_summary
from postproc.pipeline.from_image import Settings, draft_page, finish_document
from postproc.pipeline.page_warnings import complaints
from postproc.scans import ScanPage, with_scan
from postproc.tesseract.installation import installation
from spotter.digests import digest
from spotter.images.pages import count_pages, load_page

_NO_PAGE = Draft(lang=None, width=0, height=0, dpi=None, rotation=0, tally={}, base="", lines=[], glyphs=[], sites=[])
"""Stands for a page that failed or needed no work."""


class Complaint(NamedTuple):
    """What the user must be told about a page."""

    name: str
    page: int
    """From 1."""
    message: str


@dataclass
class _Sidelines:
    """What comes about while the pages stream to the output."""

    overlays: list[Path] = field(default_factory=list)
    complaints: list[Complaint] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    """About the whole document."""
    kept: int = 0
    """The number of pages that had text already, and got no layer in the PDF."""


@dataclass(frozen=True)
class OcrJob(Job):
    settings: Settings
    formats: Formats
    redo_text: bool = False
    invalidate_signatures: bool = False
    overlays: Mapping[str, Path] = field(default_factory=dict)
    """Where to draw each input, by its absolute path."""

    def fingerprint(self) -> str:
        reflow, margins = self.formats.reflow, self.formats.keep_margins
        switches = {"fast": self.settings.fast, "reflow": reflow, "overlay": self.overlays, "keep margins": margins}
        switched_on = [name for name, is_on in switches.items() if is_on]
        overlay_paths = map(str, self.overlays.values())
        return digest("ocr", self.settings.language.identity, *self._options(), *switched_on, *overlay_paths)

    def first_fingerprint(self) -> str:
        if self.settings.fast or self.formats.reflow or self.formats.keep_margins or self.overlays:
            return ""
        language = fingerprints.language(self.settings.language)
        return fingerprints.fingerprint("ocr", installation().version, language, *self._options())

    def _options(self) -> tuple[object, ...]:
        return self.settings.dictionary.digest, self.settings.top_n, ",".join(self.formats.kinds), self.redo_text

    def can_use(self, stored: bytes) -> bool:
        try:
            load_draft(stored)
        except (ValueError, TypeError, LookupError):
            return False
        return True

    def pages(self, path: Path) -> list[bool]:
        """A PDF's pages that have text already need no work, if the only output is a PDF that keeps them."""
        if "pdf" in self.formats.kinds:
            from postproc.pdf.signatures import check_signatures

            check_signatures(path, self.invalidate_signatures)
        if self.formats.kinds == ("pdf",):
            return [not is_kept for is_kept in self._kept_in_pdf(path)]
        return super().pages(path)

    def _kept_in_pdf(self, path: Path) -> list[bool]:
        from postproc.pdf.existing_text import pages_with_text

        count = count_pages(path)
        kept = set() if self.redo_text else pages_with_text(path)
        return [index in kept for index in range(count)]

    def outputs(self, item: Item) -> list[Path]:
        return self.formats.paths(item.output)

    def work(self, task: Task) -> bytes:
        return dump_draft(draft_page(load_page(task.path, task.page), self.settings))

    def finish(self, item: Item, results: Results) -> Finished:
        summaries = (load_summary(data) for _, data in results if data)
        drafts = (load_draft(data) if data else _NO_PAGE for _, data in results)
        head, pages = finish_document(summaries, drafts, shown_name(item.inputs[0]), self.settings)
        sidelines = _Sidelines()
        outputs = []
        with repeatable(self._watched(pages, results.tasks, sidelines), len(self.formats.kinds)) as same_pages:
            for kind in self.formats.kinds:
                outputs += self._write(kind, item, head, same_pages(), results, sidelines)
        remarks = {"kept": sidelines.kept, "complaints": sidelines.complaints, "warnings": sidelines.warnings}
        summary = {"lang": head.lang} | remarks
        # Overlays alone do not make a document done: text for standard output must be printed on every run.
        return Finished(outputs + sidelines.overlays if outputs else [], json.dumps(summary))

    def _write(
        self, kind: str, item: Item, head: Document, pages: Iterable[Page], results: Results, sidelines: _Sidelines
    ) -> list[Path]:
        """Write the pages in one format, and return the files that they went to."""
        output = self.formats.path(kind, item.output)
        if kind == "pdf":
            from postproc.pdf.text_layer import write_searchable

            # The other formats need even those pages read that the PDF keeps as they are.
            kept = [is_kept for path in item.inputs for is_kept in self._kept_in_pdf(path)]
            sidelines.kept = sum(kept)
            layers = (Page(()) if is_kept else page for page, is_kept in zip(pages, kept, strict=True))
            with sink(output, results.check_inputs) as file:
                write_searchable(item.inputs, layers, file, self.redo_text)
            return [output] if output else []
        named = (
            page if task.path.name == PIPED_FILE else with_scan(page, ScanPage(Path(task.name), task.page), output)
            for task, page in zip(results.tasks, pages, strict=True)
        )
        contents = self.formats.contents(kind, head, named, output is None, sidelines.warnings.append)
        return write_files(kind, output, contents, results.check_inputs)

    def _watched(self, pages: Iterator[Page], tasks: Sequence[Task], sidelines: _Sidelines) -> Iterator[Page]:
        """Pass the pages on as they are finished, drawing their overlays and noting what users must be told."""
        page_counts = Counter(task.path for task in tasks)
        for task, page in zip(tasks, pages, strict=True):
            sidelines.complaints += [Complaint(task.name, task.page + 1, message) for message in complaints(page)]
            if (target := self.overlays.get(os.path.abspath(task.path))) and page.width:
                from postproc.overlay import overlay

                path = numbered(target, task.page, page_counts[task.path])
                with sink(path) as file:
                    overlay(load_page(task.path, task.page), page).save(file, "PNG")
                sidelines.overlays.append(path)
            yield page
