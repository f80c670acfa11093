"""The `cjkpost` command."""

from __future__ import annotations

import io
import os
import signal
import sys
from typing import Annotated

import typer

from dictionaries.base.errors import CjkpostError
from postproc.batch.process import limit_threads, skip_pandas
from postproc.commands import compare, correct, dictionary, doctor, evaluate, index, keywords, ocr, review, spot
from postproc.commands.console import warn
from postproc.version import SOFTWARE

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    ocr.ocr,
    correct.correct,
    spot.spot,
    index.index,
    keywords.keywords,
    compare.compare,
    review.review,
    doctor.doctor,
):
    app.command()(command)
app.command("eval")(evaluate.evaluate)
app.add_typer(dictionary.app, name="dict")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(SOFTWARE)
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Better Tesseract OCR for Chinese, Japanese and Korean."""


def main() -> None:
    limit_threads()
    skip_pandas()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        try:
            app(prog_name="cjkpost")
        finally:
            sys.stdout.flush()
    except CjkpostError as error:
        warn(f"error: {error}")
        sys.exit(error.exit_code)
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            warn(f"error: {error.filename or 'the output'}: {error.strerror or error}")
        # Python would try again to flush what could not be written.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
