"""Zhu, Hong and Hull's Table 2: `python -m benchmarks.papers.zhu [LOSS]`."""

from __future__ import annotations

import sys
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import cv2
import numpy as np

from benchmarks.measuring import percent, table
from benchmarks.papers.pages import PPI, KnownPage, frequent_words, known_page, on_clean_page
from dictionaries.language.profiles import PROFILES, LanguageChoice
from dictionaries.language.scripts import is_cjk_letter
from postproc.evaluation.degradation import CONDITIONS, Condition, worn
from postproc.evaluation.searching import Tally, search
from spotter.arrays import Floats
from spotter.hits import Match, Place, Query
from spotter.images.pages import PageImage
from spotter.matchers import auto
from spotter.matchers.bitmaps import normalised
from spotter.matchers.zhu import confusion
from spotter.matchers.zhu.font_features import PageSimilarities, templates
from spotter.matchers.zhu.stroke_directions import SIZE, features, similarity
from spotter.reader.page import read_page
from training.synthesis.faces import Face

PROFILE = PROFILES["chi_sim"]
SONG = Face("TW-Sung-98_1.ttf")
LOSS = 0.25
"""The chance that a pass of noise turns an ink pixel white. At this value the paper's character recogniser, with one
Song font, gets no more characters of the worst scan right than it does in the paper."""
INK_LEVEL = 168
"""At 100 ppi a pixel is the mean of nine, and ink if it is darker than this. It is the highest level at which that
recogniser gets no more characters right than in the paper."""
ROWS = (*((condition.label, condition) for condition in CONDITIONS), ("100 ppi, every third pixel", Condition(100)))
"""The paper's rows, and a far harder one."""
PRESENT_WORDS, ABSENT_WORDS = {5: 2, 4: 4, 3: 4, 2: 10}, {4: 2, 3: 2, 2: 2}
"""By length. Table 1 has twenty keywords of the former lengths, six of which do not occur. Ours come on top."""
TOPS = (1, 5, 10)
PAPER = {
    "characters": (96.7, 94.2, 91.6, 86.8, 94.8, 85.0, 77.1, 64.3, 67.1),
    "top 1": (89.5, 84.9, 87.2, 75.6, 91.9, 66.3, 60.5, 38.4, 45.4),
    "top 5": (100.0, 98.8, 93.0, 93.0, 100.0, 91.9, 87.2, 74.4, 83.7),
    "top 10": (100.0, 98.8, 95.3, 93.0, 100.0, 94.2, 94.2, 82.6, 88.4),
    "confusion": (100.0, 100.0, 100.0, 100.0, 100.0, 98.8, 96.5, 94.2, 96.5),
}
PAPER_ERRORS = {"confusion": (0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 2.3, 2.3, 0.0)}


class Scores(NamedTuple):
    """For one condition, in per cent, by the names of the table's columns."""

    right: dict[str, str]
    errors: dict[str, str]


def _scanned(page: KnownPage, row: int, loss: float) -> PageImage:
    """The paper does not say how it came to 100 ppi, where it misreads a third of the characters."""
    condition = ROWS[row][1]
    if condition.ppi != 100:
        return worn(page.image, condition, loss)
    if row < len(CONDITIONS):
        grey = np.where(cv2.blur(page.image.grey, (3, 3)) < INK_LEVEL, 0, 255).astype(np.uint8)
    else:
        grey = worn(page.image, Condition(PPI)).grey
    return PageImage(np.ascontiguousarray(grey[1::3, 1::3]), condition.ppi)


def isolated(page: KnownPage, scan: PageImage) -> Floats:
    """The paper takes its characters as isolated, so they are cut at their true boxes."""
    ink, scale = 255 - scan.grey, (scan.dpi or PPI) / PPI
    boxes = np.rint(np.array([slot.box for slot in page.slots]) * scale).astype(int).tolist()
    pictures = [normalised(ink[top:bottom, left:right], bottom - top, SIZE) for left, top, right, bottom in boxes]
    return features(np.stack(pictures))


