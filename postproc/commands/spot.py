"""`cjkpost spot`."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from dictionaries.base.errors import UsageError
from dictionaries.language.profiles import parse_language
from postproc.batch.plan import Destination, find_files, plan, refuse_overwriting
from postproc.commands import options
from postproc.commands.batches import Run, conclude


def spot(
    inputs: Annotated[list[Path] | None, Argument(metavar="INPUT...", help="Images, PDFs or folders.")] = None,
    lang: options.Lang = None,
    words: options.Keywords = None,
    keyword_files: options.KeywordFiles = None,
    method: Annotated[str, Option("--method", metavar="NAME", help="auto, confusion, whd or hmm.")] = "auto",
    threshold: Annotated[
        float | None, Option("--threshold", metavar="SCORE", help="The least score of a hit, from 0 to 1.")
    ] = None,
    fonts: options.Fonts = None,
    index: Annotated[
        Path | None, Option("--index", metavar="FILE", help="Search this index instead of images.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object a hit.")] = False,
    output: Annotated[
        str | None, Option("-o", "--output", metavar="OUT", help="Marked pages: a .png, a .pdf or a folder.")
    ] = None,
    encoding: options.Encoding = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    state: options.State = None,
) -> None:
    """Find keywords in page images, without OCR."""
    from spotter.hits import Hit, Query

    language = parse_language(lang)
    keywords = options.all_keywords(words, keyword_files, language.profile, encoding)
    query = Query(keywords, method, threshold, tuple(map(os.path.abspath, fonts or ())))
    if query.fonts:
        from spotter.fonts import typeface

        for font in query.fonts:
            typeface(font)

    def show(hits: Iterable[Hit]) -> None:
        for hit in hits:
            boxes = " ".join(",".join(map(str, box)) for box in hit.boxes)
            print(
                json.dumps(asdict(hit), ensure_ascii=False)
                if as_json
                else f"{hit.file}\t{hit.page}\t{hit.keyword}\t{hit.score:.3f}\t{boxes}"
            )

    if bool(index) == bool(inputs) or (index and (output or method != "auto")):
        raise UsageError("give images or --index; an index answers the auto method only, and cannot mark pages")
    if index:
        from spotter.index.store import open_index
        from spotter.matchers.auto import search_index

        with open_index(index) as opened:
            show(search_index(opened, query))
        return
    from postproc.batch.jobs.spot import PICTURE_FORMATS, SpotJob, load_hits
    from spotter.images.pages import SUFFIXES

    destination = Destination.parse(output, inputs or ())
    if destination.file and destination.file.suffix.lower() not in (".pdf", *PICTURE_FORMATS):
        raise UsageError(f"{output}: marked pages are written as .png, .jpg, .tif or .pdf, or into a folder")
    files = find_files(inputs or (), SUFFIXES, destination.folder)
    items = plan(files, destination, lambda path: ".pdf" if path.suffix.lower() == ".pdf" else ".png")
    refuse_overwriting((item.output for item in items), files)
    run = Run(jobs, scheduler, state, destination)
    conclude(run(SpotJob(query, language), items, lambda _, summary: show(load_hits(summary)), inline_if_one=True))
