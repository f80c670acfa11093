"""Reads synthetic pages, and keeps Tesseract's part: `python -m training.collect_readings PAGES`."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import cv2
import msgspec
from rapidfuzz.distance import Levenshtein

from dictionaries.language.profiles import PROFILES, LanguageChoice, Profile
from dictionaries.language.scripts import compose
from dictionaries.user.terms import searchable
from postproc.document import Character
from postproc.pipeline.from_image import Settings, first_readings
from spotter.images.pages import PageImage
from spotter.reader.page import GlyphPage, read_page
from training.paths import WORK
from training.synthesis.pages import draw_page, published_page

_FIRST_SEED = 10_000
"""Clear of the pages that the confusions are counted on."""
_LINES = 12
_MOST_ERRORS = 0.25
"""A page that reads worse is out of order or illegible, and its truth cannot be aligned."""
_KINDS = ("published", "varied", "prose", "figures", "published")
_FAST_EVERY = 4


class ReadPage(NamedTuple):
    profile: Profile
    image: PageImage
    glyph_page: GlyphPage
    readings: list[list[Character]]
    truth: str
    has_true_spaces: bool
    """A PDF's text layer often has none, or too many."""


def read_pages(count: int) -> Iterator[ReadPage]:
    """Yield so many pages of each language, some in the fast mode, without the hopeless ones."""
    cv2.setNumThreads(1)
    (WORK / "readings").mkdir(exist_ok=True)
    for seed, profile in product(range(_FIRST_SEED, _FIRST_SEED + count), PROFILES.values()):
        lang, kind = profile.name, _KINDS[seed % len(_KINDS)]
        page = published_page(lang, seed, _LINES) if kind == "published" else draw_page(lang, seed, _LINES, kind)
        image, settings = PageImage(page.grey), Settings(LanguageChoice(profile), fast=seed % _FAST_EVERY == 0)
        glyph_page, truth = read_page(image, settings.language), compose("\n".join(page.lines))
        glyph_text = "".join(line.text for line in glyph_page.lines)
        if Levenshtein.normalized_distance(glyph_text, searchable(truth)) > _MOST_ERRORS:
            print(f"{lang} {seed}: illegible, or out of order", flush=True)
            continue
        if not (path := WORK / "readings" / f"{lang}-{seed}.json").exists():
            path.write_bytes(msgspec.json.encode(first_readings(glyph_page, settings)))
        readings = msgspec.json.decode(path.read_bytes(), type=list[list[Character]])
        yield ReadPage(profile, image, glyph_page, readings, truth, kind != "published")


if __name__ == "__main__":
    print(sum(1 for _ in read_pages(int(sys.argv[1]))), "pages")
