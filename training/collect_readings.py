"""Reads synthetic pages, and keeps Tesseract's part: `python -m training.collect_readings PAGES`."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator
from dataclasses import astuple
from typing import NamedTuple

import cv2

from dictionaries.language.profiles import PROFILES, LanguageChoice
from postproc.document import Candidate, Character
from postproc.pipeline.from_image import Settings, first_readings
from spotter.glyphs.page import CellPage, read_page
from spotter.images.pages import PageImage
from training.paths import WORK
from training.synthesis.pages import draw_page

_FIRST_SEED = 10_000


class ReadPage(NamedTuple):
    image: PageImage
    cells: CellPage
    readings: list[list[Character]]
    truth: str


def read_pages(count: int) -> Iterator[ReadPage]:
    """Yield so many pages of each language, without those whose lines were not all found."""
    cv2.setNumThreads(1)
    (WORK / "readings").mkdir(exist_ok=True)
    for seed in range(_FIRST_SEED, _FIRST_SEED + count):
        for lang, profile in PROFILES.items():
            page, settings = draw_page(lang, seed), Settings(LanguageChoice(profile))
            cells, path = read_page(page, settings.language), WORK / "readings" / f"{lang}-{seed}.json"
            if len(cells.lines) != len(page.lines) or any(line.strip.vertical != page.vertical for line in cells.lines):
                print(f"{lang} {seed}: {len(cells.lines)} lines found of {len(page.lines)}", flush=True)
                continue
            if not path.exists():
                path.write_text(
                    json.dumps([[astuple(char) for char in line] for line in first_readings(cells, settings)])
                )
            readings = [
                [
                    Character(text, None, confidence, tuple(Candidate(*own) for own in options))
                    for text, _, confidence, options in line
                ]
                for line in json.loads(path.read_text())
            ]
            yield ReadPage(PageImage(page.grey), cells, readings, "\n".join(page.lines))


if __name__ == "__main__":
    print(sum(1 for _ in read_pages(int(sys.argv[1]))), "pages")
