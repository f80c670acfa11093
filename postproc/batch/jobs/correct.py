"""The job of `cjkpost correct`: each file is one task."""

from __future__ import annotations

import json
import logging
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain, groupby
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from dictionaries.errors import InputError
from dictionaries.files import read_bytes
from dictionaries.language.decoding import decode_fully
from dictionaries.language.profiles import Profile
from dictionaries.limits import MAX_TEXT_FILE_BYTES
from dictionaries.user.terms import UserDictionary
from postproc.batch.conversion import Conversion, can_rewrite
from postproc.batch.job import Finished, Job, Results, Task, sink
from postproc.batch.outputs import Formats, write_files
from postproc.batch.plan import Item, refuse_overwriting
from postproc.document import Document
from postproc.formats import registry
from postproc.formats.changes import change_rows
from postproc.legacy import fingerprints
from postproc.pipeline.from_text import MIN_CONFIDENCE, correct_document
from postproc.review.decisions import Decisions, Reviewed, apply_decisions
from postproc.scans import ScanPage, find_scans, pages_of_scans
from postproc.text.tidying import USUAL_TIDYING, Tidying
from spotter.digests import digest, file_digest

if TYPE_CHECKING:
    from spotter.images.pages import PageImage

_ANY_BYTES = "surrogateescape"
"""The error handler that carries any bytes through a string, and so through JSON."""

log = logging.getLogger(__name__)


class _Result(NamedTuple):
    """A corrected file, as it is stored for resuming. Earlier releases stored only the first two or three fields."""

    summary: str
    files: list[str]
    """The content of each output file: none for a dry run or an unchanged file in place. For a PDF it is the result
    JSON, since the PDF may be as large as the scans."""
    codec: str = "utf-8"
    kinds: tuple[str, ...] = ()
    """The format of each."""


