"""Counts Tesseract's errors: `python -m training.build_confusions [synthetic] [published]`."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np
from rapidfuzz.distance import Levenshtein

from dictionaries.arrays import Numbers
from dictionaries.language.confusions import CODES, NOTHING
from dictionaries.language.ngrams import encode
from dictionaries.language.profiles import PROFILES
from dictionaries.language.scripts import fold
from dictionaries.user.learning import LONGEST_TRUSTED_RUN, mistakes
from dictionaries.user.terms import searchable
from postproc.tesseract.runner import known_characters
from training.charsets import letters, symbols
from training.collect_errors import collected
from training.corpus import character_counts
from training.published import ReadPage, training_documents

_WORST_SYNTHETIC_PAGE = 0.3
"""Beyond this error rate, Tesseract's layout has broken down."""
_LEAST_TARGET_COUNT = 25
"""A character that the corpus has less often is never put in: the n-gram model knows too little of it."""
_WHOLE_MISREADINGS = (1, 0), (1, 2), (2, 0), (2, 1), (2, 2)
"""The lengths, as read and as printed, that one edit can mend besides 1 for 1."""


def _tables(texts: list[tuple[str, str]], pairs: Counter[tuple[str, str]]) -> dict[str, Numbers]:
    """Take searchable texts with their truths, and counts of a character as read and as printed."""
    coded = {
        _codes(read, 1)[0] * CODES + _codes(printed, 1)[0]: count
        for (read, printed), count in pairs.items()
        if _fits(read + printed)
    }
    read, printed = (np.bincount(encode("".join(side)), minlength=CODES)[:CODES] for side in zip(*texts, strict=True))
    return {
        "pairs": np.array(sorted(coded), np.uint32),
        "counts": np.array([coded[key] for key in sorted(coded)], np.uint16),
        "read": read.astype(np.uint32),
        "printed": printed.astype(np.uint32),
    }


def _codes(text: str, length: int) -> list[int]:
    return [*map(ord, text), *[NOTHING] * (length - len(text))]


def _fits(text: str) -> bool:
    return all(ord(char) < CODES for char in text)


def count_synthetic(lang: str) -> dict[str, Numbers]:
    pages = [(searchable(text), searchable(truth)) for text, truth in collected(lang) if truth]
    pages = [page for page in pages if Levenshtein.normalized_distance(*page) < _WORST_SYNTHETIC_PAGE]
    pairs = Counter((text[index], char) for text, truth in pages for index, char in mistakes(text, truth))
    counts = character_counts(lang)
    targets = {
        ord(char)
        for char in letters(lang) + symbols(lang)
        if (not char.isalnum() if char.isascii() else counts[ord(char)] >= _LEAST_TARGET_COUNT)
    }
    printable = sorted(ord(fold(char)) for char in known_characters(lang) if len(char) == 1)
    return _tables(pages, pairs) | {
        "printable": np.array(printable, np.uint16),
        "targets": np.array(sorted(targets), np.uint32),
    }


def differences(text: str, truth: str) -> Iterator[tuple[int, int, str]]:
    """Yield each stretch of the text that is wrong, with what was printed there."""
    text_end = truth_end = 0
    for block in Levenshtein.opcodes(text, truth).as_matching_blocks():
        if (block.a, block.b) != (text_end, truth_end):
            yield text_end, block.a, truth[truth_end : block.b]
        text_end, truth_end = block.a + block.size, block.b + block.size


def count_published(documents: Iterable[list[ReadPage]]) -> dict[str, Numbers]:
    texts = []
    pairs: Counter[tuple[str, str]] = Counter()
    times: Counter[tuple[str, str]] = Counter()
    met_in: Counter[tuple[str, str]] = Counter()
    for pages in documents:
        misreadings: list[tuple[str, str]] = []
        for text, truth in ((searchable(page.text), searchable(page.truth)) for page in pages):
            texts.append((text, truth))
            for start, end, printed in differences(text, truth):
                read = text[start:end]
                if max(len(read), len(printed)) > LONGEST_TRUSTED_RUN:
                    continue
                if len(read) == len(printed):
                    pairs.update(zip(read, printed, strict=True))
                    misreadings += zip(read, printed, strict=True)
                elif len(read + printed) == 1:
                    pairs[read, printed] += 1
                if (len(read), len(printed)) in _WHOLE_MISREADINGS:
                    misreadings.append((read, printed))
                elif not read and len(printed) == 1 and start:
                    # An edit needs a slot, so a dropped character goes with the one before it.
                    misreadings.append((text[start - 1], text[start - 1] + printed))
        times.update(misreadings)
        met_in.update(set(misreadings))
    kept = sorted(pair for pair in times if _fits("".join(pair)))
    return _tables(texts, pairs) | {
        "misreadings": np.array([_codes(read, 2) + _codes(printed, 2) for read, printed in kept], np.uint16),
        "times": np.array([times[pair] for pair in kept], np.uint16),
        "documents": np.array([met_in[pair] for pair in kept], np.uint16),
    }


def main(kinds: list[str]) -> None:
    for lang, profile in PROFILES.items():
        if "synthetic" in kinds:
            np.savez_compressed(profile.data / "confusions.npz", allow_pickle=False, **count_synthetic(lang))
        if "published" in kinds:
            counted = count_published(training_documents(lang).values())
            np.savez_compressed(profile.data / "published.npz", allow_pickle=False, **counted)


if __name__ == "__main__":
    main(sys.argv[1:] or ["synthetic", "published"])
