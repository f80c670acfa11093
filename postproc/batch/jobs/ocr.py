"""The job of `cjkpost ocr`: pass 1 in the workers, then pass 2 and the output for each document."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from dictionaries.base.digests import digest
from postproc.batch import first_release
from postproc.batch.job import Finished, Job, Results, Task, sink
from postproc.batch.plan import Item, numbered, shown_name
from postproc.document import Document, Page
from postproc.formats import registry
from postproc.overlay import overlay
from postproc.pipeline.drafts import Draft, dump_draft, load_draft, load_summary
from postproc.pipeline.from_image import Settings, draft_page, finish_document
from postproc.pipeline.losses import complaints
from postproc.tesseract.installation import installation
from postproc.text.paragraphs import reflowed
from spotter.images.pages import load_page

_UNREAD = Draft(None, 0, 0, None, 0, {}, "", [], [], [])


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
        chosen = [name for name, is_on in switches.items() if is_on]
        return digest(
            "ocr", self.settings.language.identity, *self._options(), *chosen, *map(str, self.overlays.values())
        )

    def first_fingerprint(self) -> str:
        if self.settings.fast or self.reflow or self.overlays:
            return ""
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
        outputs, drawn, said = [item.output] if item.output else [], list[Path](), list[tuple[str, int, str]]()
        pages = self._watched(pages, results, drawn, said)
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
            pages = (reflowed(page, head.lang) for page in pages) if self.reflow else pages
            with sink(item.output) as file:
                file.writelines(piece.encode() for piece in registry.write(self.format, head, pages))
        return Finished(outputs + drawn, json.dumps({"lang": head.lang, "kept": results.skipped, "complaints": said}))

    def _watched(
        self, pages: Iterator[Page], results: Results, drawn: list[Path], said: list[tuple[str, int, str]]
    ) -> Iterator[Page]:
        """Pass the pages on as they are finished, drawing their overlays and noting what users must be told."""
        page_counts = Counter(task.path for task in results.tasks)
        for task, page in zip(results.tasks, pages, strict=True):
            said += [(shown_name(Path(task.name)), task.page + 1, complaint) for complaint in complaints(page)]
            if (target := self.overlays.get(str(task.path))) and page.width:
                drawn.append(numbered(target, task.page, page_counts[task.path]))
                with sink(drawn[-1]) as file:
                    overlay(load_page(task.path, task.page), page).save(file, "PNG")
            yield page
