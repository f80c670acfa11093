"""`cjkpost compare`."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from dictionaries.files import write_bytes
from postproc.batch.plan import Destination, Item, find_files, refuse_overwriting
from postproc.commands import options
from postproc.commands.batches import Run, conclude
from postproc.commands.console import log, printable, table
from postproc.commands.spot import Exact, warn_without_kai

_HEADINGS = {
    "condition": "condition",
    "method": "method",
    "recall": "recall",
    "precision": "precision",
    "hits": "hits",
    "seconds_per_page": "CPU s/page",
}
"""For the fields of the results that are printed."""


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
    exact: Exact = False,
    fonts: options.Fonts = None,
    dictionaries: options.Dictionaries = None,
    encoding: options.Encoding = None,
    jobs: options.Jobs = None,
) -> None:
    """Compare searching the text with spotting in the image.

    A page's true text is NAME.gt.txt.
    """
    from postproc.batch.jobs.reports import CompareJob, load_findings
    from postproc.evaluation.commands import Commands
    from postproc.evaluation.degradation import CONDITIONS, Condition
    from postproc.evaluation.findings import Findings
    from postproc.evaluation.report import Report
    from spotter.hits import Query
    from spotter.images.pages import SUFFIXES

    settings, files = options.reading_settings(lang, dictionaries, encoding), find_files(inputs, SUFFIXES)
    keywords = options.all_keywords(words, keyword_files, settings.language.profile, encoding)
    query = Query(keywords, fonts=tuple(map(os.path.abspath, fonts or ())), exact=exact)
    warn_without_kai(query, settings.language.profile)
    stem = Destination.parse(output, inputs).file or Path(output, "comparison")
    html_path, json_path = stem.with_suffix(".html"), stem.with_suffix(".json")
    refuse_overwriting([html_path, json_path], [*files, *(keyword_files or ()), *(dictionaries or ())])
    job = CompareJob(settings, query, CONDITIONS if wear else (Condition(),))
    findings: list[Findings] = []
    items = [Item((path,), None) for path in files]
    failures = Run(jobs)(job, items, lambda _, summary: findings.extend(load_findings(summary)))
    given = {
        "-l": [lang],
        "-k": words,
        "--keywords": keyword_files,
        "--encoding": [encoding],
        "--font": fonts,
        "--dict": dictionaries,
    }
    report = Report(findings, query, failures, Commands(inputs, given, exact))
    write_bytes(json_path, json.dumps(report.summary, ensure_ascii=False, indent=1).encode(errors="backslashreplace"))
    write_bytes(html_path, report.html().encode())
    _print(report.summary)
    log.info("wrote %s and %s", html_path, json_path)
    conclude(failures)


def _print(summary: dict[str, Any]) -> None:
    print(summary["answer"])
    if summary["command"]:
        print(f"\n  {printable(summary['command'])}")
    if summary["results"]:
        print()
        table(list(_HEADINGS.values()), ([_cell(row[name]) for name in _HEADINGS] for row in summary["results"]), 2)
    if summary["faults"]:
        print(f"The report lists all misses and false hits, with their places: {len(summary['faults'])}.")
    if summary["disagreements"]:
        print(f"The methods disagree in {len(summary['disagreements'])} places on pages without a true text.")


def _cell(value: object) -> str:
    return "-" if value is None else f"{value:.3f}" if isinstance(value, float) else str(value)
