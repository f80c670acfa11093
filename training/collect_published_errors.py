"""Runs Tesseract on pages of the training PDFs: `python -m training.collect_published_errors PAGES`, a language."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterator
from itertools import islice, zip_longest
from random import Random

import cv2
import pypdfium2 as pdfium

from dictionaries.language.profiles import PROFILES
from dictionaries.user.terms import searchable
from training.paths import PDFS
from training.published import CLEAN, ReadPage, TextLayer, Wear, read_page

_CJK = re.compile("[\u3041-\u30ff\u3400-\u9fff\uac00-\ud7a3]")
_LEAST_CJK = 250
_LEAST_CJK_SHARE = 0.45
_SPANNING = 0.6
"""A line spans most of the page if it has this share of its width."""
_LEAST_PROSE = 0.5
"""The share of a page's characters in lines that span most of it. Tables and columns cost as much and teach less."""
_CLEAN_SHARE, _GREY_SHARE = 0.12, 0.08
_WITH_ENGLISH_SHARE, _WITH_CANDIDATES_SHARE = 0.5, 0.25


def is_prose(layer: TextLayer) -> bool:
    lines = layer.lines
    text = searchable("".join(line.text for line in lines))
    if len(_CJK.findall(text)) < max(_LEAST_CJK, _LEAST_CJK_SHARE * len(text)):
        return False
    width = max(line.end for line in lines) - min(line.start for line in lines)
    spanning = sum(len(searchable(line.text)) for line in lines if line.end - line.start > _SPANNING * width)
    return spanning >= _LEAST_PROSE * len(text)


def _draw_wear(rng: Random) -> Wear:
    """Return mostly copies, which give the most errors a second, and some clean and some coarse grey scans."""
    kind = rng.random()
    if kind < _CLEAN_SHARE:
        return CLEAN
    if kind < _CLEAN_SHARE + _GREY_SHARE:
        return Wear(rng.randint(120, 150), 0.4, 4.0, None)
    return Wear(rng.randint(180, 210), rng.uniform(0.55, 0.9), rng.uniform(8, 20), rng.randint(140, 180))


def _read(lang: str) -> Iterator[ReadPage]:
    """Read whole documents, each scanned in one way, so that keywords and repeated errors are as users have them."""
    paths = sorted((PDFS / "train" / lang).glob("*.pdf"))
    Random(0).shuffle(paths)
    for path in paths:
        rng = Random(path.stem)
        wear = _draw_wear(rng)
        with_english, candidates = rng.random() < _WITH_ENGLISH_SHARE, rng.random() < _WITH_CANDIDATES_SHARE
        for number, page in enumerate(pdfium.PdfDocument(path)):
            layer = TextLayer(page)
            if layer.may_be_trained_on and is_prose(layer):
                model = lang + ("_vert" if layer.vertical else "+eng" * (with_english and lang == "kor"))
                read = read_page(path, number, wear, model, candidates=candidates)
                yield read
                if not read.is_usable:
                    break


def main(pages: int) -> None:
    os.environ["OMP_THREAD_LIMIT"] = "1"
    cv2.setNumThreads(1)
    # The languages take turns, so that a run that is cut short serves them all.
    print(len(list(zip_longest(*(islice(_read(lang), pages) for lang in PROFILES)))), "pages a language")


if __name__ == "__main__":
    main(int(sys.argv[1]))
