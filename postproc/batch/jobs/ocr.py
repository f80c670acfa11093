"""The job of `cjkpost ocr`: pass 1 in the workers, then pass 2 and the output for each document."""

from __future__ import annotations

import json
import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from postproc.batch.job import Finished, Job, Results, Task, sink
from postproc.batch.plan import Item, numbered, shown_name
from postproc.document import Document, Page
from postproc.formats import registry
from postproc.legacy import fingerprints
from postproc.pipeline.drafts import Draft, dump_draft, load_draft, load_summary
from postproc.pipeline.from_image import Settings, draft_page, finish_document
from postproc.pipeline.page_warnings import complaints
from postproc.tesseract.installation import installation
from postproc.text.paragraphs import reflowed
from spotter.digests import digest
from spotter.images.pages import load_page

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


@dataclass(frozen=True)
class OcrJob(Job):
    settings: Settings
    format: str
    redo_text: bool = False
    invalidate_signatures: bool = False
    reflow: bool = False
    overlays: Mapping[str, Path] = field(default_factory=dict)
    """Where to draw each input, by its absolute path."""

    def fingerprint(self) -> str:
        switches = {"fast": self.settings.fast, "reflow": self.reflow, "overlay": self.overlays}
        switched_on = [name for name, is_on in switches.items() if is_on]
        overlay_paths = map(str, self.overlays.values())
        return digest("ocr", self.settings.language.identity, *self._options(), *switched_on, *overlay_paths)

    def first_fingerprint(self) -> str:
        if self.settings.fast or self.reflow or self.overlays:
            return ""
        language = fingerprints.language(self.settings.language)
        return fingerprints.fingerprint("ocr", installation().version, language, *self._options())

    def _options(self) -> tuple[object, ...]:
        return self.settings.dictionary.digest, self.settings.top_n, self.format, self.redo_text

    def can_use(self, stored: bytes) -> bool:
        try:
            load_draft(stored)
        except (ValueError, TypeError, LookupError):
            return False
        return True

    def pages(self, path: Path) -> list[bool]:
        """A PDF's pages that have text already need no work, if the output is a PDF that keeps them."""
        needed = super().pages(path)
        if self.format != "pdf":
            return needed
        from postproc.pdf.existing_text import pages_with_text
        from postproc.pdf.signatures import check_signatures

        check_signatures(path, self.invalidate_signatures)
        kept = set() if self.redo_text else pages_with_text(path)
        return [index not in kept for index in range(len(needed))]

    def work(self, task: Task) -> bytes:
        return dump_draft(draft_page(load_page(task.path, task.page), self.settings))

    def finish(self, item: Item, results: Results) -> Finished:
        summaries = (load_summary(data) for _, data in results if data)
        drafts = (load_draft(data) if data else _NO_PAGE for _, data in results)
        head, pages = finish_document(summaries, drafts, shown_name(item.inputs[0]), self.settings)
        sidelines = _Sidelines()
        outputs = self._write(item, head, self._watched(pages, results.tasks, sidelines), results)
        summary = {"lang": head.lang, "kept": results.skipped, "complaints": sidelines.complaints}
        # Overlays alone do not make a document done: text for standard output must be printed on every run.
        return Finished(outputs + sidelines.overlays if outputs else [], json.dumps(summary))

    def _write(self, item: Item, head: Document, pages: Iterator[Page], results: Results) -> list[Path]:
        """Write the pages in the job's format, and return the files that they went to."""
        if self.format == "page" and item.output:
            outputs = [numbered(item.output, index, len(results.tasks)) for index in range(len(results.tasks))]
            for output, page in zip(outputs, pages, strict=True):
                with sink(output) as file:
                    file.write("".join(registry.write("page", head, [page])).encode())
            return outputs
        if self.reflow:
            pages = (reflowed(page, head.lang) for page in pages)
        with sink(item.output, results.check_inputs) as file:
            if self.format == "pdf":
                from postproc.pdf.text_layer import write_searchable

                write_searchable(item.inputs, pages, file, self.redo_text)
            else:
                file.writelines(piece.encode() for piece in registry.write(self.format, head, pages))
        return [item.output] if item.output else []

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
