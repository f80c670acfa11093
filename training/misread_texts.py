"""Texts with their truth, to train and fit correction on: Tesseract's, nearly right ones and right ones."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from random import Random
from typing import NamedTuple

import numpy as np
import pypdfium2 as pdfium
from rapidfuzz import process

from dictionaries.arrays import Numbers
from dictionaries.language.confusions import ConfusionTable
from dictionaries.language.ngrams import encode
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import compose, fold, is_cjk_letter, is_numeral
from dictionaries.language.shapes import shapes
from dictionaries.user.terms import searchable
from postproc.candidates.text.slots import TextSlots
from postproc.formats import registry
from training.build_confusions import count_published, differences
from training.charsets import letters
from training.corpus import character_counts
from training.paths import PDFS, is_held_out
from training.published import ReadPage, TextLayer, training_documents
from training.synthesis.pages import draw_text
from training.synthesis.plain import wrap
from training.synthesis.terms import terms_of

FOLDS = 4
# The values below were set by hand.
_RECURRING, _MISREAD_TERMS = 4, 3
"""Of the terms that a text has so often, so many are misread once."""
_LOOK_ALIKES, _LEAST_LIKENESS = 4, 0.5
"""A character is misread as one of the few that are most like it."""
_LEAST_LINE_SCORE = 75
"""RapidFuzz's score, out of 100, from which a true line is the one that was read."""
_LEAST_COUNT = 10
"""OCR programs do not print what the corpus has less often."""


class Misread(NamedTuple):
    text: str
    """Plain text or hOCR."""
    truth: str

    @classmethod
    def of(cls, pages: list[ReadPage]) -> Misread:
        return cls("\f".join(page.text for page in pages), "\f".join(page.truth for page in pages))

    @property
    def slots(self) -> TextSlots:
        return TextSlots(list(registry.parse(compose(self.text), "").document.lines))


class Fold(NamedTuple):
    """A share of the training documents."""

    number: int
    table: ConfusionTable
    """Counted without this fold, as a user's document is new to the table."""
    documents: list[list[ReadPage]]
    unread: list[Path]
    """Training PDFs that Tesseract was not run on. Their text layers show what right text looks like."""


def folds(profile: Profile) -> Iterator[Fold]:
    documents = training_documents(profile.name)
    if not documents:
        raise SystemExit("no pages have been read: run training.collect_published_errors first")
    paths = sorted((PDFS / "train" / profile.name).glob("*.pdf"))
    unread = [path for path in paths if path not in documents and not is_held_out(path)]
    by_length = sorted(documents, key=lambda path: -len(documents[path]))
    with np.load(profile.data / "confusions.npz") as stored:
        synthetic = dict(stored)
    for number in range(FOLDS):
        inside = sorted(by_length[number::FOLDS])
        published = count_published(pages for path, pages in documents.items() if path not in inside)
        table = ConfusionTable(profile, synthetic, published)
        yield Fold(number, table, [documents[path] for path in inside], unread[number::FOLDS])


def right_text(path: Path, pages: int) -> Misread:
    document = pdfium.PdfDocument(path)
    text = "\f".join(TextLayer(document[number]).text for number in range(min(pages, len(document))))
    return Misread(text, text)


def single_lines(page: ReadPage, count: int, rng: Random) -> Iterator[Misread]:
    lines = [line for line in page.text.split("\n") if line.strip()]
    for line in rng.sample(lines, min(count, len(lines))):
        if found := process.extractOne(
            line, page.truth.split("\n"), processor=searchable, score_cutoff=_LEAST_LINE_SCORE
        ):
            yield Misread(line, found[0])


def mostly_mended(misread: Misread, share_left: float, rng: Random) -> Misread:
    """Undo all but a share of the errors, as a better scan or a better program would have."""
    cells = list(compose(misread.text))
    places = [place for place, char in enumerate(fold("".join(cells))) if not char.isspace()]
    for start, end, printed in differences(searchable(misread.text), searchable(misread.truth)):
        if rng.random() > share_left or max(end - start, len(printed)) > 2:
            for place in places[start:end]:
                cells[place] = ""
            cells[places[start if end > start else max(start - 1, 0)]] += printed
    return Misread("".join(cells), misread.truth)


def with_look_alikes(lang: str, length: int, share: float, rng: Random) -> Misread:
    """Return held-out corpus text in which a share of the letters is misread, as any OCR program might."""
    truth = "\n".join(wrap(draw_text(lang, rng, length), rng.randint(30, 45)))
    return Misread("".join(_look_alike(char, lang, rng) if rng.random() < share else char for char in truth), truth)


def with_a_term_misread(profile: Profile, length: int, rng: Random) -> Misread:
    """Return corpus text in which each of a few recurring terms is misread once, and nothing else."""
    text = truth = with_look_alikes(profile.name, length, 0, rng).truth
    recurring = [term for term in terms_of([truth], profile) if truth.count(term) >= _RECURRING]
    for term in rng.sample(recurring, min(len(recurring), _MISREAD_TERMS)):
        place = rng.choice([found.start() for found in re.finditer(re.escape(term), truth)]) + rng.randrange(len(term))
        text = text[:place] + _look_alike(truth[place], profile.name, rng) + text[place + 1 :]
    return Misread(text, truth)


def _look_alike(char: str, lang: str, rng: Random) -> str:
    common, vectors = _common_letters(lang)
    likeness = vectors @ shapes().vectors(np.array(ord(char)))
    nearest = np.argsort(-likeness)[:_LOOK_ALIKES]
    rivals = [common[index] for index in nearest if likeness[index] > _LEAST_LIKENESS and common[index] != char]
    return rng.choice(rivals) if rivals and is_cjk_letter(char) and not is_numeral(char) else char


@cache
def _common_letters(lang: str) -> tuple[str, Numbers]:
    common = "".join(char for char in letters(lang) if character_counts(lang)[ord(char)] >= _LEAST_COUNT)
    return common, shapes().vectors(encode(common))
