"""`cjkpost dict`."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from dictionaries.errors import InputError, UsageError
from dictionaries.language.profiles import parse_language
from postproc.batch.job import sink
from postproc.batch.plan import find_files, refuse_overwriting
from postproc.commands import options
from postproc.commands.batches import conclude
from postproc.commands.common import with_common_options
from postproc.commands.console import log
from postproc.commands.examples import epilog

if TYPE_CHECKING:
    from dictionaries.user.terms import UserDictionary

SUMMARY = "Check, compile, build and learn dictionaries."
app = typer.Typer(no_args_is_help=True, help=SUMMARY, epilog=epilog("dict"), rich_markup_mode=None)

Files = Annotated[list[Path], Argument(metavar="FILE...", help="Read these files.", show_default=False)]
Compiled = Annotated[
    Path,
    Option("-o", "--output", metavar="FILE", help="Write the compiled dictionary to this file.", show_default=False),
]


def _describe(dictionary: UserDictionary) -> str:
    parts = {"terms": dictionary.entries, "replacements": dictionary.replacements, "confusions": dictionary.confusions}
    return ", ".join(f"{len(rows)} {name}" for name, rows in parts.items())


def _save(dictionary: UserDictionary, output: Path) -> None:
    from dictionaries.user import compiled

    with sink(output) as file:
        file.write(compiled.dumps(dictionary))
    log.info("%s: %s", output, _describe(dictionary))


def check(
    files: Files,
    lang: options.Lang = None,
    encoding: options.Encoding = None,
    listing: Annotated[bool, Option("--list", help="Print the entries as they were read.")] = False,
) -> None:
    """Read dictionaries, and report what they hold and what looks unintended."""
    from dictionaries.user.files import as_text, read_dictionary

    failures = []
    for path in files:
        try:
            dictionary, notes = read_dictionary(path, parse_language(lang).profile, encoding)
        except InputError as error:
            failures.append(str(error))
            continue
        for note in notes:
            log.warning("%s, %s", path, note)
        print(as_text(dictionary) if listing else f"{path}: {_describe(dictionary)}\n", end="")
    conclude(failures)


def compile_(files: Files, output: Compiled, lang: options.Lang = None, encoding: options.Encoding = None) -> None:
    """Merge dictionaries into one file that loads quickly."""
    from dictionaries.user.files import load_dictionaries

    refuse_overwriting([output], files)
    _save(load_dictionaries(files, parse_language(lang).profile, encoding), output)


def build(
    files: Files,
    output: Annotated[
        Path | None, Option("-o", "--output", metavar="FILE", help="Write a table to edit, or a compiled .cjkdict.")
    ] = None,
    lang: options.Lang = None,
    min_count: Annotated[
        int, Option("--min-count", min=1, metavar="N", help="Keep the terms that occur at least this often.")
    ] = 2,
    encoding: options.Encoding = None,
) -> None:
    """Collect terms from your own clean texts, given as files or folders."""
    from dictionaries.language.detection import detect_language
    from dictionaries.user import compiled
    from dictionaries.user.files import as_text
    from dictionaries.user.learning import terms_from_texts
    from postproc.formats.registry import TEXT_SUFFIXES, read_source

    profile = parse_language(lang).profile
    found = find_files(files, TEXT_SUFFIXES)
    refuse_overwriting([output], found)
    texts = [read_source(path, profile, encoding).document.text for path in found]
    if (profile := profile or detect_language("".join(texts))) is None:
        raise InputError(f"{files[0]}: there is no text to collect terms from")
    dictionary = terms_from_texts(texts, profile, min_count)
    if output and output.suffix == compiled.SUFFIX:
        _save(dictionary, output)
        return
    separator = "," if output and output.suffix.lower() == ".csv" else "\t"
    with sink(output) as file:
        file.write(as_text(dictionary, separator).encode())


def learn(
    output: Compiled,
    files: Annotated[
        list[Path] | None, Argument(metavar="[OCR TRUTH]...", help="Learn from pairs of an OCR file and its true text.")
    ] = None,
    decisions: Annotated[
        list[Path] | None,
        Option(
            "--decisions",
            metavar="FILE",
            help="Learn from these decisions of the review page. You may repeat this option.",
        ),
    ] = None,
    lang: options.Lang = None,
    encoding: options.Encoding = None,
) -> None:
    """Learn your OCR's confusions from corrected texts, or from review decisions."""
    from dictionaries.user.learning import confusions_from_pairs
    from dictionaries.user.terms import UserDictionary
    from postproc.formats.registry import read_source
    from postproc.review import decisions as reviews

    files, decisions = files or [], decisions or []
    if len(files) % 2 or not (files or decisions):
        raise UsageError("give pairs of an OCR file and its true text, or --decisions")
    refuse_overwriting([output], [*files, *decisions])
    texts = [read_source(path, parse_language(lang).profile, encoding).document.text for path in files]
    ocr_texts, true_texts = texts[::2], texts[1::2]
    from_pairs = confusions_from_pairs(zip(ocr_texts, true_texts, strict=True))
    from_reviews = reviews.learn(map(reviews.read_decisions, decisions))
    _save(UserDictionary.merge([from_reviews, from_pairs]), output)


_COMMANDS: dict[str, Callable[..., None]] = {"check": check, "compile": compile_, "build": build, "learn": learn}
for name, command in _COMMANDS.items():
    register = app.command(name, short_help=command.__doc__, epilog=epilog(f"dict {name}"))
    register(with_common_options(command))