def recognised_characters(page: KnownPage, vectors: Floats) -> list[bool]:
    """Return for each letter whether the nearest template of one Song font is the right one."""
    known = templates(PROFILE, ())
    nearest = similarity(vectors, known.common_vectors[0]).argmax(axis=1)
    return [known.common[place] == char for place, char in zip(nearest, page.text, strict=True) if is_cjk_letter(char)]


def _baselines(page: KnownPage, vectors: Floats, words: tuple[str, ...]) -> dict[str, list[Match]]:
    """Search the best candidates of each character, ranked by the very similarities that `confusion` works with."""
    known = templates(PROFILE, ())
    ranked = np.argsort(-PageSimilarities(vectors, known).to_common(slice(None)), axis=1)[:, : max(TOPS)]
    candidates = ["".join(known.common[place] for place in row) for row in ranked.tolist()]
    found = {}
    for top in TOPS:
        slots = [slot._replace(letters=letters[:top]) for slot, letters in zip(page.slots, candidates, strict=True)]
        found[f"top {top}"] = list(search(slots, words, may_miss_one=True))
    return found


def _scores(pages: list[KnownPage], query: Query, row: int, loss: float) -> Scores:
    matcher, auto_matcher = confusion.Matcher(query, PROFILE), auto.Matcher(query, PROFILE)
    tallies: dict[str, list[Tally]] = defaultdict(list)
    characters, condition = [], ROWS[row][1]
    for page in pages:
        scan = _scanned(page, row, loss)
        vectors = isolated(page, scan)
        characters += recognised_characters(page, vectors)
        found = _baselines(page, vectors, query.words)
        found["confusion"] = matcher.recognise(vectors, [Place(slot.line, slot.box) for slot in page.slots if slot.box])
        segments = read_page(scan, LanguageChoice(PROFILE))
        found["confusion, whole page"] = on_clean_page(matcher.find_in(segments), condition)
        found["auto, whole page"] = on_clean_page(auto_matcher.find_in(segments), condition)
        for method, matches in found.items():
            tallies[method].append(page.tally(matches, query.words))
    totals = {method: Tally.total(parts) for method, parts in tallies.items()}
    right = {method: percent(total.right, total.true, 1) for method, total in totals.items()}
    errors = {method: percent(total.found - total.right, total.true, 1) for method, total in totals.items()}
    return Scores({"characters": percent(sum(characters), len(characters), 1), **right}, errors)


def _print(title: str, rows: list[dict[str, str]], paper: Mapping[str, tuple[float, ...]]) -> None:
    lines = []
    for number, ((label, _), row) in enumerate(zip(ROWS, rows, strict=True)):
        papers = {name: f" ({figures[number]:g})" for name, figures in paper.items() if number < len(figures)}
        lines.append([label, *(ours + papers.get(name, "") for name, ours in row.items())])
    table(title, ["scan", *rows[0]], lines)


def experiment() -> tuple[list[KnownPage], Query]:
    pages, other_pages = ([known_page("chi_sim", SONG, seed) for seed in seeds] for seeds in (range(6), range(6, 9)))
    absent = []
    for length, quota in ABSENT_WORDS.items():
        offered = frequent_words(other_pages, "chi_sim", {length: 20})
        absent += [word for word in offered if not any(word in page.text for page in pages)][:quota]
    return pages, Query((*frequent_words(pages, "chi_sim", PRESENT_WORDS), *absent), exact=True)


def main(loss: float) -> None:
    pages, query = experiment()
    scores = [_scores(pages, query, row, loss) for row in range(len(ROWS))]
    occurrences = sum(page.tally([], query.words).true for page in pages)
    print(f"{len(query.words)} keywords occur {occurrences} times. The paper's figures stand in brackets.")
    _print("Characters and keywords found, per cent", [row.right for row in scores], PAPER)
    _print("False hits, per cent of the occurrences", [row.errors for row in scores], PAPER_ERRORS)


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else LOSS)
