"""The jobs of `keywords`, `eval` and `compare`, which write nothing for a document and only report."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import asdict, astuple, dataclass
from itertools import repeat
from pathlib import Path

import msgspec

from dictionaries.errors import InputError
from dictionaries.files import read_bytes
from dictionaries.user.terms import searchable
from postproc.batch.job import Finished, Job, Results, Task
from postproc.batch.plan import Item, find_files
from postproc.evaluation.comparison import run_methods
from postproc.evaluation.degradation import Condition, worn
from postproc.evaluation.errors import score_document
from postproc.evaluation.findings import Findings
from postproc.evaluation.truth import read_truth, truth_path
from postproc.formats import registry
from postproc.pipeline.from_file import is_ocr_file, read_any
from postproc.pipeline.from_image import Settings
from postproc.pipeline.keyword_list import keyword_list
from spotter.hits import Query
from spotter.images.limits import MAX_IMAGE_FILE_BYTES
from spotter.images.pages import SUFFIXES, count_pages, load_pages


def files_to_evaluate(inputs: list[Path]) -> list[Path]:
    """Of a folder, take the images; if it has none, its OCR files other than the true texts."""
    found = []
    for source in inputs:
        files = [
            path
            for path in find_files([source], SUFFIXES | registry.TEXT_SUFFIXES)
            if path == source or not path.name.endswith(".gt.txt")
        ]
        found += [path for path in files if not is_ocr_file(path)] or files
    return found


@dataclass(frozen=True)
class _ReportJob(Job):
    settings: Settings

    unit = "files"

    def fingerprint(self) -> str:
        return ""  # These jobs keep no state between runs.

    def pages(self, path: Path) -> list[bool]:
        """The whole file is one task. Reading nothing of it shows early whether it can be read."""
        read_bytes(path, MAX_IMAGE_FILE_BYTES, 0)
        return [True]

    def finish(self, item: Item, results: Results) -> Finished:
        return Finished([], json.dumps([json.loads(data) for _, data in results if data]))


@dataclass(frozen=True)
class KeywordsJob(_ReportJob):
    def work(self, task: Task) -> bytes:
        document = read_any(task.path, self.settings, correct=True)
        return json.dumps([asdict(keyword) for keyword in keyword_list(document)]).encode()


@dataclass(frozen=True)
class EvalJob(_ReportJob):
    truth: Path | None = None
    before: Path | None = None

    def work(self, task: Task) -> bytes:
        profile = self.settings.language.profile
        truth = read_truth(task.path, self.truth, profile)
        before = registry.read_source(self.before, profile).document.text if self.before else None
        score = score_document(read_any(task.path, self.settings, correct=False), truth, before)
        return json.dumps(astuple(score)).encode()


@dataclass(frozen=True)
class CompareJob(_ReportJob):
    query: Query
    conditions: tuple[Condition, ...]

    unit = "runs"

    def pages(self, path: Path) -> list[bool]:
        """Each condition of wear is one task."""
        count_pages(path)  # Fails early for a file that is no image.
        return [True] * len(self.conditions)

    def work(self, task: Task) -> bytes:
        condition = self.conditions[task.page]
        findings = Findings(task.name, condition.label)
        for page, truth in zip(load_pages(task.path), self._truths(task.path), strict=False):
            image = worn(page, condition)
            findings.add_page(image, run_methods(image, self.query, self.settings), self.query.words, truth)
        # Unlike msgspec's encoder, this one takes file names that are not UTF-8.
        return json.dumps(asdict(findings)).encode()

    def _truths(self, path: Path) -> Iterable[str | None]:
        """Return the true text of each page in searchable form, or None for each if the file has none."""
        if truth_path(path) is None:
            return repeat(None)
        text, count = read_truth(path, None, self.settings.language.profile), count_pages(path)
        truths = text.split("\f") if count > 1 else [text]
        if len(truths) < count:
            raise InputError(f"{path}: its true text must part its {count} pages with form feeds")
        return map(searchable, truths)


def load_findings(summary: str) -> list[Findings]:
    """Read what a `CompareJob` reports for one file."""
    return msgspec.convert(json.loads(summary), list[Findings])
