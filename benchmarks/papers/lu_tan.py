"""Lu and Tan's Table 2, on real scans and published pages in Chinese: `python -m benchmarks.papers.lu_tan`."""

from __future__ import annotations

import math
import sys
import time
from collections import Counter
from statistics import mean
from typing import NamedTuple

from benchmarks.keywords import page_keywords, searchable_truth, searched_pages
from benchmarks.measuring import table
from dictionaries.language.profiles import PROFILES
from postproc.evaluation.searching import Tally, true_counts
from spotter.fonts import KAI_HINT, kai_font
from spotter.hits import Query
from spotter.images.pages import load_page
from spotter.matchers.lu_tan.hausdorff import UNWEIGHTED, WEIGHTED
from spotter.matchers.lu_tan.ink import prepare
from spotter.matchers.lu_tan.whd import COARSE_THRESHOLD, Matcher

PAPER = {2: (0.976, 0.661), 3: (0.947, 0.72), 4: (0.861, 0.838), 5: (0.833, 1.0), 6: (0.769, 1.0)}
"""Recall and precision, by the length of the word."""
DISTANCES = {"WHD": WEIGHTED, "MHD": UNWEIGHTED}
_TIMED_PAGES = 2


class Search(NamedTuple):
    """One distance on one page."""

    group: str
    found: Counter[str]
    true: Counter[str]


def _searches() -> dict[str, list[Search]]:
    searches: dict[str, list[Search]] = {name: [] for name in DISTANCES}
    for lang in ("chi_sim", "chi_tra"):
        pages = searched_pages()[lang]
        query = Query(page_keywords(pages), "whd", exact=True)
        matchers = {name: Matcher(query, PROFILES[lang], weights) for name, weights in DISTANCES.items()}
        for page in pages:
            ink, true = prepare(load_page(page.image, 0).grey), true_counts(searchable_truth(page), query.words)
            for name, matcher in matchers.items():
                found = Counter(match.word for match in (matcher.search(ink) if ink else ()))
                searches[name].append(Search(page.group, found, true))
    return searches


def _search_seconds(coarse: float) -> float:
    pages = searched_pages()["chi_tra"]
    matcher = Matcher(Query(page_keywords(pages), "whd", exact=True), PROFILES["chi_tra"], coarse=coarse)
    inks = [prepare(load_page(page.image, 0).grey) for page in pages[:_TIMED_PAGES]]
    start = time.process_time()
    for ink in filter(None, inks):
        matcher.search(ink)
    return time.process_time() - start


def _tally(searches: list[Search], length: int | None = None) -> Tally:
    def of_length(counts: Counter[str]) -> Counter[str]:
        return Counter({word: count for word, count in counts.items() if length in (None, len(word))})

    return Tally.total(Tally.of(of_length(search.found), of_length(search.true)) for search in searches)


def _shares(tally: Tally) -> tuple[float, float]:
    return tally.recall or 0.0, tally.precision or 0.0


def main() -> None:
    if not kai_font():
        sys.exit(f"These figures need a Kai font. Without one, {KAI_HINT}")
    searches = _searches()
    weighted, plain = searches["WHD"], searches["MHD"]
    rows = [[*_shares(_tally(weighted, n)), *_shares(_tally(plain, n)), *shares] for n, shares in PAPER.items()]
    means = map(mean, zip(*rows, strict=True))  # The paper averages over the lengths.
    table(
        f"128 keywords for each script, on {len(weighted)} pages",
        ["characters", "WHD recall", "precision", "MHD recall", "precision", "the paper's recall", "precision"],
        [*([length, *row] for length, row in zip(PAPER, rows, strict=True)), ["mean", *means]],
    )
    groups = {search.group: [other for other in weighted if other.group == search.group] for search in weighted}
    tallies = {name: _tally(part) for name, part in (groups | {"all": weighted}).items()}
    heads = ["pages", "occurrences", "recall", "precision"]
    table("WHD over all occurrences", heads, ([name, tally.true, *_shares(tally)] for name, tally in tallies.items()))
    with_s, without_s = _search_seconds(COARSE_THRESHOLD), _search_seconds(math.inf)
    print(f"\nCoarse matching makes the search {without_s / with_s:.1f} times as fast; the paper has 5.5.")


if __name__ == "__main__":
    main()
