"""Builds the confusion tables from Tesseract's collected errors, and trains the edit model on them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cache
from random import Random
from typing import Any

import numpy as np
from rapidfuzz.distance import Levenshtein

from dictionaries.language.confusions import CODES, NOTHING, Array, ConfusionTable
from dictionaries.language.ngrams import encode
from dictionaries.language.profiles import PROFILES, Profile
from dictionaries.language.scripts import fold, is_cjk_letter, is_numeral
from dictionaries.language.shapes import shapes
from dictionaries.user.learning import mistakes
from dictionaries.user.terms import searchable
from postproc.candidates import suspects
from postproc.candidates.protection import frozen_slots
from postproc.candidates.text_lattice import TextSlots
from postproc.formats import text as plain_text
from postproc.tesseract.runner import known_characters
from training.charsets import letters, symbols
from training.collect_errors import collected
from training.corpus import character_counts
from training.fitting import judge
from training.perceptrons import train_and_store
from training.synthesis.pages import draw_text
from training.synthesis.plain import wrap

FOLDS = 5
_WORST_PAGE = 0.3

Pair = tuple[str, str]


def usable_pages(lang: str) -> list[Pair]:
    """Leave out pages on which Tesseract's layout broke down."""
    pages = [(text, truth) for text, truth in collected(lang) if truth]
    return [page for page in pages if Levenshtein.normalized_distance(*map(searchable, page)) < _WORST_PAGE]


def count_confusions(lang: str, pages: list[Pair]) -> dict[str, Any]:
    texts = [(searchable(text), searchable(truth)) for text, truth in pages]
    pairs = Counter(
        ord(text[index]) << 16 | (ord(char) if char else NOTHING)
        for text, truth in texts
        for index, char in mistakes(text, truth)
        if max(text[index], char) < "\U00010000"
    )
    read, printed = (np.bincount(encode("".join(side)), minlength=CODES)[:CODES] for side in zip(*texts, strict=True))
    targets = [
        char for char in letters(lang) + symbols(lang) if character_counts(lang)[ord(char)] >= 25 or char.isascii()
    ]
    return {
        "pairs": np.array(sorted(pairs), np.uint32),
        "counts": np.array([pairs[key] for key in sorted(pairs)], np.uint16),
        "read": read.astype(np.uint32),
        "printed": printed.astype(np.uint32),
        "printable": np.array(sorted(ord(fold(char)) for char in known_characters(lang) if len(char) == 1), np.uint16),
        "targets": np.unique([ord(char) for char in targets if not (char.isascii() and char.isalnum())]).astype(
            np.uint32
        ),
    }


def folds(profile: Profile) -> Iterator[tuple[int, ConfusionTable, list[Pair]]]:
    """Yield each fold's pages with a table counted on the other folds, as a user's page is new to the table."""
    pages = usable_pages(profile.name)
    for fold_index in range(FOLDS):
        others = [page for index, page in enumerate(pages) if index % FOLDS != fold_index]
        yield fold_index, ConfusionTable(profile, count_confusions(profile.name, others)), pages[fold_index::FOLDS]


def text_slots(text: str) -> TextSlots:
    return TextSlots(list(plain_text.read(text, "").document.lines))


def _labels(base: str, truth: str, found: suspects.Suspects) -> Array:
    """An edit is right if it brings its surroundings closer to the truth."""
    errors = judge(base, truth)
    edits = zip(found.places.tolist(), found.codes.tolist(), strict=True)
    return np.array(
        [errors(at, at + 1, chr(code) * bool(code)) < errors(at, at + 1, base[at]) for at, code in edits], np.float32
    )


def look_alike(char: str, lang: str, rng: Random) -> str:
    """Return one of the characters that look most like this one, as any OCR program might read it."""
    common, vectors = _common_letters(lang)
    likeness = vectors @ shapes().vectors(np.array(ord(char)))
    rivals = [common[index] for index in np.argsort(-likeness)[:4] if likeness[index] > 0.5 and common[index] != char]
    return rng.choice(rivals) if rivals and is_cjk_letter(char) and not is_numeral(char) else char


@cache
def _common_letters(lang: str) -> tuple[str, Array]:
    common = "".join(char for char in letters(lang) if character_counts(lang)[ord(char)] >= 10)
    return common, shapes().vectors(encode(common))


def _texts(lang: str, pages: list[Pair], rng: Random) -> Iterator[Pair]:
    """Yield Tesseract's texts, then much text that is right or nearly so, as pages and as single lines."""
    yield from pages
    for text, truth in pages:
        lines = list(zip(filter(str.strip, text.split("\n")), truth.split("\n"), strict=False))
        yield from (pair for pair in lines[:2] if Levenshtein.normalized_distance(*map(searchable, pair)) < _WORST_PAGE)
        for length, worn_share in ((900, 0.15), (30, 0.5), (20, 0.5), (12, 0.5)):
            clean = "\n".join(wrap(draw_text(lang, rng, length), rng.randint(30, 45)))
            share = max(1 / length, rng.choice([0.003, 0.015])) * (rng.random() < worn_share)
            yield "".join(look_alike(char, lang, rng) if rng.random() < share else char for char in clean), clean


def examples() -> tuple[Array, Array, Array]:
    """Return the features, label and fold of every edit."""
    parts, rng = [], Random(0)
    for profile in PROFILES.values():
        for fold_index, table, pages in folds(profile):
            for text, truth in _texts(profile.name, pages, rng):
                slots = text_slots(text)
                found = suspects.find(slots.base, slots.flags, frozen_slots(slots.base), profile, table)
                parts.append(
                    (
                        found.features,
                        _labels(slots.base, searchable(truth), found),
                        np.full(len(found.places), fold_index),
                    )
                )
    features, labels, fold_indices = map(np.concatenate, zip(*parts, strict=True))
    return features, labels, fold_indices


def main() -> None:
    for lang, profile in PROFILES.items():
        np.savez_compressed(profile.data / "confusions.npz", **count_confusions(lang, usable_pages(lang)))
    train_and_store("edit", *examples(), epochs=10)


if __name__ == "__main__":
    main()
