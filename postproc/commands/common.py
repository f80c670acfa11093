"""Options that change how a command runs and not what it does, so that no command needs to know of them."""

from __future__ import annotations

import inspect
import logging
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from dictionaries.errors import InputError, UsageError
from dictionaries.files import read_bytes
from postproc.commands.console import log
from spotter.images.passwords import using_password

Quiet = Annotated[
    bool, Option("-q", "--quiet", help="Print only results, errors and warnings, such as of text that was lost.")
]
Verbose = Annotated[bool, Option("-v", "--verbose", help="Also report each page and each file that is written.")]
PasswordFile = Annotated[
    Path | None,
    Option("--password-file", metavar="FILE", help="Open locked PDFs with the password on this file's first line."),
]
_MOST_PASSWORD_FILE_BYTES = 65_536


def set_verbosity(quiet: bool, verbose: bool) -> None:
    if quiet and verbose:
        raise UsageError("give --quiet or --verbose, not both")
    if quiet or verbose:
        log.setLevel(logging.WARNING if quiet else logging.DEBUG)


def with_common_options(command: Callable[..., None], opens_pdfs: bool = False) -> Callable[..., None]:
    """Return the command with --quiet and --verbose, and with --password-file if it opens PDFs."""

    @wraps(command)
    def run(quiet: bool, verbose: bool, password_file: Path | None = None, **arguments: Any) -> None:
        set_verbosity(quiet, verbose)
        if password_file and password_file.is_file():
            _refuse_as_output(password_file, arguments)
        with using_password(_read_password(password_file) if password_file else None):
            command(**arguments)

    def option(name: str, annotation: object, default: object) -> inspect.Parameter:
        return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)

    common = [option("quiet", Quiet, False), option("verbose", Verbose, False)]
    if opens_pdfs:
        common.insert(0, option("password_file", PasswordFile, None))
    # Typer reads a command's options from its signature and its annotations.
    parameters = [*inspect.signature(command, eval_str=True).parameters.values(), *common]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def _refuse_as_output(password_file: Path, arguments: dict[str, Any]) -> None:
    from postproc.batch.plan import refuse_overwriting

    outputs = [Path(arguments[name]) for name in ("output", "changes", "overlay") if arguments.get(name)]
    refuse_overwriting(outputs, [password_file])


def _read_password(path: Path) -> str:
    from dictionaries.language.decoding import decode

    data = read_bytes(path, _MOST_PASSWORD_FILE_BYTES, _MOST_PASSWORD_FILE_BYTES)
    try:
        text = decode(data, str(path))
    except InputError:  # Its message may quote the text.
        raise InputError(f"{path}: the password cannot be read: save the file as UTF-8") from None
    # Spaces may be part of a password, so only the line's end is dropped.
    if not (password := text.replace("\r", "\n").partition("\n")[0]):
        raise InputError(f"{path}: the first line holds no password")
    return password
