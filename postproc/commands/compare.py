"""`cjkpost compare`."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from dictionaries.base.files import write_bytes
from postproc.batch.plan import Destination, Item, find_files, refuse_overwriting
from postproc.commands import options
from postproc.commands.batches import Run, conclude
from postproc.commands.console import log, table


def compare(
    inputs: Annotated[
        list[Path], Argument(metavar="INPUT...", help="Search these images, PDFs or folders.", show_default=False)
    ],
    lang: options.Lang = None,
    words: options.Keywords = None,
    keyword_files: options.KeywordFiles = None,
    wear: Annotated[
        bool, Option("--wear", help="Wear clean pages down to 300, 200 and 100 ppi, with three levels of noise.")
    ] = False,
    output: Annotated[
        str,
        Option(
            "-o",
            "--output",
            metavar="OUT",
            help="Write the HTML report to this file or folder. The JSON goes beside it.",
        ),
    ] = "comparison.html",
    fonts: options.Fonts = None,
    dictionaries: options.Dictionaries = None,
    encoding: options.Encoding = None,
    jobs: options.Jobs = None,
) -> None:
    """Compare searching the text with spotting in the image.

    A page's true text is NAME.gt.txt.
    """
    from postproc.batch.jobs.reports import CompareJob
    from postproc.evaluation.report import html_report, summarise
    from postproc.evaluation.wear import CONDITIONS, Condition
    from spotter.hits import Query
    from spotter.images.pages import SUFFIXES

    settings, files = options.reading_settings(lang, dictionaries, encoding), find_files(inputs, SUFFIXES)
    keywords = options.all_keywords(words, keyword_files, settings.language.profile, encoding)
    query = Query(keywords, fonts=tuple(map(os.path.abspath, fonts or ())))
    stem = Destination.parse(output, inputs).file or Path(output, "comparison")
    page, data = stem.with_suffix(".html"), stem.with_suffix(".json")
    refuse_overwriting([page, data], [*files, *(keyword_files or ()), *(dictionaries or ())])
    records: list[Any] = []
    job = CompareJob(settings, query, CONDITIONS if wear else (Condition(),))
    failures = Run(jobs)(
        job, [Item((path,), None) for path in files], lambda _, summary: records.extend(json.loads(summary))
    )
    if records:
        summary = summarise(records, keywords)
        write_bytes(data, json.dumps(summary, ensure_ascii=False, indent=1).encode(errors="backslashreplace"))
        write_bytes(page, html_report(summary, records).encode())
        names = ("condition", "method", "recall", "precision", "hits", "seconds_per_page")
        table(
            [*names[:-1], "CPU s/page"], ([_cell(row[name]) for name in names] for row in summary["results"]), labels=2
        )
        if summary["disagreements"]:
            print(f"The methods disagree in {len(summary['disagreements'])} places on pages without a true text.")
        log.info("wrote %s and %s", page, data)
    conclude(failures)


def _cell(value: object) -> str:
    return "-" if value is None else f"{value:.3f}" if isinstance(value, float) else str(value)
