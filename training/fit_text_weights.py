"""Fits how correction without an image weighs its evidence: `python -m training.fit_text_weights PAGES`."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from random import Random

from dictionaries.language.confusions import confusion_table
from dictionaries.language.profiles import PROFILES
from dictionaries.user.learning import confusions_from_pairs
from dictionaries.user.terms import UserDictionary, searchable
from postproc.candidates.text_lattice import TextEdges, TextSlots
from postproc.correction.lattice import Edge
from postproc.correction.search import Scorer
from postproc.correction.weights import fitted
from postproc.document import Line
from postproc.pipeline.from_text import TextPart
from postproc.pipeline.passes import SecondPass
from spotter.boxes import Box
from training.build_confusions import folds, look_alike, text_slots
from training.collect_readings import read_pages
from training.fitting import Choice, choices, fit, store
from training.paths import WORK
from training.train_term_model import dictionary_for

_PAGES = 50
_TAUGHT_LINES = 11


def _choices(slots: TextSlots, edges: list[Edge], scorer: Scorer, truth: str) -> Iterator[Choice]:
    candidates = TextEdges(slots, scorer.profile, scorer.dictionary, confusion_table(scorer.profile))
    part = TextPart.searched(slots, candidates, edges, scorer)
    return choices(slots.base, SecondPass([part.tally]).sites(part, scorer), searchable(truth))


def main(count: int) -> None:
    data: list[Choice] = []
    rng = Random(0)
    for profile in PROFILES.values():
        # Only the fold that the trial models never saw shows how far they can be trusted.
        _, table, pages = next(folds(profile))
        terms = dictionary_for([truth for _, truth in pages[:_PAGES]], profile, rng)
        for index, (text, truth) in enumerate(pages[:_PAGES]):
            cases = [
                (text, truth, UserDictionary()),
                (text, truth, terms),
                (truth, truth, terms if index % 2 else UserDictionary()),
            ]
            if index % 2:
                # Other OCR programs confuse other look-alikes than Tesseract does.
                worn = "".join(look_alike(char, profile.name, rng) if rng.random() < 0.03 else char for char in truth)
                cases.append((worn, truth, terms))
            rows, true_rows = list(filter(str.strip, text.split("\n"))), truth.split("\n")
            if len(rows) == len(true_rows):
                # A user teaches confusions on pages like those to be corrected; here, on the page's first part.
                learned = confusions_from_pairs(zip(rows[:_TAUGHT_LINES], true_rows, strict=False))
                cases.append(("\n".join(rows[_TAUGHT_LINES:]), "\n".join(true_rows[_TAUGHT_LINES:]), learned))
            for read, printed, dictionary in cases:
                slots = text_slots(read)
                edges = TextEdges(slots, profile, dictionary, table, WORK).all()
                data += _choices(slots, edges, Scorer(profile, fitted("text"), dictionary), printed)
    for page in read_pages(count):
        if language := page.cells.profile:
            slots = TextSlots([Line(tuple(reading), Box(0, 0, 0, 0)) for reading in page.readings])
            edges = list(TextEdges(slots, language, UserDictionary(), confusion_table(language)).from_candidates())
            data += _choices(slots, edges, Scorer(language, fitted("text")), page.truth)
    # A frequency breaks ties between terms; the synthetic dictionaries have none to fit it on.
    weights, loss = fit(data, fitted("text").values, {"dictionary_frequency": 0.15})
    print(f"{len(data)} choices, loss {loss:.4f}")
    store("text", weights)


if __name__ == "__main__":
    main(int(sys.argv[1]))
