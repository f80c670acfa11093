"""`cjkpost index`."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from dictionaries.errors import UsageError
from dictionaries.language.profiles import parse_language
from postproc.batch.plan import Destination, Item, find_files, refuse_overwriting
from postproc.commands import options
from postproc.commands.batches import Run, conclude
from postproc.commands.console import log


def index(
    output: Annotated[
        Path,
        Option("-o", "--output", "--index", metavar="FILE", help="Make or add to this index.", show_default=False),
    ],
    inputs: Annotated[
        list[Path] | None, Argument(metavar="INPUT...", help="Add these images, PDFs or folders.", show_default=False)
    ] = None,
    lang: options.Lang = None,
    prune: Annotated[
        bool, Option("--prune", help="Remove the files that have changed or gone since they were indexed.")
    ] = False,
    jobs: options.Jobs = None,
    timeout: options.Timeout = 0,
    scheduler: options.Scheduler = None,
    state: options.State = None,
) -> None:
    """Index pages once, for `spot --index`.

    New and changed files are added, and the others are not read again.
    """
    from postproc.batch.jobs.spot import IndexJob
    from spotter.digests import file_digest
    from spotter.images.pages import SUFFIXES
    from spotter.index.store import open_index, stamp

    if not inputs and not (prune and output.is_file()):
        raise UsageError("give images, PDFs or folders to index, or --prune with an index that exists")
    if Path("-") in (inputs or ()):
        raise UsageError("an index points to files, so it cannot take standard input")
    language, files = parse_language(lang), find_files(inputs or (), SUFFIXES)
    refuse_overwriting([output], files)
    with open_index(output, create=True) as opened:
        if prune:
            removed = opened.prune()
            for name in removed:
                log.debug("%s: removed from the index", name)
            log.info("%s: files removed: %d", output, len(removed))
        # An unreadable file goes into the batch too, which reports it among the failures.
        readable = {path for path in files if os.path.isfile(path) and os.access(path, os.R_OK)}
        known = {path for path in readable if opened.has(os.path.abspath(path), stamp(file_digest(path), language))}
    if not files:
        return
    added: list[Item] = []
    run = Run(jobs, scheduler, state, Destination(file=output), timeout)
    items = [Item((path,), None) for path in files if path not in known]
    failures = run(IndexJob(output, language), items, lambda item, _: added.append(item), inline_if_one=True)
    log.info("%s: files added: %d; indexed already: %d", output, len(added), len(known))
    conclude(failures)
