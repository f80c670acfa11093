"""`cjkpost keywords`."""

from __future__ import annotations

import json
from typing import Annotated

from typer import Context, Option

from postproc.batch.plan import Item, find_files, shown_name
from postproc.commands import options
from postproc.commands.batches import Run, conclude
from postproc.commands.console import printable
from postproc.commands.inputs import with_standard_input


def keywords(
    context: Context,
    inputs: options.Inputs,
    lang: options.Lang = None,
    top: Annotated[
        int, Option("-n", "--top", min=1, max=200, metavar="N", help="List this many for each document.")
    ] = 20,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object a keyword.")] = False,
    with_part_of_speech: Annotated[bool, Option("--pos", help="Add a column with the part of speech.")] = False,
    jobs: options.Jobs = None,
) -> None:
    """List each document's keywords, in their dictionary form, with their scores and counts.

    It takes images, PDFs and OCR files.
    """
    from postproc.batch.jobs.reports import KeywordsJob
    from postproc.formats.registry import TEXT_SUFFIXES
    from spotter.images.file_types import SUFFIXES

    files = find_files(with_standard_input(inputs, context), SUFFIXES | TEXT_SUFFIXES)
    items = [Item((path,), None) for path in files]

    def report(item: Item, summary: str) -> None:
        name = shown_name(item.inputs[0])
        (rows,) = json.loads(summary)  # A file is one task.
        for row in rows[:top]:
            cells = [row["word"], f"{row['score']:.1f}", str(row["count"])]
            if with_part_of_speech:
                cells.append(str(row["part_of_speech"]))
            if len(items) > 1:
                cells.append(printable(name))
            print(json.dumps({"file": name} | row, ensure_ascii=False) if as_json else "\t".join(cells))

    conclude(Run(jobs)(KeywordsJob(options.reading_settings(lang, None)), items, report))
