"""The job of `cjkpost correct`: each file is one task."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from pathlib import Path

from dictionaries.base.errors import UsageError
from dictionaries.base.files import read_bytes
from dictionaries.base.limits import MAX_TEXT_FILE_BYTES
from dictionaries.language.profiles import Profile
from dictionaries.user.terms import UserDictionary
from postproc.batch.job import Finished, Job, Results, Task, sink
from postproc.batch.plan import Item, numbered
from postproc.batch.state import digest, file_digest
from postproc.document import Document
from postproc.formats import registry
from postproc.formats.changes import change_rows
from postproc.formats.source import Source
from postproc.pipeline.from_text import correct_document
from postproc.review.decisions import Decisions
from postproc.version import __version__


@dataclass(frozen=True)
class CorrectJob(Job):
    profile: Profile | None
    dictionary: UserDictionary
    min_confidence: float
    format: str | None = None
    """None is the input's own."""
    ending: str = ""
    """The output file's name, whose ending may ask for a format."""
    encoding: str | None = None
    image: Path | None = None
    decisions: Decisions | None = None
    dry_run: bool = False
    lists_changes: bool = False

    unit = "files"

    def fingerprint(self) -> str:
        image = self.image and file_digest(self.image)
        options = (
            self.profile,
            self.min_confidence,
            self.format,
            self.encoding,
            self.decisions,
            self.dry_run,
            self.lists_changes,
        )
        return digest("correct", __version__, self.dictionary.digest, image, options)

    def pages(self, path: Path) -> list[bool]:
        read_bytes(path, MAX_TEXT_FILE_BYTES, 0)
        return [True]

    def work(self, task: Task) -> bytes:
        source = registry.read_source(task.path, self.profile, self.encoding)
        return self.process(source, task.name)

    def corrected(self, document: Document) -> Document:
        if self.decisions and self.decisions.were_made_on(document):
            return self.decisions.apply(document)
        if self.image:
            from postproc.pipeline.from_both import correct_with_images
            from spotter.images.pages import load_pages

            document = correct_with_images(
                document, load_pages(self.image), self.profile, self.dictionary, self.min_confidence
            )
        else:
            document = correct_document(document, self.profile, self.dictionary, self.min_confidence)
        return self.decisions.apply(document) if self.decisions else document

    def process(self, source: Source, name: str) -> bytes:
        before = source.document if source.format == "json" else replace(source.document, source=name)
        after = self.corrected(before)
        kind = self.format or registry.format_for(self.ending, source.format)
        if self.dry_run:
            files = []
        elif kind == source.format:
            files = [source.rewrite(after)]
        else:
            groups = [(page,) for page in after.pages] if kind == "page" and after.pages else [after.pages]
            files = ["".join(registry.write(kind, after, pages)) for pages in groups]
        pairs = [(old, new) for old, new in zip(before.lines, after.lines, strict=True) if old.text != new.text]
        summary = {
            "lang": after.lang,
            "changes": list(change_rows(before, after, name)) if self.lists_changes else [],
            "diff": [(old.text, new.text) for old, new in pairs] if self.dry_run else [],
        }
        return json.dumps([json.dumps(summary), files]).encode()

    def finish(self, item: Item, results: Results) -> Finished:
        return self.write(item.output, results.load(0) or b"")

    def write(self, output: Path | None, result: bytes) -> Finished:
        summary, files = json.loads(result)
        if len(files) > 1 and output is None:
            raise UsageError("a PAGE file holds one page: give -o, and each page gets a file")
        outputs = [output and numbered(output, index, len(files)) for index in range(len(files))]
        for path, text in zip(outputs, files, strict=True):
            with sink(path) as file:
                file.write(text.encode())
        return Finished([path for path in outputs if path], summary)
