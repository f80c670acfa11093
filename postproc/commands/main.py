"""The `cjkpost` command."""

from __future__ import annotations

import io
import os
import signal
import sys
from collections.abc import Callable, Sequence
from typing import Annotated

import typer

from dictionaries.errors import CjkpostError
from postproc.batch.process import collect_garbage_rarely, limit_threads, skip_pandas
from postproc.commands import compare, correct, dictionary, doctor, evaluate, index, keywords, ocr, review, spot
from postproc.commands.common import Quiet, Verbose, set_verbosity, with_common_options
from postproc.commands.console import log, show_messages
from postproc.commands.examples import epilog
from postproc.version import SOFTWARE

app = typer.Typer(
    epilog="Run `cjkpost COMMAND --help` for a command's options and examples.",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
_COMMANDS: dict[str, Callable[..., None]] = {
    "ocr": ocr.ocr,
    "correct": correct.correct,
    "spot": spot.spot,
    "index": index.index,
    "keywords": keywords.keywords,
    "compare": compare.compare,
    "review": review.review,
    "doctor": doctor.doctor,
    "eval": evaluate.evaluate,
}
for name, command in _COMMANDS.items():
    # Left to itself, the list of commands cuts each sentence off at the screen's edge.
    summary = (command.__doc__ or "").partition("\n")[0]
    register = app.command(name, short_help=summary, epilog=epilog(name))
    register(with_common_options(command, opens_pdfs=name != "doctor"))
app.add_typer(dictionary.app, name="dict", short_help=dictionary.SUMMARY)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(SOFTWARE)
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
    quiet: Quiet = False,
    verbose: Verbose = False,
) -> None:
    """Better Tesseract OCR for Chinese, Japanese and Korean."""
    set_verbosity(quiet, verbose)


def main() -> None:
    """Set this process up as cjkpost's own, and run the command line."""
    limit_threads()
    skip_pandas()
    collect_garbage_rarely()
    show_messages()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # `kill` stops a batch as tidily as Ctrl-C does.
    execute()


def execute(arguments: Sequence[str] | None = None) -> None:
    """Run a command, by default this process's own, and exit. An error that a user can act on becomes a message."""
    try:
        try:
            app(arguments, prog_name="cjkpost")
        finally:
            sys.stdout.flush()
    except CjkpostError as error:
        log.error("%s", error)
        sys.exit(error.exit_code)
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            log.error("%s: %s", error.filename or "the output", error.strerror or error)
        # Python would try again to flush what could not be written.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
