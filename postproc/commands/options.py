"""Options that several commands share."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from dictionaries.language.profiles import Profile, parse_language

if TYPE_CHECKING:
    from postproc.pipeline.from_image import Settings

TIMEOUT_S = 300.0

Inputs = Annotated[list[Path], Argument(metavar="INPUT...", help="Images, PDFs or folders.", show_default=False)]
Lang = Annotated[
    str | None,
    Option(
        "-l",
        "--lang",
        metavar="LANG",
        help="chi_sim, chi_tra, jpn or kor; _vert forces vertical. Detected if left out.",
    ),
]
Dictionaries = Annotated[list[Path] | None, Option("--dict", metavar="FILE", help="A dictionary. Repeatable.")]
Encoding = Annotated[
    str | None, Option("--encoding", metavar="NAME", help="The encoding of text files, where it cannot be told.")
]
Output = Annotated[str | None, Option("-o", "--output", metavar="OUT", help="A file, or a folder ending in /.")]
Jobs = Annotated[int | None, Option("-j", "--jobs", min=1, metavar="N", help="Workers. One for each core if left out.")]
Scheduler = Annotated[
    str | None, Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
]
State = Annotated[
    Path | None, Option("--state", metavar="DIR", help="Keep the state for resuming here instead of beside the output.")
]
Keywords = Annotated[list[str] | None, Option("-k", "--keyword", metavar="WORD", help="A keyword. Repeatable.")]
KeywordFiles = Annotated[
    list[Path] | None, Option("--keywords", metavar="FILE", help="Keywords, in any form of dictionary.")
]
Fonts = Annotated[
    list[str] | None, Option("--font", metavar="FILE", help="One more typeface for templates, as FILE or FILE#INDEX.")
]
Json = Annotated[bool, Option("--json", help="Print JSON.")]


def reading_settings(
    lang: str | None,
    dictionaries: list[Path] | None,
    encoding: str | None = None,
    top_n: int = 10,
    timeout_s: float = TIMEOUT_S,
) -> Settings:
    from dictionaries.user.files import load_dictionaries
    from postproc.pipeline.from_image import Settings
    from postproc.tesseract.runner import TesseractOptions

    language = parse_language(lang)
    return Settings(
        language, load_dictionaries(dictionaries or (), language.profile, encoding), top_n, TesseractOptions(timeout_s)
    )


def all_keywords(
    words: list[str] | None, files: list[Path] | None, profile: Profile | None, encoding: str | None
) -> tuple[str, ...]:
    found = list(words or ())
    if files:
        from dictionaries.user.files import load_dictionaries

        dictionary = load_dictionaries(files, profile, encoding)
        found += [*(entry.term for entry in dictionary.entries), *dictionary.replacements.values()]
    return tuple(found)
