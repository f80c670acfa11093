"""Checks that all which cjkpost needs is installed."""

from __future__ import annotations

from collections.abc import Iterator
from importlib import metadata
from typing import NamedTuple

from dictionaries.errors import MissingDependencyError
from dictionaries.language.confusions import confusion_table
from dictionaries.language.lexicon import lexicon
from dictionaries.language.profiles import Profile
from postproc.tesseract.installation import installation, models_needed_by
from postproc.tesseract.traineddata import recoder
from spotter.fonts import INSTALL_HINT, KAI_HINT, kai_font, system_fonts
from spotter.glyphs.alphabet import alphabet

_EXTRAS = {"ocrmypdf": "ocrmypdf", "dask": "distributed", "heic": "pillow-heif"}
"""The package that each extra brings."""


class Check(NamedTuple):
    status: str
    """`ok`, `missing`, or `optional` for what is absent but not always needed."""
    subject: str
    detail: str


def checks(profiles: list[Profile]) -> Iterator[Check]:
    yield from _tesseract([profile.name + direction for profile in profiles for direction in ("", "_vert")])
    for profile in profiles:
        yield _models(profile)
        yield _font(profile)
    if any(profile.name.startswith("chi") for profile in profiles):
        font = kai_font()
        yield Check("ok", "Kai font", font) if font else Check("optional", "Kai font", f"none found, so {KAI_HINT}")
    yield from _extras()


def _models(profile: Profile) -> Check:
    """Load the language's shipped data, which fails if a file is absent or cut short."""
    subject = f"models for {profile.name}"
    try:
        lexicon(profile)
        confusion_table(profile)
        return Check("ok", subject, f"{len(alphabet(profile).texts):,} glyph classes")
    except (OSError, ValueError, RuntimeError) as error:
        return Check("missing", subject, f"{error}. Install cjkpost again.")


def _font(profile: Profile) -> Check:
    subject = f"font for {profile.name}"
    if fonts := system_fonts(profile):
        return Check("ok", subject, fonts[0])
    return Check("optional", subject, f"none found; the confusion, whd and hmm methods need one: {INSTALL_HINT}")


def _extras() -> Iterator[Check]:
    for extra, package in _EXTRAS.items():
        try:
            yield Check("ok", f"extra {extra}", metadata.version(package))
        except metadata.PackageNotFoundError:
            yield Check("optional", f"extra {extra}", f'not installed; in a checkout: pip install ".[{extra}]"')


def _tesseract(models: list[str]) -> Iterator[Check]:
    try:
        found = installation(" ".join(models))
    except MissingDependencyError as error:
        yield Check("missing", "Tesseract", str(error))
        return
    yield Check("ok", "Tesseract", f"{found.version}, languages in {found.tessdata}")
    for model in models:
        if model not in found.languages:
            yield Check("missing", f"language {model}", found.remedy(model))
        elif absent := [needed for needed in models_needed_by(model) if needed not in found.languages]:
            yield Check("missing", f"language {model}", f"it needs {absent[0]}. {found.remedy(absent[0])}")
        else:
            symbols = len(recoder(found.require(model)).codes)
            detail = f"{symbols:,} symbols" if symbols else "no recoder, so its candidates are poorer"
            yield Check("ok", f"language {model}", detail)
