"""The job of `cjkpost correct`: each file is one task."""

from __future__ import annotations

import json
import logging
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from dictionaries.errors import UsageError
from dictionaries.files import read_bytes
from dictionaries.language.decoding import decode_fully
from dictionaries.language.profiles import Profile
from dictionaries.limits import MAX_TEXT_FILE_BYTES
from dictionaries.user.terms import UserDictionary
from postproc.batch.job import Finished, Job, Results, Task, sink
from postproc.batch.plan import Item, numbered
from postproc.document import Document
from postproc.formats import registry
from postproc.formats.changes import change_rows
from postproc.formats.source import Source
from postproc.legacy import fingerprints
from postproc.pipeline.from_text import correct_document
from postproc.review.decisions import Decisions
from postproc.text.paragraphs import reflowed
from postproc.text.tidying import USUAL_TIDYING, Tidying
from spotter.digests import digest, file_digest

_ANY_BYTES = "latin-1"
"""The codec that carries any bytes through JSON."""

log = logging.getLogger(__name__)


class _Result(NamedTuple):
    """A corrected file, as it is stored for resuming."""

    summary: str
    files: list[str]
    """The text of each output file: none for a dry run or an unchanged file in place, and one a page for PAGE."""
    codec: str = "utf-8"
    """cjkpost 0.1.0 stored none."""


@dataclass(frozen=True)
class CorrectJob(Job):
    profile: Profile | None
    dictionary: UserDictionary
    min_confidence: float
    format: str | None = None
    """None is the input's own."""
    output_name: str = ""
    """The output file's name, whose ending may ask for a format."""
    encoding: str | None = None
    image: Path | None = None
    decisions: Decisions | None = None
    dry_run: bool = False
    lists_changes: bool = False
    in_place: bool = False
    tidying: Tidying = USUAL_TIDYING
    reflow: bool = False

    unit = "files"

    def fingerprint(self) -> str:
        settings = self._options(self.profile.name if self.profile else None)
        return digest("correct", self.in_place, self.tidying.spaces, self.tidying.widen_kana, self.reflow, *settings)

    def first_fingerprint(self) -> str:
        # What that release had ready to write in place is in the wrong encoding, and it had no choice of tidying.
        settings = self._options(fingerprints.profile(self.profile))
        is_new = self.in_place or self.tidying != USUAL_TIDYING or self.reflow
        return "" if is_new else fingerprints.fingerprint("correct", *settings)

    def _options(self, language: str | None) -> tuple[object, ...]:
        options = (self.min_confidence, self.format, self.encoding, self.decisions, self.dry_run, self.lists_changes)
        return self.dictionary.digest, self.image and file_digest(self.image), (language, *options)

    def counts_pages_as_at_first(self, path: Path) -> bool:
        return True

    def pages(self, path: Path) -> list[bool]:
        read_bytes(path, MAX_TEXT_FILE_BYTES, 0)  # Refuses an unreadable or oversized file before any work starts.
        return [True]

    def work(self, task: Task) -> bytes:
        return self.process(read_bytes(task.path, MAX_TEXT_FILE_BYTES), task.name, task.name)

    def _corrected(self, document: Document) -> Document:
        # If the reviewer saw this very text, correcting it again would move what they decided on.
        if self.decisions and self.decisions.were_made_on(document):
            return self.decisions.apply(document)
        if self.image:
            from postproc.pipeline.from_both import correct_with_images
            from spotter.images.pages import load_pages

            document = correct_with_images(
                document, load_pages(self.image), self.profile, self.dictionary, self.min_confidence, self.tidying
            )
        else:
            document = correct_document(document, self.profile, self.dictionary, self.min_confidence, self.tidying)
        return self.decisions.apply(document) if self.decisions else document

    def process(self, data: bytes, name: str, name_in_messages: str) -> bytes:
        """Correct a file's bytes, and return the result for `write`."""
        decoded = decode_fully(data, name_in_messages, self.profile, self.encoding)
        source = registry.parse(decoded.text, name_in_messages)
        # A result names the scan that it was read from, and keeps that name.
        before = source.document if source.format == "json" else replace(source.document, source=name)
        if self.image and source.has_physical_units:
            from postproc.pipeline.original_pixels import fitted_to_images
            from spotter.images.pages import load_pages

            before = fitted_to_images(before, load_pages(self.image))
        after = self._corrected(before)
        line_pairs = zip(before.lines, after.lines, strict=True)
        changed_lines = [(old.text, new.text) for old, new in line_pairs if old.text != new.text]
        summary = json.dumps(
            {
                "lang": after.lang,
                "changes": list(change_rows(before, after, name)) if self.lists_changes else [],
                "diff": changed_lines if self.dry_run else [],
            }
        )
        if self.dry_run or (self.in_place and not changed_lines):
            result = _Result(summary, [])
        elif self.in_place:
            from postproc.formats.in_place import encode_like

            encoded = encode_like(decoded, data, source.rewrite(after), source.format, name)
            result = _Result(summary, [encoded.decode(_ANY_BYTES)], _ANY_BYTES)
        else:
            result = _Result(summary, self._output_texts(source, after))
        return json.dumps(result).encode()

    def _output_texts(self, source: Source, corrected: Document) -> list[str]:
        kind, pages = self.format or registry.format_for(self.output_name, source.format), corrected.pages
        if self.reflow:
            return ["".join(registry.write(kind, corrected, (reflowed(page, corrected.lang) for page in pages)))]
        if kind == source.format:
            return [source.rewrite(corrected)]
        pages_by_file = [(page,) for page in pages] if kind == "page" and pages else [pages]
        return ["".join(registry.write(kind, corrected, file_pages)) for file_pages in pages_by_file]

    def finish(self, item: Item, results: Results) -> Finished:
        return self.write(item.output, results.load(0) or b"", results.check_inputs)

    def write(self, output: Path | None, result: bytes, check_inputs: Callable[[], None] | None = None) -> Finished:
        summary, files, codec = _Result(*json.loads(result))
        if len(files) > 1 and output is None:
            raise UsageError("a PAGE file holds one page: give -o, and each page gets a file")
        outputs = [output and numbered(output, index, len(files)) for index in range(len(files))]
        for path, text in zip(outputs, files, strict=True):
            other_names = path.stat().st_nlink - 1 if self.in_place and path and path.exists() else 0
            with sink(path, check_inputs) as file:
                file.write(text.encode(codec))
            if other_names:
                log.warning("%s: it had other names (hard links), and those keep the uncorrected text", path)
        return Finished([path for path in outputs if path], summary)
