"""Zhu, Hong and Hull's Table 2: `python -m benchmarks.papers.zhu [LOSS]`."""

from __future__ import annotations

import sys

import numpy as np

from benchmarks.measuring import percent, table
from benchmarks.papers.pages import SONG, KnownPage, frequent_words, known_page, none_inside_another
from dictionaries.language.profiles import PROFILES, LanguageChoice
from dictionaries.language.scripts import is_cjk_letter
from postproc.evaluation.searching import Tally, search
from postproc.evaluation.wear import CONDITIONS, LOSS, Condition, worn
from spotter.boxes import Box
from spotter.hits import Query
from spotter.matchers import auto
from spotter.matchers.bitmaps import normalised
from spotter.matchers.zhu import confusion
from spotter.matchers.zhu.stroke_directions import SIZE, features, similarity
from spotter.pixels import Floats

PROFILE = PROFILES["chi_sim"]
PAPER_TOP_1 = (96.7, 94.2, 91.6, 86.8, 94.8, 85.0, 77.1, 64.3, 67.1)
PAPER_CORRECT = (100.0, 100.0, 100.0, 100.0, 100.0, 98.8, 96.5, 94.2, 96.5)
PAPER_ERRORS = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 2.3, 2.3, 0.0)


def _isolated(page: KnownPage, condition: Condition, loss: float) -> Floats:
    """The paper takes its characters as isolated, so they are cut at their true boxes."""
    ink, scale = 255 - worn(page.image, condition, loss).grey, (condition.ppi or 300) / 300
    boxes = np.rint(np.array([slot.box for slot in page.slots]) * scale).astype(int).tolist()
    return features(np.stack([normalised(ink[top:bottom, left:right], SIZE) for left, top, right, bottom in boxes]))


def _column(pages: list[KnownPage], query: Query, condition: Condition, loss: float) -> list[str]:
    known, matcher = confusion.templates(PROFILE, ()), confusion.Matcher(query, PROFILE)
    tallies: dict[str, list[Tally]] = {"top 1": [], "top 10": [], "confusion": [], "auto": []}
    right = []
    for page in pages:
        vectors = _isolated(page, condition, loss)
        ranked = np.argsort(-similarity(vectors, known.common_vectors), axis=1)[:, :10].tolist()
        lists = ["".join(known.common[place] for place in row) for row in ranked]
        right += [own[0] == char for own, char in zip(lists, page.text, strict=True) if is_cjk_letter(char)]
        found = {
            f"top {top}": list(
                search(
                    [slot._replace(letters=own[:top]) for slot, own in zip(page.slots, lists, strict=True)],
                    query.words,
                    True,
                )
            )
            for top in (1, 10)
        }
        found["confusion"] = matcher.recognise(vectors, [(slot.line, slot.box) for slot in page.slots if slot.box])
        hits = auto.Matcher(query, PROFILE).find(worn(page.image, condition, loss), LanguageChoice(PROFILE))
        scale = 300 / (condition.ppi or 300)
        found["auto"] = [
            hit._replace(boxes=tuple(Box(*(round(side * scale) for side in box)) for box in hit.boxes)) for hit in hits
        ]
        for name, matches in found.items():
            tallies[name].append(page.tally(matches, query.words))
    totals = {name: Tally.total(own) for name, own in tallies.items()}
    correct = {name: percent(own.right, own.true, 1) for name, own in totals.items()}
    errors = percent(totals["confusion"].found - totals["confusion"].right, totals["confusion"].true, 1)
    return [
        percent(sum(right), len(right), 1),
        *(correct[name] for name in ("top 1", "top 10", "confusion")),
        errors,
        correct["auto"],
    ]


def main(loss: float) -> None:
    pages = [known_page("chi_sim", SONG, seed) for seed in range(3)]
    offered = [
        word
        for length, count in ((5, 2), (4, 4), (3, 4), (2, 40))
        for word in frequent_words(pages, "chi_sim", length, count)
    ]
    query = Query(none_inside_another(offered)[:20])
    rows = []
    for condition, *paper in zip(CONDITIONS, PAPER_TOP_1, PAPER_CORRECT, PAPER_ERRORS, strict=True):
        top_1, by_first, by_ten, correct, errors, by_auto = _column(pages, query, condition, loss)
        beside = [f"{own} ({theirs})" for own, theirs in zip((top_1, correct, errors), paper, strict=True)]
        rows.append([condition.label, beside[0], by_first, by_ten, *beside[1:], by_auto])
    occurrences = sum(page.tally([], query.words).true for page in pages)
    table(
        f"{len(query.words)} keywords that occur {occurrences} times, in per cent; the paper's figures in brackets",
        [
            "scan",
            "characters, top 1",
            "words in top 1",
            "words in top 10",
            "confusion correct",
            "errors",
            "auto correct",
        ],
        rows,
    )


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else LOSS)
