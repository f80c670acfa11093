"""`cjkpost ocr`."""

from __future__ import annotations

import json
import sys
from typing import Annotated

from typer import Option

from dictionaries.base.errors import UsageError
from postproc.batch.plan import Destination, Item, find_files, plan, refuse_overwriting
from postproc.commands import options
from postproc.commands.batches import Run, announce_language, conclude
from postproc.commands.console import warn


def ocr(
    inputs: options.Inputs,
    lang: options.Lang = None,
    dictionaries: options.Dictionaries = None,
    kind: Annotated[
        str | None, Option("-f", "--format", metavar="FORMAT", help="txt, json, hocr, alto, page, tsv or pdf.")
    ] = None,
    output: options.Output = None,
    jobs: options.Jobs = None,
    top_n: Annotated[
        int, Option("--top-n", min=1, metavar="N", help="Candidates for a character from each source.")
    ] = 10,
    redo_text: Annotated[
        bool, Option("--redo-text", help="In a PDF, also read pages that have text, replacing hidden text.")
    ] = False,
    timeout: Annotated[
        float, Option("--timeout", min=0, metavar="SECONDS", help="For Tesseract on one page; 0 is none.")
    ] = options.TIMEOUT_S,
    encoding: options.Encoding = None,
    scheduler: options.Scheduler = None,
    state: options.State = None,
) -> None:
    """Read page images and PDFs."""
    from postproc.batch.jobs.ocr import OcrJob
    from postproc.formats import registry
    from postproc.tesseract.installation import installation
    from spotter.images.pages import SUFFIXES

    destination = Destination.parse(output, inputs)
    by_name = registry.format_of_path(destination.file) if destination.file else None
    if destination.file and destination.file.suffix and not (kind or by_name):
        raise UsageError(f"{output}: no format ends in {destination.file.suffix}: choose one with -f")
    chosen = registry.check_format(kind or by_name or "txt", registry.SUFFIXES)
    settings = options.reading_settings(lang, dictionaries, encoding, top_n, timeout)
    files = find_files(inputs, SUFFIXES, destination.folder)
    items = plan(files, destination, lambda _: registry.SUFFIXES[chosen])
    refuse_overwriting((item.output for item in items), [*files, *(dictionaries or ())])
    to_screen = destination == Destination()
    if to_screen and ((len(items) > 1 and chosen not in ("txt", "json")) or (chosen == "pdf" and sys.stdout.isatty())):
        raise UsageError(f"give -o FILE or -o DIR/ for this {chosen} output")
    profile = settings.language.profile
    model = profile and profile.name + "_vert" * bool(settings.language.vertical)
    found = installation(model) if model else installation()
    if model:
        found.require(model)

    def report(item: Item, summary: str) -> None:
        about = json.loads(summary)
        if lang is None:
            announce_language(item.inputs[0], about["lang"])
        if about["kept"]:
            warn(
                f"{item.inputs[0]}: {about['kept']} pages have text already and were kept; --redo-text reads them again"
            )
        if to_screen and chosen == "txt" and item.inputs != items[-1].inputs:
            sys.stdout.buffer.write(b"\f")

    conclude(Run(jobs, scheduler, state, destination)(OcrJob(settings, chosen, redo_text), items, report))
