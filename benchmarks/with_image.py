"""`correct --image` on a better engine's text and on true text: `python -m benchmarks.with_image RAPIDOCR_PYTHON [N]`.

N limits the pages of each group. RapidOCR's text is kept in the work folder, so a second run does not start it.
"""

from __future__ import annotations

import json
import sys
from collections import Counter
from functools import cache
from itertools import groupby
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from benchmarks.measuring import measure, table
from benchmarks.real_pages import PAGES, RealPage, comparable, real_pages
from dictionaries.errors import InputError
from dictionaries.language.profiles import PROFILES, LanguageChoice
from dictionaries.user.terms import UserDictionary
from postproc.batch.process import limit_threads
from postproc.formats import registry
from postproc.pipeline.from_both import correct_with_images
from postproc.pipeline.from_text import MIN_CONFIDENCE
from spotter.images.pages import load_page
from spotter.reader.page import read_page
from training.paths import WORK

_COLUMNS = ("pages", "characters", "changes to the true text", "RapidOCR's errors", "corrected")


def _cached_text(page: RealPage) -> Path:
    return WORK / "rapidocr" / page.image.relative_to(PAGES).with_suffix(".txt")


def rapidocr_texts(pages: list[RealPage], python: str) -> dict[RealPage, str]:
    """Return RapidOCR's text of each page that is not Korean. Its Korean model is a separate download."""
    readable = [page for page in pages if page.lang != "kor"]
    if unread := [page for page in readable if not _cached_text(page).exists()]:
        script = Path(__file__).with_name("rapidocr_peer.py")
        printed, _ = measure([python, "-P", script, *(page.image for page in unread)])
        for page, line in zip(unread, printed.splitlines(), strict=True):
            _cached_text(page).parent.mkdir(parents=True, exist_ok=True)
            _cached_text(page).write_text(json.loads(line), encoding="utf-8")
    return {page: _cached_text(page).read_text(encoding="utf-8") for page in readable}


def _unordered_errors(text: str, truth: str) -> int:
    """Count the characters missed and extra. Engines order a page in their own ways, and correction keeps the order."""
    read, true = Counter(text), Counter(truth)
    return (read - true).total() + (true - read).total()


def page_counts(page: RealPage, rapidocr_text: str | None) -> Counter[str]:
    image, profile = load_page(page.image), PROFILES[page.lang]
    # The glyph model reads the page once for both texts.
    glyph_page = cache(lambda: read_page(image, LanguageChoice(profile)))

    def counted(text: str) -> str:
        # The truth of the old pages has no punctuation.
        return comparable(text, han_only=page.image.parent.name == "old")

    def corrected(text: str) -> str:
        document = registry.parse(text, "").document
        try:
            return correct_with_images(
                document, [image], profile, UserDictionary(), MIN_CONFIDENCE, reader=lambda *_: glyph_page()
            ).text
        except InputError:  # No line of the text was found on the image.
            return text

    truth = counted(page.truth)
    counts = [1, len(truth), Levenshtein.distance(truth, counted(corrected(page.truth)))]
    if rapidocr_text is not None:
        counts += [_unordered_errors(counted(text), truth) for text in (rapidocr_text, corrected(rapidocr_text))]
    return Counter(dict(zip(_COLUMNS, counts, strict=False)))


def main(python: str, limit: int | None) -> None:
    limit_threads()
    groups = {name: list(pages)[:limit] for name, pages in groupby(real_pages(), lambda page: page.group)}
    texts = rapidocr_texts([page for pages in groups.values() for page in pages], python)
    counts = {
        name: sum((page_counts(page, texts.get(page)) for page in pages), Counter[str]())
        for name, pages in groups.items()
    }
    counts["all"] = sum(counts.values(), Counter[str]())
    rows = ([name, *(found[column] for column in _COLUMNS)] for name, found in counts.items())
    table("Correction with the image", ["group", *_COLUMNS], rows)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else None)
