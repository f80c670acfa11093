"""Cho and Sin's Table 2: `python -m benchmarks.papers.cho_sin`."""

from __future__ import annotations

from collections.abc import Iterator

from benchmarks.measuring import percent, table
from benchmarks.papers.pages import KnownPage, frequent_words, known_page, on_clean_page
from dictionaries.language.profiles import PROFILES, LanguageChoice
from postproc.evaluation.degradation import Condition, worn
from postproc.evaluation.searching import Tally
from spotter.hits import Query
from spotter.matchers.cho_sin.hmm import Matcher
from spotter.reader.page import read_page
from training.synthesis.plain import TEST_FACES

PROFILE = PROFILES["kor"]
PAPER = {1: 86.3, 14: 66.7}
"""The hit ratio, by the number of keywords that are searched at once."""
SCANS = (Condition(200), Condition(200, noise=1))
"""The paper scans 10-point Myongjo at 200 ppi. Noise stands in for its scanner."""
_EM_PX = 42
_PAGES = 8
_WORDS_BY_LENGTH = {4: 2, 3: 4, 2: 8}
"""The paper's word has "about two" syllables. Short words are the hard ones."""


def _rows(pages: list[KnownPage], words: tuple[str, ...], condition: Condition) -> Iterator[list[object]]:
    scans = [read_page(worn(page.image, condition), LanguageChoice(PROFILE)) for page in pages]
    for at_once, papers_ratio in PAPER.items():
        tallies = []
        for group in (words[start : start + at_once] for start in range(0, len(words), at_once)):
            matcher = Matcher(Query(group, "hmm"), PROFILE)
            for page, scan in zip(pages, scans, strict=True):
                tallies.append(page.tally(on_clean_page(matcher.find_in(scan), condition), group))
        total = Tally.total(tallies)
        # Table 1's H: the hits over the hits, the false hits and the misses.
        hit_ratio = percent(total.right, total.true + total.found - total.right, 1)
        yield [condition.label, at_once, total.true, total.recall, total.precision, f"{hit_ratio} ({papers_ratio})"]


def main() -> None:
    pages = [known_page("kor", TEST_FACES["kor"], seed, _EM_PX) for seed in range(_PAGES)]
    words = frequent_words(pages, "kor", _WORDS_BY_LENGTH)
    heads = ["scan", "keywords at once", "occurrences", "recall", "precision", "hit ratio % (the paper's)"]
    table(f"{_PAGES} pages: {' '.join(words)}", heads, (row for scan in SCANS for row in _rows(pages, words, scan)))


if __name__ == "__main__":
    main()
