"""Lu and Tan's Table 2, WHD against MHD, and the gain from coarse matching: `python -m benchmarks.papers.lu_tan`."""

from __future__ import annotations

import math
import time

from benchmarks.measuring import table
from benchmarks.papers.pages import SONG, KnownPage, frequent_words, known_page
from dictionaries.language.profiles import PROFILES
from postproc.evaluation.searching import Tally
from postproc.evaluation.wear import Condition, worn
from spotter.hits import Query
from spotter.matchers.lu_tan.hausdorff import UNWEIGHTED, WEIGHTED
from spotter.matchers.lu_tan.ink import prepare
from spotter.matchers.lu_tan.whd import COARSE_THRESHOLD, BoundedPage, Matcher
from spotter.pixels import Pixels
from training.synthesis.plain import TEST_FACES

PAPER = {2: (0.976, 0.661), 3: (0.947, 0.72), 4: (0.861, 0.838), 5: (0.833, 1.0), 6: (0.769, 1.0)}
_WORDS = {2: 20, 3: 14, 4: 14, 5: 8, 6: 8}
"""For each of the two scripts, which makes the paper's 128."""

Collection = dict[str, tuple[list[KnownPage], tuple[str, ...]]]


def _search(collection: Collection, weights: Pixels, coarse: float) -> tuple[dict[int, Tally], float]:
    """Return the tally for each length of word, and the seconds spent on matching."""
    tallies: dict[int, list[Tally]] = {length: [] for length in PAPER}
    seconds = 0.0
    for lang, (pages, words) in collection.items():
        matcher = Matcher(Query(words), PROFILES[lang], weights, coarse)
        for page in pages:
            if ink := prepare(worn(page.image, Condition(300)).grey):
                bounded, start = BoundedPage(ink), time.process_time()
                found = matcher.search(bounded)
                seconds += time.process_time() - start
                for length, own in tallies.items():
                    hits = [hit for hit in found if len(hit.word) == length]
                    own.append(page.tally(hits, [word for word in words if len(word) == length]))
    return {length: Tally.total(own) for length, own in tallies.items()}, seconds


def _figures(tallies: list[Tally]) -> tuple[float, float]:
    """The paper averages over the lengths."""
    recall = sum(own.recall or 0 for own in tallies) / len(tallies)
    return recall, sum(own.precision or 0 for own in tallies) / len(tallies)


def main() -> None:
    collection: Collection = {}
    for lang in ("chi_sim", "chi_tra"):
        pages = [known_page(lang, (SONG, TEST_FACES[lang])[seed % 2], seed, vertical=seed == 2) for seed in range(4)]
        words = (word for length, count in _WORDS.items() for word in frequent_words(pages, lang, length, count))
        collection[lang] = pages, tuple(words)
    weighted, seconds = _search(collection, WEIGHTED, COARSE_THRESHOLD)
    plain = _search(collection, UNWEIGHTED, COARSE_THRESHOLD)[0]
    rows = [[length, *_figures([weighted[length]]), *_figures([plain[length]]), *PAPER[length]] for length in PAPER]
    mean = ["mean", *_figures(list(weighted.values())), *_figures(list(plain.values())), 0.877, 0.844]
    heads = ["characters", "WHD recall", "precision", "MHD recall", "precision", "paper's recall", "precision"]
    table("128 keywords on 8 pages", heads, [*rows, mean])
    gain = _search(collection, WEIGHTED, math.inf)[1] / seconds
    print(f"\nCoarse matching makes the search {gain:.1f} times as fast; the paper has 5.5.")


if __name__ == "__main__":
    main()
