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

from dictionaries.errors import CjkpostError, UsageError
from dictionaries.language.profiles import LanguageChoice
from postproc.batch.plan import Destination, Item, plan, refuse_overwriting
from postproc.commands import options
from postproc.commands.batches import Run, announce_language, conclude, cores
from postproc.commands.console import log
from postproc.commands.inputs import batch_files, with_standard_input

_OVERLAY_SUFFIX = ".overlay.png"
_OVERLAY_NAME = re.compile(r"\.overlay(\.p\d+)?\.png$")


def ocr(
    context: Context,
    inputs: options.Inputs,
    lang: options.Lang = None,
    dictionaries: options.Dictionaries = None,
    kinds: options.Kinds = None,
    output: options.Output = None,
    jobs: options.Jobs = None,
    top_n: Annotated[
        int,
        Option(
            "--top-n",
            min=1,
            metavar="N",
            help="Keep at most this many candidates a character from Tesseract, and from the glyph model's 16.",
        ),
    ] = 10,
    fast: Annotated[
        bool, Option("--fast", help="Ask Tesseract only where the glyph model is in doubt, which takes far less time.")
    ] = False,
    reflow: options.Reflow = False,
    keep_margins: options.KeepMargins = False,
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
    from postproc.batch.outputs import Formats
    from postproc.formats import registry
    from spotter.images.file_types import SUFFIXES

    destination = Destination.parse(output, inputs)
    formats = Formats(Formats.parse(kinds or [_format_of(destination.file)]), reflow, keep_margins)
    registry.check_options(formats.kinds, reflow, keep_margins)
    settings = replace(options.reading_settings(lang, dictionaries, encoding, timeout), top_n=top_n, fast=fast)
    files = batch_files(with_standard_input(inputs, context), SUFFIXES, destination, state)
    # An earlier run may have left its overlays among the inputs.
    files = {path: place for path, place in files.items() if path in inputs or not _OVERLAY_NAME.search(path.name)}
    overlays = _plan_overlays(files, overlay, inputs) if overlay else {}
    items = plan(files, destination, lambda _: registry.SUFFIXES[formats.kinds[0]])
    outputs = [path for item in items for path in formats.paths(item.output)]
    if not set(outputs).isdisjoint(overlays.values()):
        raise UsageError(f"{overlay}: the overlay would overwrite the output")
    refuse_overwriting([*outputs, *overlays.values()], [*files, *(dictionaries or ())])
    to_standard_output = destination == Destination()
    if to_standard_output:
        formats.check_printable(would_run_together=len(items) > 1 and formats.kinds[0] not in ("txt", "json"))
    _require_tesseract(settings.language)

    def report(item: Item, summary: str) -> None:
        about = json.loads(summary)
        if lang is None:
            announce_language(item.inputs[0], about["lang"])
        for name, page_number, complaint in about.get("complaints", ()):  # cjkpost 0.1.0 stored none.
            log.warning("%s, page %d: %s", name, page_number, complaint)
        for warning in about.get("warnings", ()):
            log.warning("%s: %s", item.inputs[0], warning)
        if about["kept"]:
            message = "%s: %d pages have text already and were kept; --redo-text reads them again"
            log.info(message, item.inputs[0], about["kept"])
        if to_standard_output and formats.kinds == ("txt",) and item.inputs != items[-1].inputs:
            sys.stdout.buffer.write(b"\f")  # Files are parted as their pages are.

    # A lone page would leave the other cores idle, so it may start several Tesseracts.
    if len(files) == 1 and not scheduler and _has_one_page(next(iter(files))):
        settings = replace(settings, tesseract=replace(settings.tesseract, processes=jobs or cores()))
    job = OcrJob(settings, formats, redo_text, invalidate_signatures, overlays)
    conclude(Run(jobs, scheduler, state, destination, timeout)(job, items, report))


def _format_of(output: Path | None) -> str:
    """Return the format that the output's name stands for, or else plain text."""
    from postproc.formats import registry

    by_name = registry.format_of_path(output) if output else None
    if output and output.suffix and not by_name:
        raise UsageError(f"{output}: no format ends in {output.suffix}: choose one with -f")
    return by_name or "txt"


def _require_tesseract(language: LanguageChoice) -> None:
    """Say what is missing before any page is read. Without a language, only the program itself can be checked."""
    from postproc.tesseract.installation import installation

    if language.profile is None:
        installation()
        return
    model = f"{language.profile.name}_vert" if language.vertical else language.profile.name
    installation(model).require(model)


def _plan_overlays(files: dict[Path, Path], option: str, inputs: list[Path]) -> dict[str, Path]:
    """Return the overlay of each input, under the input's absolute path."""
    destination = Destination.parse(option, inputs)
    is_one_picture = destination.file and destination.file.suffix.lower() == ".png" and len(files) == 1
    if not (destination.folder or is_one_picture):
        raise UsageError(f"{option}: --overlay takes a .png file for one input, or a folder that ends in /")
    items = plan(files, destination, lambda _: _OVERLAY_SUFFIX)
    return {os.path.abspath(item.inputs[0]): item.output for item in items if item.output}


def _has_one_page(path: Path) -> bool:
    from spotter.images.pages import count_pages

    try:
        return count_pages(path) == 1
    except CjkpostError:  # The batch reports it.
        return False
