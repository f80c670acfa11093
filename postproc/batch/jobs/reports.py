"""The jobs of `keywords`, `eval` and `compare`, which write nothing for a document and only report."""

from __future__ import annotations

import json
from dataclasses import asdict, astuple, dataclass
from pathlib import Path
from typing import Any

from dictionaries.base.errors import InputError
from dictionaries.base.files import read_bytes
from dictionaries.base.limits import MAX_IMAGE_FILE_BYTES
from dictionaries.user.terms import searchable
from postproc.batch.job import Finished, Job, Results, Task
from postproc.batch.plan import Item, find_files
from postproc.evaluation import comparison
from postproc.evaluation.errors import score_document
from postproc.evaluation.searching import Tally
from postproc.evaluation.truth import read_truth, truth_path
from postproc.evaluation.wear import Condition, worn
from postproc.formats import registry
from postproc.pipeline.from_file import is_ocr_file, read_any
from postproc.pipeline.from_image import Settings
from postproc.pipeline.keyword_list import keyword_list
from spotter.hits import Query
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
        return json.dumps(
            astuple(score_document(read_any(task.path, self.settings, correct=False), truth, before))
        ).encode()


@dataclass(frozen=True)
class CompareJob(_ReportJob):
    query: Query
    conditions: tuple[Condition, ...]

    unit = "runs"

    def pages(self, path: Path) -> list[bool]:
        """Each condition of wear is one task."""
        count_pages(path)
        return [True] * len(self.conditions)

    def work(self, task: Task) -> bytes:
        condition, count = self.conditions[task.page], count_pages(task.path)
        known = truth_path(task.path) is not None
        text = read_truth(task.path, None, self.settings.language.profile) if known else ""
        truths = text.split("\f") if count > 1 else [text]
        if known and len(truths) < count:
            raise InputError(f"{task.path}: its true text must part its {count} pages with form feeds")
        methods: dict[str, Any] = {}
        disputed = []
        for index, page in enumerate(load_pages(task.path)):
            image = worn(page, condition)
            outcomes, corrected = comparison.run_methods(image, self.query, self.settings)
            for method, outcome in outcomes.items():
                run = methods.setdefault(method, {"hits": 0, "seconds": 0.0, "tally": None, "faults": []})
                run["hits"], run["seconds"] = run["hits"] + len(outcome.matches), run["seconds"] + outcome.seconds
                if known:
                    tally, faults = comparison.against_truth(image, outcome, corrected, searchable(truths[index]))
                    run["tally"], run["faults"] = Tally.total([tally, run["tally"] or Tally()]), run["faults"] + faults
            if not known:
                disputed += [place | {"page": index + 1} for place in comparison.disagreements(image, outcomes)]
        record = {
            "file": task.name,
            "condition": condition.label,
            "pages": count,
            "methods": methods,
            "disagreements": disputed,
        }
        return json.dumps(record).encode()
