"""`cjkpost correct`."""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from dictionaries.errors import InputError, UsageError
from dictionaries.files import write_bytes
from dictionaries.language.profiles import parse_language
from dictionaries.limits import MAX_TEXT_FILE_BYTES
from postproc.batch.job import Task
from postproc.batch.plan import Destination, Item, plan, refuse_overwriting
from postproc.commands import options
from postproc.commands.batches import Run, announce_language, conclude
from postproc.commands.console import log, print_diff
from postproc.commands.inputs import STANDARD_INPUT, batch_files, without_other_formats
from postproc.commands.scans import scans_by_input, scans_in

if TYPE_CHECKING:
    from postproc.batch.outputs import Formats

_PIPE = Path("-")
_NEED_LAYOUT = ("pdf", "md", "xlsx", "csv")
"""These are best made from a result JSON, which holds all that is known of the pages."""


def correct(
    files: Annotated[
        list[Path] | None,
        Argument(metavar="FILE...", help="Correct these OCR files or folders; - or none is standard input."),
    ] = None,
    lang: options.Lang = None,
    image: Annotated[
        Path | None,
        Option(
            "--image",
            metavar="SCAN",
            help="Check the text against the image or PDF that it was read from, or against the scans in this folder.",
        ),
    ] = None,
    dictionaries: options.Dictionaries = None,
    values: Annotated[
        bool, Option("--values", help="Take each line as one value, and correct it to a listed one of --dict.")
    ] = False,
    column: Annotated[
        str | None, Option("--column", metavar="NAME", help="Do as --values in this column of a CSV or XLSX file.")
    ] = None,
    kinds: options.Kinds = None,
    output: options.Output = None,
    in_place: Annotated[
        bool, Option("--in-place", help="Overwrite the files, keeping their encoding, line ends and permissions.")
    ] = False,
    changes: Annotated[
        Path | None, Option("--changes", metavar="FILE", help="List each change in this .csv or .jsonl file.")
    ] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Show a diff instead of writing the result.")] = False,
    min_confidence: Annotated[
        float | None,
        Option(
            "--min-confidence",
            min=0,
            max=1,
            metavar="P",
            help="Change only what is at least this sure. A lower value changes more.",
        ),
    ] = None,
    decisions: Annotated[
        list[Path] | None,
        Option("--decisions", metavar="FILE", help="Apply decisions from the review page. You may repeat this option."),
    ] = None,
    spaces: Annotated[
        str,
        Option(
            "--spaces",
            metavar="WHAT",
            help="Keep or remove the spaces among Chinese and Japanese letters; auto removes only an engine's strays.",
            autocompletion=lambda: ["auto", "keep", "remove"],
        ),
    ] = "auto",
    widen_kana: Annotated[
        bool, Option("--widen-kana/--no-widen-kana", help="Turn half-width kana into full-width, or leave them.")
    ] = True,
    reflow: options.Reflow = False,
    keep_margins: options.KeepMargins = False,
    invalidate_signatures: options.InvalidateSignatures = False,
    encoding: options.Encoding = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    state: options.State = None,
) -> None:
    """Correct or convert existing OCR files: text, hOCR, ALTO, PAGE, TSV or cjkpost's JSON."""
    if values or column is not None:
        from postproc.commands.values import correct_value_files

        for_documents = {
            "--image": image, "-f": kinds, "--decisions": decisions, "--reflow": reflow, "--keep-margins": keep_margins,
            "--spaces": spaces != "auto", "--scheduler": scheduler, "--state": state,
        }  # fmt: skip
        if given := [name for name, value in for_documents.items() if value]:
            raise UsageError(f"--values and --column do not go with {' or '.join(given)}")
        correct_value_files(
            files or [], dictionaries or [], lang=lang, column=column, output=output, in_place=in_place,
            changes=changes, dry_run=dry_run, min_confidence=min_confidence, encoding=encoding,
        )  # fmt: skip
        return
    from dictionaries.user.files import load_dictionaries
    from postproc.batch.conversion import Conversion
    from postproc.batch.jobs.correct import CorrectJob
    from postproc.formats import changes as change_list
    from postproc.formats import registry
    from postproc.pipeline.from_text import MIN_CONFIDENCE
    from postproc.review.decisions import decisions_by_input, holds_decisions
    from postproc.text.tidying import Tidying

    profile = parse_language(lang).profile
    files, decisions = files or [], decisions or []
    piped = files in ([], [_PIPE])
    destination = Destination.parse(None if dry_run else output, files)
    if in_place and (piped or output or kinds):
        raise UsageError("--in-place takes files, and neither -o nor -f")
    if reflow and (in_place or dry_run):
        raise UsageError("--reflow writes a new text, so it goes with neither --in-place nor --dry-run")
    if piped and (destination.folder or (not files and sys.stdin.isatty())):
        raise UsageError("give files to correct, or pipe text in; standard input goes to -o FILE, not a folder")
    formats = _formats(kinds or [], destination.file, reflow, keep_margins)
    all_scans = scans_in(image, destination, state) if image else {}
    found = {} if piped else batch_files(files, registry.TEXT_SUFFIXES, destination, state, all_scans)
    # Decisions are often saved among the results.
    found = {path: place for path, place in found.items() if path in files or not holds_decisions(path)}
    if not set(formats.kinds).isdisjoint(_NEED_LAYOUT):
        found = without_other_formats(found, files)
    if len(found) > 1 and destination.file:
        raise UsageError("-o FILE goes with one input; for several, use -o DIR/")
    if destination == Destination() and not dry_run:
        formats.check_printable(would_run_together=len(found) > 1 and formats.is_binary)
    if in_place and not dry_run:
        # A link and its target are one file, which must be corrected once.
        items = [Item((path,), path) for path in {path.resolve(): path for path in found}.values()]
    else:
        suffix = registry.SUFFIXES[formats.kinds[0]] if formats.kinds else None
        items = plan(found, destination, lambda path: suffix or path.suffix)
    named_outputs = [destination.file] if piped else [item.output for item in items if not in_place]
    outputs = [path for named in named_outputs for path in formats.paths(named)]
    inputs = [*found, *all_scans, *decisions, *(dictionaries or ())]
    refuse_overwriting([*outputs, changes], inputs, "choose another, or use --in-place")
    if changes and changes.resolve() in (path.resolve() for path in outputs):
        raise UsageError(f"{changes}: the list of changes and the output cannot be one file")
    places = {_PIPE: _PIPE} if piped else found
    scans = scans_by_input(places, image, all_scans, profile, encoding) if image else {}
    job = CorrectJob(
        profile=profile,
        dictionary=load_dictionaries(dictionaries or (), profile, encoding),
        min_confidence=MIN_CONFIDENCE if min_confidence is None else min_confidence,
        conversion=Conversion(formats, destination.file.name if destination.file else "", invalidate_signatures),
        encoding=encoding,
        image=image and image.absolute(),
        scans={str(path): tuple(scan.absolute() for scan in own) for path, own in scans.items()},
        decisions={str(path): own for path, own in decisions_by_input(decisions, places).items()},
        dry_run=dry_run,
        lists_changes=changes is not None,
        in_place=in_place,
        tidying=Tidying(spaces, widen_kana),
    )
    change_rows: list[change_list.Row] = []

    def report(item: Item, summary: str) -> None:
        about = json.loads(summary)
        change_rows.extend(about["changes"])
        if lang is None:
            announce_language(item.inputs[0], about["lang"])
        for warning in about.get("warnings", ()):  # Earlier releases stored none.
            log.warning("%s: %s", item.inputs[0], warning)
        if about["diff"]:
            print_diff(str(item.inputs[0]), about["diff"])

    failures = []
    if piped:
        result = job.process(_piped_text(), Task(_PIPE, 0, str(_PIPE), output=destination.file), STANDARD_INPUT)
        report(Item((Path(STANDARD_INPUT),), None), job.write(destination.file, result).summary)
    else:
        failures = Run(jobs, scheduler, state, destination)(job, items, report, inline_if_one=True)
    if changes:
        encode = change_list.as_csv if changes.suffix.lower() == ".csv" else change_list.as_json_lines
        write_bytes(changes, encode(change_rows))
    conclude(failures)


def _formats(asked: list[str], output: Path | None, reflow: bool, keep_margins: bool) -> Formats:
    """Without -f or a telling name each file keeps its own format, which is not known before it is read."""
    from postproc.batch.outputs import BINARY_FORMATS, Formats
    from postproc.formats import registry

    by_name = registry.format_for(output.name if output else "", "txt")
    kinds = Formats.parse(asked) or ((by_name,) if reflow or by_name in BINARY_FORMATS else ())
    registry.check_options(kinds or (by_name,), reflow, keep_margins)
    return Formats(kinds, reflow, keep_margins)


def _piped_text() -> bytes:
    data = sys.stdin.buffer.read(MAX_TEXT_FILE_BYTES + 1)
    if len(data) > MAX_TEXT_FILE_BYTES:
        raise InputError(f"{STANDARD_INPUT}: over the limit of {MAX_TEXT_FILE_BYTES:,} bytes")
    return data
