"""`cjkpost spot`."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Context, Option

from dictionaries.errors import UsageError
from dictionaries.files import atomic_output
from dictionaries.language.profiles import Profile, parse_language
from dictionaries.language.scripts import is_han
from postproc.batch.plan import Destination, plan, refuse_overwriting, shown_name
from postproc.commands import options
from postproc.commands.batches import Run, conclude
from postproc.commands.console import log, printable
from postproc.commands.inputs import batch_files, with_standard_input

if TYPE_CHECKING:
    from postproc.hit_reports.report import Report, ReportedHit
    from spotter.hits import Query

Exact = Annotated[
    bool, Option("--exact", help="Find each keyword only as it is written, and not its old or simplified forms.")
]


def spot(
    context: Context,
    inputs: Annotated[
        list[Path] | None,
        Argument(metavar="INPUT...", help="Search these images, PDFs or folders; - is standard input."),
    ] = None,
    lang: options.Lang = None,
    words: options.Keywords = None,
    keyword_files: options.KeywordFiles = None,
    method: Annotated[
        str,
        Option(
            "--method",
            metavar="NAME",
            help="Match with auto, confusion, whd or hmm.",
            autocompletion=lambda: ["auto", "confusion", "whd", "hmm"],
        ),
    ] = "auto",
    threshold: Annotated[
        float | None, Option("--threshold", metavar="SCORE", help="Report hits with at least this score, from 0 to 1.")
    ] = None,
    exact: Exact = False,
    fonts: options.Fonts = None,
    index: Annotated[
        Path | None, Option("--index", metavar="FILE", help="Search this index instead of images.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object a hit.")] = False,
    output: Annotated[
        str | None,
        Option(
            "-o",
            "--output",
            metavar="OUT",
            help="Write a report of the hits as .csv, .xlsx or .html. "
            "Or write the pages with their hits marked, as a .png or a .pdf, or into a folder.",
        ),
    ] = None,
    invalidate_signatures: options.InvalidateSignatures = False,
    timeout: options.Timeout = 0,
    encoding: options.Encoding = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    state: options.State = None,
) -> None:
    """Find keywords in page images, without OCR."""
    from postproc.hit_reports import report as reports
    from spotter.hits import Query

    language = parse_language(lang)
    keywords = options.all_keywords(words, keyword_files, language.profile, encoding)
    query = Query(keywords, method, threshold, tuple(map(os.path.abspath, fonts or ())), exact)
    if query.fonts:
        from spotter.fonts import typeface

        for font in query.fonts:
            typeface(font)  # A bad font fails now, and not at each page.
    destination = Destination.parse(output, inputs or ())
    suffix = destination.file.suffix.lower() if destination.file else ""
    report_path = destination.file if suffix in reports.SUFFIXES else None
    report = reports.Report(query)

    def show(hits: Iterable[ReportedHit]) -> None:
        for found in hits:
            print(_row(found, as_json))
            if report_path:
                report.hits.append(found)

    if bool(index) == bool(inputs) or (index and ((output and not report_path) or method != "auto")):
        raise UsageError("give images or --index; an index answers the auto method only, and cannot mark pages")
    if index:
        refuse_overwriting([report_path], [index, *(keyword_files or ())])
        show(_search_index(index, report, for_report=bool(report_path)))
        if report_path:
            _write_report(report, report_path, {})
        return
    from postproc.batch.jobs.spot import PICTURE_FORMATS, SpotJob, load_hits
    from spotter.images.pages import SUFFIXES

    if destination.file and suffix not in (".pdf", *PICTURE_FORMATS, *reports.SUFFIXES):
        raise UsageError(
            f"{output}: marked pages are written as .png, .jpg, .tif or .pdf, or into a folder; "
            "a report as .csv, .xlsx or .html"
        )
    if method == "whd":
        warn_without_kai(query, language.profile)
    files = batch_files(with_standard_input(inputs or (), context), SUFFIXES, destination, state)
    marked = Destination() if report_path else destination
    items = plan(files, marked, lambda path: ".pdf" if path.suffix.lower() == ".pdf" else ".png")
    refuse_overwriting([report_path, *(item.output for item in items)], [*files, *(keyword_files or ())])
    writes_pdf = suffix == ".pdf" or destination.folder is not None
    job = SpotJob(query, language, writes_pdf, invalidate_signatures, with_context=bool(report_path))
    # A report is never taken for an input, so its state can go once all files are searched.
    run = Run(jobs, scheduler, state, Destination(report_path) if report_path else destination, timeout)
    failures = run(job, items, lambda _, summary: show(load_hits(summary)), inline_if_one=True)
    if report_path:
        report.file_count, report.problems = len(files), failures
        _write_report(report, report_path, {shown_name(path): path for path in files})
    conclude(failures)


def warn_without_kai(query: Query, profile: Profile | None) -> None:
    """`whd` misses most words in the Kai style without such a face, and nothing in its results would show it."""
    from spotter.fonts import KAI_HINT, kai_font

    may_be_chinese = profile.name.startswith("chi") if profile else any(all(map(is_han, word)) for word in query.words)
    if may_be_chinese and not query.fonts and not kai_font():
        log.warning("no Kai font is installed, so %s", KAI_HINT)


def _row(found: ReportedHit, as_json: bool) -> str:
    from spotter.hits import search_form

    hit, stale = found.hit, found.stale
    if as_json:
        fields = asdict(hit) | {"stale": stale}
        unset = [name for name in ("printed", "next_page_boxes", "stale") if not fields[name]]
        return json.dumps({name: value for name, value in fields.items() if name not in unset}, ensure_ascii=False)
    boxes = " ".join(",".join(map(str, box)) for box in hit.boxes)
    other_form = "" if hit.printed == search_form(hit.keyword) else hit.printed
    cells = [printable(hit.file), str(hit.page), hit.keyword, f"{hit.score:.3f}", boxes, stale or "", other_form]
    return "\t".join(cells).rstrip("\t")


def _search_index(path: Path, report: Report, for_report: bool) -> Iterator[ReportedHit]:
    """A report gets the text around each hit, and is told of all files that the index does not hold as they are."""
    from postproc.hit_reports.report import ReportedHit
    from spotter.hits import Context
    from spotter.index.store import open_index
    from spotter.page_hits import search_index

    with open_index(path) as opened:
        staleness, files, stale_files = cache(opened.staleness), opened.files(), set()
        for page in search_index(opened, report.query):
            for hit in page.hits:
                if stale := staleness(hit.file):
                    stale_files.add(hit.file)
                yield ReportedHit(hit, page.context(hit) if for_report else Context(), stale)
        report.file_count = len(files)
        for name, is_whole in files.items():
            if not is_whole:
                report.problems.append(f"{name}: some pages could not be read, and are not in the index")
                log.warning("%s", report.problems[-1])
            if for_report and staleness(name) == "changed":
                report.problems.append(f"{name}: it has changed since it was indexed")
    if stale_files:
        message = "%s: files with hits that have changed or gone: %d; `cjkpost index --prune` removes them"
        log.warning(message, path, len(stale_files))


def _write_report(report: Report, path: Path, image_paths: Mapping[str, Path]) -> None:
    from postproc.hit_reports import sheets

    with atomic_output(path) as file:
        if path.suffix.lower() == ".csv":
            sheets.write_csv(report, file)
        elif path.suffix.lower() == ".xlsx":
            sheets.write_workbook(report, file)
        else:
            from postproc.hit_reports.page import html

            file.write(html(report, image_paths).encode())
    keywords = report.by_keyword()
    log.info("wrote %s; keywords found: %d of %d", path, sum(bool(each.hits) for each in keywords), len(keywords))
