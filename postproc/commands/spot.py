"""`cjkpost spot`."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from dataclasses import asdict
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Context, Option

from dictionaries.errors import UsageError
from dictionaries.language.profiles import parse_language
from postproc.batch.plan import Destination, plan, refuse_overwriting
from postproc.commands import options
from postproc.commands.batches import Run, conclude
from postproc.commands.console import log
from postproc.commands.inputs import batch_files, with_standard_input

if TYPE_CHECKING:
    from spotter.hits import Hit, Query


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
            help="Write the pages with their hits marked, as a .png or a .pdf, or into a folder.",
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
    from spotter.hits import Query

    language = parse_language(lang)
    keywords = options.all_keywords(words, keyword_files, language.profile, encoding)
    query = Query(keywords, method, threshold, tuple(map(os.path.abspath, fonts or ())))
    if query.fonts:
        from spotter.fonts import typeface

        for font in query.fonts:
            typeface(font)  # A bad font fails now, and not at each page.

    def show(hits: Iterable[Hit]) -> None:
        for hit in hits:
            print(_row(hit, as_json))

    if bool(index) == bool(inputs) or (index and (output or method != "auto")):
        raise UsageError("give images or --index; an index answers the auto method only, and cannot mark pages")
    if index:
        _search_index(index, query, as_json)
        return
    from postproc.batch.jobs.spot import PICTURE_FORMATS, SpotJob, load_hits
    from spotter.images.pages import SUFFIXES

    destination = Destination.parse(output, inputs or ())
    if destination.file and destination.file.suffix.lower() not in (".pdf", *PICTURE_FORMATS):
        raise UsageError(f"{output}: marked pages are written as .png, .jpg, .tif or .pdf, or into a folder")
    files = batch_files(with_standard_input(inputs or (), context), SUFFIXES, destination, state)
    items = plan(files, destination, lambda path: ".pdf" if path.suffix.lower() == ".pdf" else ".png")
    refuse_overwriting((item.output for item in items), [*files, *(keyword_files or ())])
    writes_pdf = destination.file.suffix.lower() == ".pdf" if destination.file else destination.folder is not None
    job = SpotJob(query, language, writes_pdf, invalidate_signatures)
    run = Run(jobs, scheduler, state, destination, timeout)
    conclude(run(job, items, lambda _, summary: show(load_hits(summary)), inline_if_one=True))


def _row(hit: Hit, as_json: bool, stale: str | None = None) -> str:
    """`stale` says that an indexed file has "changed" or is "gone"."""
    if as_json:
        return json.dumps(asdict(hit) | ({"stale": stale} if stale else {}), ensure_ascii=False)
    boxes = " ".join(",".join(map(str, box)) for box in hit.boxes)
    return f"{hit.file}\t{hit.page}\t{hit.keyword}\t{hit.score:.3f}\t{boxes}" + (f"\t{stale}" if stale else "")


def _search_index(path: Path, query: Query, as_json: bool) -> None:
    from spotter.index.store import open_index
    from spotter.matchers.auto import search_index

    stale_files = 0
    with open_index(path) as opened:
        for name, hits in groupby(search_index(opened, query), key=lambda hit: hit.file):
            stale = opened.staleness(name)
            stale_files += stale is not None
            for hit in hits:
                print(_row(hit, as_json, stale))
    if stale_files:
        message = "%s: files with hits that have changed or gone: %d; `cjkpost index --prune` removes them"
        log.warning(message, path, stale_files)