@dataclass(frozen=True)
class CorrectJob(Job):
    profile: Profile | None
    dictionary: UserDictionary
    min_confidence: float
    conversion: Conversion = field(default_factory=Conversion)
    encoding: str | None = None
    image: Path | None = None
    """What `--image` names: the one input's scan, or the folder in which `scans` lie."""
    scans: Mapping[str, tuple[Path, ...]] = field(default_factory=dict)
    """Those of each input that has any, by the input's name."""
    decisions: Mapping[str, Decisions] = field(default_factory=dict)
    """Likewise."""
    dry_run: bool = False
    lists_changes: bool = False
    in_place: bool = False
    tidying: Tidying = USUAL_TIDYING

    unit = "files"

    @property
    def formats(self) -> Formats:
        return self.conversion.formats

    def fingerprint(self) -> str:
        tidying, formats = self.tidying, self.formats
        settings = self._options(self.profile.name if self.profile else None)
        switches = ["keep margins"] if formats.keep_margins else []
        return digest(
            "correct", self.in_place, tidying.spaces, tidying.widen_kana, formats.reflow, *settings, *switches
        )

    def first_fingerprint(self) -> str:
        # What that release had ready to write in place is in the wrong encoding, and it had no choice of tidying.
        settings = self._options(fingerprints.profile(self.profile))
        is_new = self.in_place or self.tidying != USUAL_TIDYING or self.formats.reflow or self.formats.keep_margins
        return "" if is_new else fingerprints.fingerprint("correct", *settings)

    def _options(self, language: str | None) -> tuple[object, ...]:
        kinds, decisions = ",".join(self.formats.kinds) or None, self.decisions or None
        options = (self.min_confidence, kinds, self.encoding, decisions, self.dry_run, self.lists_changes)
        image = self.image and (str(self.image) if self.image.is_dir() else file_digest(self.image))
        return self.dictionary.digest, image, (language, *options)

    def counts_pages_as_at_first(self, path: Path) -> bool:
        return True

    def pages(self, path: Path) -> list[bool]:
        read_bytes(path, MAX_TEXT_FILE_BYTES, 0)  # Refuses an unreadable or oversized file before any work starts.
        return [True]

    def outputs(self, item: Item) -> list[Path]:
        return self.formats.paths(item.output)

    def further_inputs(self, item: Item) -> list[Path]:
        """Return the file's scans, but for a lone `--image FILE`, which is part of the fingerprint."""
        (path,) = item.inputs
        scans = list(self.scans.get(str(path), ()))
        if "pdf" in self.formats.kinds and not scans:
            document = registry.read_source(path, self.profile, self.encoding).document
            scans = list(dict.fromkeys(scan.path for scan in find_scans(document, path) if scan))
            refuse_overwriting(self.outputs(item), scans)
        return [scan for scan in scans if scan != self.image]

    def work(self, task: Task) -> bytes:
        return self.process(read_bytes(task.path, MAX_TEXT_FILE_BYTES), task, task.name)

    def process(self, data: bytes, task: Task, name_in_messages: str) -> bytes:
        """Correct a file's bytes, and return the result for `write`."""
        name = task.name
        decoded = decode_fully(data, name_in_messages, self.profile, self.encoding)
        source = registry.parse(decoded.text, name_in_messages)
        scans = pages_of_scans(source.document, self.scans[name]) if name in self.scans else []
        # A result names the scan that it was read from, and keeps that name.
        before = source.document if source.format == "json" else replace(source.document, source=name)
        if scans and source.has_physical_units:
            from postproc.pipeline.original_pixels import fitted_to_images

            before = fitted_to_images(before, _images(scans))
        reviewed = self._corrected(before, source.format, name, scans)
        line_pairs = zip(before.lines, reviewed.line_for_line.lines, strict=True)
        changed_lines = [(old.text, new.text) for old, new in line_pairs if old.text != new.text]
        changed_lines += [(change.old, change.new) for change in reviewed.line_changes]
        # Those of a result were given when its pages were read.
        pages = enumerate(before.pages if source.format != "json" else (), 1)
        warnings = [f"page {number}: {warning}" for number, page in pages for warning in page.warnings]
        files: list[tuple[str, bytes]] = []
        if self.in_place and changed_lines and not self.dry_run:
            from postproc.formats.in_place import encode_like

            if not can_rewrite(source, reviewed):
                raise InputError(f"{name}: left as it is, since the decisions add or remove lines: give -o")
            rewritten = source.rewrite(reviewed.document)
            files = [(source.format, encode_like(decoded, data, rewritten, source.format, name))]
        elif not (self.in_place or self.dry_run):
            files = list(self.conversion.files(source, reviewed, task, scans, warnings.append))
        all_rows = chain(change_rows(before, reviewed.line_for_line, name), reviewed.change_rows(name))
        rows, diff = list(all_rows) if self.lists_changes else [], changed_lines if self.dry_run else []
        summary = json.dumps({"lang": reviewed.document.lang, "changes": rows, "diff": diff, "warnings": warnings})
        texts = [content.decode(errors=_ANY_BYTES) for _, content in files]
        return json.dumps(_Result(summary, texts, kinds=tuple(kind for kind, _ in files))).encode()

    def _corrected(self, document: Document, own_format: str, name: str, scans: list[ScanPage]) -> Reviewed:
        decisions = self.decisions.get(name)
        # If the proofreader saw this very text, correcting it again would move what they decided on.
        if (decisions and decisions.were_made_on(document)) or self._only_converts(document, own_format, bool(scans)):
            return apply_decisions(decisions, document)
        settings = (self.profile, self.dictionary, self.min_confidence, self.tidying)
        if scans and not self._only_shows_scans(document, own_format):
            from postproc.pipeline.from_both import correct_with_images

            return apply_decisions(decisions, correct_with_images(document, _images(scans), *settings))
        return apply_decisions(decisions, correct_document(document, *settings))

    def _only_shows_scans(self, document: Document, own_format: str) -> bool:
        """Whether `--image` only tells where the scans are, which a result's PDF needs."""
        return _is_result(document, own_format) and "pdf" in self.formats.kinds

    def _only_converts(self, document: Document, own_format: str, has_scans: bool) -> bool:
        """A result keeps its text in another format, unless the call brings something new to correct it with."""
        converts = set(self.conversion.kinds(own_format)) != {own_format}
        is_usual = (self.min_confidence, self.tidying) == (MIN_CONFIDENCE, USUAL_TIDYING)
        has_same_language = self.profile is None or self.profile.name == document.lang
        has_terms = self.dictionary.digest != UserDictionary().digest
        checks_scans = has_scans and not self._only_shows_scans(document, own_format)
        brings_news = has_terms or checks_scans or not (is_usual and has_same_language)
        return _is_result(document, own_format) and converts and not brings_news

    def finish(self, item: Item, results: Results) -> Finished:
        return self.write(item.output, results.load(0) or b"", results.check_inputs)

    def write(self, output: Path | None, result: bytes, check_inputs: Callable[[], None] | None = None) -> Finished:
        summary, files, codec, kinds = _Result(*json.loads(result))
        has_other_names = self.in_place and files and output and output.exists() and output.stat().st_nlink > 1
        outputs = []
        for kind, group in groupby(zip(kinds or [""] * len(files), files, strict=True), key=lambda file: file[0]):
            path, texts = self.formats.path(kind, output), [text for _, text in group]
            if kind == "pdf":
                outputs += _write_pdf(registry.parse(texts[0], "the result").document, path, check_inputs)
            else:
                outputs += write_files(kind, path, ([text.encode(codec, _ANY_BYTES)] for text in texts), check_inputs)
        if has_other_names:
            log.warning("%s: it had other names (hard links), and those keep the uncorrected text", output)
        return Finished(outputs, summary)


def _is_result(document: Document, own_format: str) -> bool:
    """Whether cjkpost has read or corrected the document already."""
    return own_format == "json" and any(software.startswith("cjkpost") for software in document.software)


def _images(scans: list[ScanPage]) -> Iterator[PageImage]:
    from spotter.images.pages import load_page

    return (load_page(*scan) for scan in scans)


def _write_pdf(document: Document, output: Path | None, check_inputs: Callable[[], None] | None) -> list[Path]:
    from postproc.pdf.stored_results import write_on_scans

    refuse_overwriting([output], (Path(page.image) for page in document.pages if page.image))
    with sink(output, check_inputs) as file:
        write_on_scans(document, file)
    return [output] if output else []
