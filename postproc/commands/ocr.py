"""`cjkpost ocr`."""

from __future__ import annotations

import json
import os
import re
import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Context, Option

from dictionaries.base.errors import CjkpostError, UsageError
from postproc.batch.plan import Destination, Item, plan, refuse_overwriting
from postproc.commands import options
from postproc.commands.batches import Run, announce_language, conclude, cores
from postproc.commands.console import log
from postproc.commands.inputs import batch_files, with_standard_input

_OVERLAY_SUFFIX = ".overlay.png"
_is_overlay = re.compile(r"\.overlay(\.p\d+)?\.png$").search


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
    fast: Annotated[
        bool, Option("--fast", help="Ask Tesseract only where the glyph model is in doubt, which takes far less time.")
    ] = False,
    reflow: options.Reflow = False,
    overlay: Annotated[
        str | None,
        Option(
            metavar="OUT", help="Draw the lines, their order and the unread areas in this PNG file, or in this folder."
        ),
    ] = None,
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
    from postproc.text.paragraphs import check_reflow
    from spotter.images.pages import SUFFIXES

    destination = Destination.parse(output, inputs)
    by_name = registry.format_of_path(destination.file) if destination.file else None
    if destination.file and destination.file.suffix and not (kind or by_name):
        raise UsageError(f"{output}: no format ends in {destination.file.suffix}: choose one with -f")
    chosen = registry.check_format(kind or by_name or "txt", registry.SUFFIXES)
    settings = options.reading_settings(lang, dictionaries, encoding, top_n, timeout)
    if reflow:
        check_reflow(chosen)
    files = batch_files(with_standard_input(inputs, context), SUFFIXES, destination, state)
    # An earlier run may have left its overlays among the inputs.
    files = {path: place for path, place in files.items() if path in inputs or not _is_overlay(path.name)}
    overlays = _plan_overlays(files, overlay, inputs) if overlay else {}
    items = plan(files, destination, lambda _: registry.SUFFIXES[chosen])
    if overlays.keys() and {item.output for item in items} & set(overlays.values()):
        raise UsageError(f"{overlay}: the overlay would overwrite the output")
    refuse_overwriting([*(item.output for item in items), *overlays.values()], [*files, *(dictionaries or ())])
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
        for name, number, complaint in about.get("complaints", ()):
            log.warning("%s, page %d: %s", name, number, complaint)
        if about["kept"]:
            message = "%s: %d pages have text already and were kept; --redo-text reads them again"
            log.warning(message, item.inputs[0], about["kept"])
        if to_screen and chosen == "txt" and item.inputs != items[-1].inputs:
            sys.stdout.buffer.write(b"\f")

    settings = replace(settings, fast=fast)
    if len(files) == 1 and not scheduler and _has_one_page(next(iter(files))):
        settings = replace(settings, tesseract=replace(settings.tesseract, processes=jobs or cores()))
    job = OcrJob(settings, chosen, redo_text, invalidate_signatures, reflow, overlays)
    conclude(Run(jobs, scheduler, state, destination, timeout)(job, items, report))


def _plan_overlays(files: dict[Path, Path], option: str, inputs: list[Path]) -> dict[str, Path]:
    """Return the overlay of each input, under the input's absolute path."""
    destination = Destination.parse(option, inputs)
    if destination.folder is None and not (
        destination.file and destination.file.suffix.lower() == ".png" and len(files) == 1
    ):
        raise UsageError(f"{option}: --overlay takes a .png file for one input, or a folder that ends in /")
    items = plan(files, destination, lambda _: _OVERLAY_SUFFIX)
    return {os.path.abspath(item.inputs[0]): item.output for item in items if item.output}


def _has_one_page(path: Path) -> bool:
    from spotter.images.pages import count_pages

    try:
        return count_pages(path) == 1
    except CjkpostError:  # The batch reports it.
        return False
