"""`cjkpost doctor`."""

from __future__ import annotations

import typer

from dictionaries.errors import MissingDependencyError
from postproc.commands import options


def doctor(lang: options.Lang = None) -> None:
    """Check Tesseract, its languages, the models, fonts and extras, and say how to mend what is missing."""
    from dictionaries.language.profiles import PROFILES, parse_language
    from postproc.health import checks

    results = list(checks(list(parse_language(lang).profiles or PROFILES.values())))
    for check in results:
        print(f"{check.status:<8} {check.subject}: {check.detail}")
    if any(check.status == "missing" for check in results):
        raise typer.Exit(MissingDependencyError.exit_code)
