"""Options that several commands share."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from dictionaries.language.profiles import PROFILES, Profile, parse_language

if TYPE_CHECKING:
    from postproc.pipeline.from_image import Settings

TIMEOUT_S = 300.0
"""Many times what a dense page takes."""
_FORMATS = ["txt", "md", "pdf", "xlsx", "csv", "json", "hocr", "alto", "page", "tsv"]
"""For completion, which must not wait for the formats to load."""

Inputs = Annotated[
    list[Path],
    Argument(metavar="INPUT...", help="Read these images, PDFs or folders; - is standard input.", show_default=False),
]
Lang = Annotated[
    str | None,
    Option(
        "-l",
        "--lang",
        metavar="LANG",
        help="Name the language: chi_sim, chi_tra, jpn or kor, or a tag such as zh, zh-TW, ja or ko. "
        "Join several with +, and add _vert to force vertical text. If left out, it is detected.",
        autocompletion=lambda: [*PROFILES, *(f"{name}_vert" for name in PROFILES), "ja", "ko", "zh", "zh-CN", "zh-TW"],
    ),
]
Dictionaries = Annotated[
    list[Path] | None,
    Option("--dict", metavar="FILE", help="Use this dictionary of terms and replacements. You may repeat this option."),
]
Encoding = Annotated[
    str | None,
    Option("--encoding", metavar="NAME", help="Read text files in this encoding, where it cannot be detected."),
]
Output = Annotated[
    str | None,
    Option(
        "-o",
        "--output",
        metavar="OUT",
        help="Write to this file, or into this folder if it ends in /. The default is standard output.",
    ),
]
Kinds = Annotated[
    list[str] | None,
    Option(
        "-f",
        "--format",
        metavar="FORMAT",
        help=f"Write {', '.join(_FORMATS[:-1])} or {_FORMATS[-1]}, or several, as in txt,md,pdf. "
        "The default follows the output's name.",
        autocompletion=lambda: _FORMATS,
    ),
]
Jobs = Annotated[
    int | None,
    Option("-j", "--jobs", min=1, metavar="N", help="Run this many workers. The default is one for each core."),
]
Scheduler = Annotated[
    str | None, Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
]
State = Annotated[
    Path | None, Option("--state", metavar="DIR", help="Keep the state for resuming here instead of beside the output.")
]
Keywords = Annotated[
    list[str] | None,
    Option("-k", "--keyword", metavar="WORD", help="Search for this word. You may repeat this option."),
]
KeywordFiles = Annotated[
    list[Path] | None,
    Option(
        "--keywords", metavar="FILE", help="Search for the words in this file, which may be any form of dictionary."
    ),
]
Fonts = Annotated[
    list[str] | None,
    Option("--font", metavar="FILE", help="Also draw the keywords in this typeface, given as FILE or FILE#INDEX."),
]
Timeout = Annotated[
    float, Option("--timeout", min=0, metavar="SECONDS", help="Give up on a page after this long; 0 means never.")
]
InvalidateSignatures = Annotated[
    bool,
    Option("--invalidate-signatures", help="Write a PDF from a signed one, although the signature becomes invalid."),
]
Reflow = Annotated[
    bool, Option("--reflow", help="In plain text, write one line for each paragraph, also across pages.")
]
KeepMargins = Annotated[
    bool, Option("--keep-margins", help="Keep running heads and page numbers in Markdown and in reflowed text.")
]
Json = Annotated[bool, Option("--json", help="Print the figures as JSON.")]


def reading_settings(
    lang: str | None,
    dictionaries: list[Path] | None,
    encoding: str | None = None,
    timeout_s: float = TIMEOUT_S,
) -> Settings:
    from dictionaries.user.files import load_dictionaries
    from postproc.pipeline.from_image import Settings
    from postproc.tesseract.runner import TesseractOptions

    language = parse_language(lang)
    dictionary = load_dictionaries(dictionaries or (), language.profile, encoding)
    return Settings(language, dictionary, tesseract=TesseractOptions(timeout_s))


def all_keywords(
    words: list[str] | None, files: list[Path] | None, profile: Profile | None, encoding: str | None
) -> tuple[str, ...]:
    """Return the words of -k, then those of --keywords: each file's terms, and the right sides of its replacements."""
    found = list(words or ())
    if files:
        from dictionaries.user.files import load_dictionaries

        dictionary = load_dictionaries(files, profile, encoding)
        found += [*(entry.term for entry in dictionary.entries), *dictionary.replacements.values()]
    return tuple(found)
