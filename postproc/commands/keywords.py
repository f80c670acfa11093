"""`cjkpost keywords`."""

from __future__ import annotations

import json
from typing import Annotated

from typer import Option

from postproc.batch.plan import Item, find_files
from postproc.commands import options
from postproc.commands.batches import Run, conclude


def keywords(
    inputs: options.Inputs,
    lang: options.Lang = None,
    top: Annotated[int, Option("-n", "--top", min=1, max=200, metavar="N", help="How many for each document.")] = 20,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object a keyword.")] = False,
    jobs: options.Jobs = None,
) -> None:
    """List each document's keywords with their scores and counts. Takes images, PDFs and OCR files."""
    from postproc.batch.jobs.reports import KeywordsJob
    from postproc.formats.registry import TEXT_SUFFIXES
    from spotter.images.pages import SUFFIXES

    items = [Item((path,), None) for path in find_files(inputs, SUFFIXES | TEXT_SUFFIXES)]

    def report(item: Item, summary: str) -> None:
        for row in json.loads(summary)[0][:top]:
            line = f"{row['word']}\t{row['score']:.1f}\t{row['count']}" + f"\t{item.inputs[0]}" * (len(items) > 1)
            print(json.dumps({"file": str(item.inputs[0])} | row, ensure_ascii=False) if as_json else line)

    conclude(Run(jobs)(KeywordsJob(options.reading_settings(lang, None)), items, report))
