"""Runs plain Tesseract on synthetic pages, to learn its errors: `python -m training.collect_errors PAGES`."""

from __future__ import annotations

import json
import os
import sys
from typing import NamedTuple

import cv2
import pytesseract

from dictionaries.language.profiles import PROFILES
from training.paths import WORK
from training.synthesis.pages import draw_page


class Collected(NamedTuple):
    text: str
    truth: str


def collected(lang: str) -> list[Collected]:
    """Return Tesseract's text and the truth of each page read so far."""
    path = WORK / f"{lang}.errors.jsonl"
    return [Collected(*json.loads(line)) for line in path.read_text().splitlines()] if path.exists() else []


def main(pages: int) -> None:
    os.environ["OMP_THREAD_LIMIT"] = "1"
    cv2.setNumThreads(1)
    done = {lang: len(collected(lang)) for lang in PROFILES}
    for seed in range(pages):
        for lang in (lang for lang in PROFILES if seed >= done[lang]):
            page = draw_page(lang, seed)
            config = f"--psm {5 if page.vertical else 6} -c preserve_interword_spaces=1 -c tessedit_do_invert=0"
            text = pytesseract.image_to_string(page.grey, lang + "_vert" * page.vertical, config)
            with (WORK / f"{lang}.errors.jsonl").open("a") as output:
                print(json.dumps([text, "\n".join(page.lines)]), file=output)


if __name__ == "__main__":
    main(int(sys.argv[1]))
