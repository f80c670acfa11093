"""The whole real pages that benchmarks measure on, `pages/LANG/GROUP/NAME.jpg`, and how a reading is scored."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from benchmarks.samples import SHARED, LabelledImage

PAGES = SHARED / "pages"
_LEADERS = re.compile("[.·・ㆍ\u119e]{3,}")  # NFKC turns ㆍ into U+119E.
_NOT_HAN = re.compile("[^\u3400-\u9fff]")


class Faults(NamedTuple):
    """Per cent of the truth's length."""

    missed: float
    """Characters of the truth that the reading lacks, whatever the order."""
    extra: float
    ordered: float
    """The Levenshtein distance."""

    def __str__(self) -> str:
        return " / ".join(f"{share:.2f}" for share in self)

    @classmethod
    def mean(cls, pages: list[Faults]) -> Faults:
        return cls(*(sum(shares) / len(pages) for shares in zip(*pages, strict=True)))


def comparable(text: str, han_only: bool = False) -> str:
    text = _LEADERS.sub("", "".join(unicodedata.normalize("NFKC", text).split()))
    return _NOT_HAN.sub("", text) if han_only else text


def faults(reading: str, truth: str, han_only: bool = False) -> Faults:
    reading, truth = comparable(reading, han_only), comparable(truth, han_only)
    read, true = Counter(reading), Counter(truth)
    counts = (true - read).total(), (read - true).total(), Levenshtein.distance(reading, truth)
    return Faults(*(100 * count / len(truth) for count in counts))


class RealPage(LabelledImage):
    @property
    def group(self) -> str:
        return f"{self.folder}/{self.image.parent.name}"

    @property
    def tesseract_command(self) -> list[str]:
        """Tesseract's defaults, except that they take Korean pages for vertical text."""
        options = ["-l", "kor+eng", "--psm", "4"] if self.lang == "kor" else ["-l", self.folder]
        return ["tesseract", str(self.image), "-", *options]

    def faults(self, reading: str) -> Faults:
        # The truth of the old pages has no punctuation.
        return faults(reading, self.truth, han_only=self.image.parent.name == "old")


def real_pages() -> list[RealPage]:
    found = [RealPage(path) for path in sorted(PAGES.glob("*/*/*")) if path.suffix in (".png", ".jpg")]
    if not found:
        raise SystemExit(f"no pages in {PAGES}: set CJKPOST_SHARED")
    return found
