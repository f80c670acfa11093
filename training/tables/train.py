"""Fits the four models that find tables and their grids: `python -m training.tables.train`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from random import Random

import cv2
import numpy as np

from dictionaries.language.profiles import PROFILES
from spotter.layout.tables.models import Judgement, fitted, link_odds, log_odds
from spotter.layout.tables.regions import Region
from training.labelled.store import published_pages
from training.paths import GLYPH_DATA
from training.perceptrons import trained
from training.tables.composed import composed_page
from training.tables.examples import Examples, framed_regions, grid_examples, link_examples, table_examples
from training.tables.labels import LabelledPage
from training.tables.links import trained_layers
from training.tables.published import ruled_page, sheet_of, with_fewer_rules

_COMPOSED_PAGES = 4500
_EPOCHS: dict[Judgement, int] = {"linked": 14, "column": 25, "row": 16, "table": 40}
_MOST_ROWS = 40
"""So many examples are taken from one table, or the longest would drown the rest."""

_Source = Callable[[LabelledPage, list[Region]], Iterator[Examples]]


def published(held_out: bool, random: Random) -> Iterator[LabelledPage]:
    for page in (page for lang in PROFILES for page in published_pages(lang, held_out)):
        if seen := sheet_of(page):
            ruled = ruled_page(f"{page.lang}/{page.document}.{page.number}", *seen)
            yield ruled.page
            yield from with_fewer_rules(ruled, random)


def composed(count: int, random: Random) -> list[LabelledPage]:
    return [composed_page(random.choice(list(PROFILES)), random) for _ in range(count)]


def gathered(pages: Iterable[LabelledPage], *sources: _Source) -> dict[Judgement, list[Examples]]:
    found, random = defaultdict(list), np.random.default_rng(0)
    for page in pages:
        framed = list(framed_regions(page))
        for judgement, measures, answers in (each for source in sources for each in source(page, framed)):
            kept = random.permutation(len(answers))[:_MOST_ROWS] if judgement == "row" else slice(None)
            found[judgement].append(Examples(judgement, measures[kept], answers[kept]))
    return found


def fit(judgement: Judgement, examples: list[Examples], held_out: list[Examples]) -> None:
    if judgement == "linked":
        layers = trained_layers(examples, _EPOCHS[judgement])
    else:
        _, measures, answers = zip(*examples, strict=True)
        layers = trained(np.concatenate(measures), np.concatenate(answers), _EPOCHS[judgement]).layers
    np.savez(GLYPH_DATA / f"is_{judgement}.npz", *layers)
    fitted.cache_clear()
    for name, shown in (("training", examples), ("held-out published pages", held_out)):
        odds = [
            link_odds(each.measures) if judgement == "linked" else log_odds(judgement, each.measures) for each in shown
        ]
        said, true = np.concatenate(odds) > 0, np.concatenate([each.answers for each in shown])
        missed, false = ~said[true == 1], said[true == 0]
        print(f"{judgement}, {name}: {missed.sum()} of {len(missed)} missed, {false.sum()} of {len(false)} false")


def main() -> None:
    cv2.setNumThreads(1)
    random = Random(0)
    pages, held_out = [*composed(_COMPOSED_PAGES, random), *published(False, random)], list(published(True, random))
    # Judging whole tables takes most of the time, and learns most from the published pages.
    for shown, sources in ((pages, (link_examples, grid_examples)), (pages[_COMPOSED_PAGES // 2 :], (table_examples,))):
        checks = gathered(held_out, *sources)
        for judgement, examples in gathered(shown, *sources).items():
            fit(judgement, examples, checks[judgement])


if __name__ == "__main__":
    main()
