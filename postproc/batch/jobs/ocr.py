"""The job of `cjkpost ocr`: pass 1 in the workers, then pass 2 and the output for each document."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from dictionaries.base.digests import digest
from postproc.batch import first_release
from postproc.batch.job import Finished, Job, Results, Task, sink
from postproc.batch.plan import Item, numbered, shown_name
from postproc.document import Document, Page
from postproc.formats import registry
from postproc.pipeline.drafts import Draft, dump_draft, load_draft, load_summary
from postproc.pipeline.from_image import Settings, draft_page, finish_document
from postproc.tesseract.installation import installation
from spotter.images.pages import load_page

_UNREAD = Draft(None, 0, 0, None, 0, {}, "", [], [], [])


@dataclass(frozen=True)
class OcrJob(Job):
    settings: Settings
    format: str
    redo_text: bool = False
    invalidate_signatures: bool = False

    def fingerprint(self) -> str:
        return digest("ocr", self.settings.language.identity, *self._options())

    def first_fingerprint(self) -> str:
        language = first_release.language(self.settings.language)
        return first_release.fingerprint("ocr", installation().version, language, *self._options())

    def _options(self) -> tuple[object, ...]:
        return self.settings.dictionary.digest, self.settings.top_n, self.format, self.redo_text

    def can_use(self, stored: bytes) -> bool:
        try:
            load_draft(stored)
        except (ValueError, TypeError, LookupError):
            return False
        return True

    def pages(self, path: Path) -> list[bool]:
        needed = super().pages(path)
        if self.format != "pdf":
            return needed
        from postproc.pdf.sheets import pages_with_text
        from postproc.pdf.signatures import check_signatures

        check_signatures(path, self.invalidate_signatures)
        kept = set() if self.redo_text else pages_with_text(path)
        return [index not in kept for index in range(len(needed))]

    def work(self, task: Task) -> bytes:
        return dump_draft(draft_page(load_page(task.path, task.page), self.settings))

    def document(self, item: Item, results: Results) -> tuple[Document, Iterator[Page]]:
        summaries = (load_summary(data) for _, data in results if data)
        drafts = (load_draft(data) if data else _UNREAD for _, data in results)
        return finish_document(summaries, drafts, shown_name(item.inputs[0]), self.settings)

    def finish(self, item: Item, results: Results) -> Finished:
        head, pages = self.document(item, results)
        outputs = [item.output] if item.output else []
        if self.format == "pdf":
            from postproc.pdf.text_layer import write_searchable

            with sink(item.output) as file:
                write_searchable(item.inputs, pages, file, self.redo_text)
        elif self.format == "page" and item.output:
            outputs = [numbered(item.output, index, len(results.tasks)) for index in range(len(results.tasks))]
            for output, page in zip(outputs, pages, strict=True):
                with sink(output) as file:
                    file.write("".join(registry.write("page", head, [page])).encode())
        else:
            with sink(item.output) as file:
                file.writelines(piece.encode() for piece in registry.write(self.format, head, pages))
        return Finished(outputs, json.dumps({"lang": head.lang, "kept": results.skipped}))
