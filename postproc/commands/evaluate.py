"""`cjkpost eval`."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from dictionaries.errors import UsageError
from postproc.batch.plan import Item
from postproc.commands import options
from postproc.commands.batches import Run, conclude
from postproc.commands.console import table

_COLUMNS = {
    "characters": "characters",
    "first_error_rate": "errors before",
    "error_rate": "errors",
    "error_rate_with_spaces": "with spaces",
    "fixed": "fixed",
    "broken": "broken",
    "ceiling_error_rate": "ceiling",
    "restoration_rate": "restoration",
}
"""The table's headings, by the figures' names in JSON."""


def evaluate(
    inputs: Annotated[
        list[Path], Argument(metavar="INPUT...", help="Measure these images, OCR files or folders.", show_default=False)
    ],
    truth: Annotated[
        Path | None,
        Option(
            "--truth", metavar="PATH", help="Take the true text from this file, or from NAME.gt.txt in this folder."
        ),
    ] = None,
    before: Annotated[
        Path | None,
        Option("--before", metavar="FILE", help="Count fixes against this text from before the correction."),
    ] = None,
    lang: options.Lang = None,
    dictionaries: options.Dictionaries = None,
    as_json: options.Json = False,
    jobs: options.Jobs = None,
) -> None:
    """Measure errors against the true text, by default NAME.gt.txt beside each input."""
    from postproc.batch.jobs.reports import EvalJob, files_to_evaluate
    from postproc.evaluation.errors import Score

    files = files_to_evaluate(inputs)
    if len(files) > 1 and (before or (truth and not truth.is_dir())):
        raise UsageError("--before and --truth FILE go with one input")
    scores: dict[str, Score] = {}

    def report(item: Item, summary: str) -> None:
        (fields,) = json.loads(summary)  # A file is one task.
        scores[str(item.inputs[0])] = Score(*fields)

    job = EvalJob(options.reading_settings(lang, dictionaries), truth, before)
    failures = Run(jobs)(job, [Item((path,), None) for path in files], report)
    rows = [{"file": name} | score.figures() for name, score in scores.items()]
    total = sum(scores.values(), Score()).figures()
    if as_json:
        print(json.dumps({"files": rows, "total": total}, ensure_ascii=False))
    elif rows:
        if len(rows) > 1:
            rows.append({"file": "total"} | total)
        table(["file", *_COLUMNS.values()], ([_cell(row[name]) for name in ("file", *_COLUMNS)] for row in rows))
    conclude(failures)


def _cell(value: object) -> str:
    if value is None:
        return "-"
    return f"{value:.2%}" if isinstance(value, float) else str(value)
