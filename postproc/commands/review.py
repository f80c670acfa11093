"""`cjkpost review`."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Context, Option

from postproc.batch.job import sink
from postproc.batch.plan import PIPED_FILE, Destination, refuse_overwriting, shown_name
from postproc.commands import options
from postproc.commands.console import log
from postproc.commands.inputs import with_standard_input


def review(
    context: Context,
    source: Annotated[
        Path,
        Argument(
            metavar="INPUT",
            help="Review this OCR file, image or PDF; - is an image on standard input.",
            show_default=False,
        ),
    ],
    image: Annotated[
        Path | None, Option("--image", metavar="IMAGE", help="Show this scan, if the result does not lead to it.")
    ] = None,
    output: options.Output = None,
    lang: options.Lang = None,
    dictionaries: options.Dictionaries = None,
    doubt_below: Annotated[
        float, Option("--doubt-below", min=0, max=1, metavar="P", help="Mark characters less sure than this.")
    ] = 0.9,
) -> None:
    """Write one HTML page for checking changes and doubtful characters against the scan."""
    from postproc.review.page import document_and_scan, review_page
    from spotter.images.pages import load_pages

    destination = Destination.parse(output)
    path = destination.folder / f"{source.stem}.html" if destination.folder else destination.file
    (source,) = with_standard_input([source], context)
    document, scan = document_and_scan(source, image, options.reading_settings(lang, dictionaries))
    if source.name == PIPED_FILE:
        document = replace(document, source=shown_name(source))
    refuse_overwriting([path], [source, scan, *(dictionaries or ())])
    if scan is None:
        log.warning("%s: its scan was not found, so the page shows the text only; give --image", source)
    page = review_page(document, load_pages(scan) if scan else (), doubt_below)
    with sink(path) as file:
        file.write(page.encode())
