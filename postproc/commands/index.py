"""`cjkpost index`."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Annotated

from typer import Option

from dictionaries.language.profiles import parse_language
from postproc.batch.plan import Destination, Item, find_files, refuse_overwriting
from postproc.commands import options
from postproc.commands.batches import Run, conclude
from postproc.commands.console import warn


def index(
    inputs: options.Inputs,
    output: Annotated[
        Path,
        Option("-o", "--output", "--index", metavar="FILE", help="The index to make or add to.", show_default=False),
    ],
    lang: options.Lang = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    state: options.State = None,
) -> None:
    """Index pages once, for `spot --index`. New and changed files are added; the others are not read again."""
    from postproc.batch.jobs.spot import IndexJob
    from spotter.images.pages import SUFFIXES
    from spotter.index.store import open_index

    job, files = IndexJob(output, parse_language(lang)), find_files(inputs, SUFFIXES)
    refuse_overwriting([output], files)
    with open_index(output, create=True) as opened:
        new = [
            path
            for path in files
            if not (
                os.path.isfile(path) and os.access(path, os.R_OK) and opened.has(os.path.abspath(path), job.stamp(path))
            )
        ]
    added: list[Item] = []
    run = Run(jobs, scheduler, state, Destination(file=output))
    failures = run(job, [Item((path,), None) for path in new], lambda item, _: added.append(item), inline_if_one=True)
    warn(f"{output}: files added: {len(added)}; indexed already: {len(files) - len(new)}")
    conclude(failures)
