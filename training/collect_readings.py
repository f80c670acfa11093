"""Reads synthetic pages, and keeps Tesseract's part: `python -m training.collect_readings PAGES`."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator
from dataclasses import astuple
from typing import NamedTuple

import cv2
from rapidfuzz.distance import Levenshtein

from dictionaries.language.profiles import PROFILES, LanguageChoice
from dictionaries.language.scripts import compose
from dictionaries.user.terms import searchable
from postproc.document import Candidate, Character
from postproc.pipeline.from_image import Settings, first_readings
from spotter.glyphs.page import CellPage, read_page
from spotter.images.pages import PageImage
from training.paths import WORK
from training.synthesis.pages import draw_page, published_page

_FIRST_SEED = 10_000
_LINES = 12
_MOST_ERRORS = 0.25


class ReadPage(NamedTuple):
    image: PageImage
    cells: CellPage
    readings: list[list[Character]]
    truth: str
    has_true_spaces: bool
    """A PDF's text layer often has none, or too many."""


def read_pages(count: int) -> Iterator[ReadPage]:
    """Yield so many pages of each language, some in the fast mode, without the hopeless ones."""
    cv2.setNumThreads(1)
    (WORK / "readings").mkdir(exist_ok=True)
    for seed in range(_FIRST_SEED, _FIRST_SEED + count):
        for lang, profile in PROFILES.items():
            page = published_page(lang, seed, _LINES) if seed % 3 == 0 else draw_page(lang, seed, _LINES, seed % 3 == 1)
            image, settings = PageImage(page.grey), Settings(LanguageChoice(profile), fast=seed % 4 == 0)
            cells, path = read_page(image, settings.language), WORK / "readings" / f"{lang}-{seed}.json"
            truth, glyph_text = compose("\n".join(page.lines)), "".join(line.text for line in cells.lines)
            if Levenshtein.normalized_distance(glyph_text, searchable(truth)) > _MOST_ERRORS:
                print(f"{lang} {seed}: illegible, or out of order", flush=True)
                continue
            if not path.exists():
                path.write_text(
                    json.dumps([[astuple(char) for char in line] for line in first_readings(cells, settings)])
                )
            readings = [
                [
                    Character(text, None, confidence, tuple(Candidate(*option) for option in options))
                    for text, _, confidence, options in line
                ]
                for line in json.loads(path.read_text())
            ]
            yield ReadPage(image, cells, readings, truth, seed % 3 != 0)


if __name__ == "__main__":
    print(sum(1 for _ in read_pages(int(sys.argv[1]))), "pages")
