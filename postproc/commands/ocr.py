"""`cjkpost ocr`."""

from __future__ import annotations

import json
import sys
from typing import Annotated

from typer import Context, Option

from dictionaries.base.errors import UsageError
from postproc.batch.plan import Destination, Item, plan, refuse_overwriting
from postproc.commands import options
from postproc.commands.batches import Run, announce_language, conclude
from postproc.commands.console import log
from postproc.commands.inputs import batch_files, with_standard_input


def ocr(
    context: Context,
    inputs: options.Inputs,
    lang: options.Lang = None,
    dictionaries: options.Dictionaries = None,
    kind: Annotated[
        str | None,
        Option(
            "-f",
            "--format",
            metavar="FORMAT",
            help="Write txt, json, hocr, alto, page, tsv or pdf. The default follows the output's name.",
            autocompletion=lambda: [*options.TEXT_FORMATS, "pdf"],
        ),
    ] = None,
    output: options.Output = None,
    jobs: options.Jobs = None,
    top_n: Annotated[
        int, Option("--top-n", min=1, metavar="N", help="Take this many candidates for a character from each source.")
    ] = 10,
    redo_text: Annotated[
        bool, Option("--redo-text", help="In a PDF, also read pages that have text, replacing hidden text.")
    ] = False,
    invalidate_signatures: options.InvalidateSignatures = False,
    timeout: options.Timeout = options.TIMEOUT_S,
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
    files = batch_files(with_standard_input(inputs, context), SUFFIXES, destination, state)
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
            message = "%s: %d pages have text already and were kept; --redo-text reads them again"
            log.warning(message, item.inputs[0], about["kept"])
        if to_screen and chosen == "txt" and item.inputs != items[-1].inputs:
            sys.stdout.buffer.write(b"\f")

    job = OcrJob(settings, chosen, redo_text, invalidate_signatures)
    conclude(Run(jobs, scheduler, state, destination, timeout)(job, items, report))
