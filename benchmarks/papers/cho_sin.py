"""Cho and Sin's hit ratios: `python -m benchmarks.papers.cho_sin`."""

from __future__ import annotations

from benchmarks.measuring import percent, table
from benchmarks.papers.pages import frequent_words, known_page, none_inside_another
from dictionaries.language.profiles import PROFILES, LanguageChoice
from postproc.evaluation.searching import Tally
from postproc.evaluation.wear import Condition, worn
from spotter.hits import Query
from spotter.matchers.cho_sin.hmm import Matcher
from training.synthesis.plain import TEST_FACES

PROFILE = PROFILES["kor"]
PAPER = {1: 86.3, 14: 66.7}


def main() -> None:
    pages = [known_page("kor", TEST_FACES["kor"], seed) for seed in range(5)]
    offered = [
        word for length, count in ((4, 3), (3, 6), (2, 40)) for word in frequent_words(pages, "kor", length, count)
    ]
    words, rows = none_inside_another(offered)[:14], []
    scans = [worn(page.image, Condition(300)) for page in pages]
    for size, theirs in PAPER.items():
        tallies = []
        for group in (words[start : start + size] for start in range(0, len(words), size)):
            matcher = Matcher(Query(group, "hmm"), PROFILE)
            for page, scan in zip(pages, scans, strict=True):
                tallies.append(page.tally(matcher.find(scan, LanguageChoice(PROFILE)), group))
        own = Tally.total(tallies)
        hit_ratio = percent(own.right, own.true + own.found - own.right, 1)
        rows.append([size, own.true, own.recall, own.precision, hit_ratio, theirs])
    table("Five pages", ["keywords at once", "occurrences", "recall", "precision", "hit ratio %", "the paper's"], rows)


if __name__ == "__main__":
    main()
