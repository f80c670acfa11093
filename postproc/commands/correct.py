"""`cjkpost correct`."""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from dictionaries.errors import InputError, UsageError
from dictionaries.files import write_bytes
from dictionaries.language.profiles import parse_language
from dictionaries.limits import MAX_TEXT_FILE_BYTES
from postproc.batch.plan import Destination, Item, plan, refuse_overwriting
from postproc.commands import options
from postproc.commands.batches import Run, announce_language, conclude
from postproc.commands.console import print_diff
from postproc.commands.inputs import STANDARD_INPUT, batch_files


def correct(
    files: Annotated[
        list[Path] | None,
        Argument(metavar="FILE...", help="Correct these OCR files or folders; - or none is standard input."),
    ] = None,
    lang: options.Lang = None,
    image: Annotated[
        Path | None,
        Option("--image", metavar="IMAGE", help="Check the text against the image or PDF that it was read from."),
    ] = None,
    dictionaries: options.Dictionaries = None,
    kind: Annotated[
        str | None,
        Option(
            "-f",
            "--format",
            metavar="FORMAT",
            help="Convert to txt, json, hocr, alto, page or tsv.",
            autocompletion=lambda: options.TEXT_FORMATS,
        ),
    ] = None,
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
        Path | None, Option("--decisions", metavar="FILE", help="Apply decisions from the review page.")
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
    encoding: options.Encoding = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    state: options.State = None,
) -> None:
    """Correct existing OCR files: text, hOCR, ALTO, PAGE, TSV or cjkpost's JSON."""
    from dictionaries.user.files import load_dictionaries
    from postproc.batch.jobs.correct import CorrectJob
    from postproc.formats import changes as change_list
    from postproc.formats import registry
    from postproc.pipeline.from_text import MIN_CONFIDENCE
    from postproc.review.decisions import read_decisions
    from postproc.text.paragraphs import check_reflow
    from postproc.text.tidying import Tidying

    profile = parse_language(lang).profile
    piped = not files or files == [Path("-")]
    destination = Destination.parse(None if dry_run else output, files or ())
    found = {} if piped else batch_files(files or (), registry.TEXT_SUFFIXES, destination, state)
    if len(found) > 1 and (image or decisions or destination.file):
        raise UsageError("--image, --decisions and -o FILE go with one input; for several, use -o DIR/")
    if in_place and (piped or output or kind):
        raise UsageError("--in-place takes files, and neither -o nor -f")
    if reflow and (in_place or dry_run):
        raise UsageError("--reflow writes a new text, so it goes with neither --in-place nor --dry-run")
    # Without -f or a telling name, each file keeps its own format, which is not known before it is read.
    asked_format = kind or registry.format_for(destination.file.name if destination.file else "", "txt")
    if reflow:
        check_reflow(kind := asked_format)
    if piped and (destination.folder or (not files and sys.stdin.isatty())):
        raise UsageError("give files to correct, or pipe text in; standard input goes to -o FILE, not a folder")
    registry.check_format(asked_format, registry.TEXT_FORMATS)
    if in_place and not dry_run:
        # A link and its target are one file, which must be corrected once.
        items = [Item((path,), path) for path in {path.resolve(): path for path in found}.values()]
    else:
        items = plan(found, destination, lambda path: registry.SUFFIXES[kind] if kind else path.suffix)
    outputs = [destination.file] if piped else [item.output for item in items if not in_place]
    refuse_overwriting(
        [*outputs, changes], [*found, image, decisions, *(dictionaries or ())], "choose another, or use --in-place"
    )
    if changes and changes.resolve() in (path.resolve() for path in outputs if path):
        raise UsageError(f"{changes}: the list of changes and the output cannot be one file")
    job = CorrectJob(
        profile=profile,
        dictionary=load_dictionaries(dictionaries or (), profile, encoding),
        min_confidence=MIN_CONFIDENCE if min_confidence is None else min_confidence,
        format=kind,
        output_name=destination.file.name if destination.file else "",
        encoding=encoding,
        image=image and image.absolute(),
        decisions=read_decisions(decisions) if decisions else None,
        dry_run=dry_run,
        lists_changes=changes is not None,
        in_place=in_place,
        tidying=Tidying(spaces, widen_kana),
        reflow=reflow,
    )
    change_rows: list[change_list.Row] = []

    def report(item: Item, summary: str) -> None:
        about = json.loads(summary)
        change_rows.extend(about["changes"])
        if lang is None:
            announce_language(item.inputs[0], about["lang"])
        if about["diff"]:
            print_diff(str(item.inputs[0]), about["diff"])

    failures = []
    if piped:
        result = job.process(_piped_text(), "-", STANDARD_INPUT)
        report(Item((Path(STANDARD_INPUT),), None), job.write(destination.file, result).summary)
    else:
        failures = Run(jobs, scheduler, state, destination)(job, items, report, inline_if_one=True)
    if changes:
        encode = change_list.as_csv if changes.suffix.lower() == ".csv" else change_list.as_json_lines
        write_bytes(changes, encode(change_rows))
    conclude(failures)


def _piped_text() -> bytes:
    data = sys.stdin.buffer.read(MAX_TEXT_FILE_BYTES + 1)
    if len(data) > MAX_TEXT_FILE_BYTES:
        raise InputError(f"{STANDARD_INPUT}: over the limit of {MAX_TEXT_FILE_BYTES:,} bytes")
    return data
