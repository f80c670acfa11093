"""The commands of `cjkpost`, gathered."""

from __future__ import annotations

from collections.abc import Callable
from typing import Annotated

import typer

from postproc.commands import compare, correct, dictionary, doctor, evaluate, index, keywords, ocr, review, spot
from postproc.commands.common import Quiet, Verbose, set_verbosity, with_common_options
from postproc.commands.examples import epilog
from postproc.commands.repeated_options import StrictCommand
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
for registered in (*app.registered_commands, *dictionary.app.registered_commands):
    registered.cls = StrictCommand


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
