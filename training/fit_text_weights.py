"""Fits how correction without an image weighs its evidence: `python -m training.fit_text_weights PAGES`."""

from __future__ import annotations

import sys
from collections.abc import Iterator

from dictionaries.confusions import confusion_table
from dictionaries.learning import confusions_from_pairs
from dictionaries.profiles import PROFILES
from dictionaries.terms import UserDictionary, searchable
from postproc.correction import suspects
from postproc.correction.decisions import rescore
from postproc.correction.keywords import Keywords, tally
from postproc.correction.lattice import Edge, Lattice, fitted
from postproc.correction.search import Scorer
from postproc.correction.text_lattice import TextEdges, TextSlots
from postproc.document import Line
from spotter.boxes import Box
from training.build_confusions import TRIAL_MODEL, folds, text_slots
from training.collect_readings import read_pages
from training.fitting import Choice, choices, fit, store
from training.synthesis.terms import among_others, own_terms


def _choices(slots: TextSlots, edges: list[Edge], scorer: Scorer, truth: str) -> Iterator[Choice]:
    sites = scorer.search(Lattice(slots.base, edges))
    keywords = Keywords([tally(slots.base, sites, scorer, fitted("niwa"))], fitted("niwa"))
    return choices(slots.base, sites, [rescore(site, keywords, scorer) for site in sites], searchable(truth))


def main(count: int) -> None:
    data: list[Choice] = []
    layers = suspects.load_layers(TRIAL_MODEL)
    for profile in PROFILES.values():
        # Only the fold that the trial edit model never saw shows how far it can be trusted.
        _, table, pages = next(folds(profile))
        terms = among_others(own_terms((truth for _, truth in pages[::3] + pages[1::3]), profile), profile)
        learned = confusions_from_pairs(pages[: len(pages) // 3])
        for index, (text, truth) in enumerate(pages):
            for dictionary in (UserDictionary(), terms, *[learned] * (index >= len(pages) // 3)):
                for slots in (text_slots(text), text_slots(truth)):
                    edges = TextEdges(slots, profile, dictionary, table).all(layers)
                    data += _choices(slots, edges, Scorer(profile, fitted("text"), dictionary), truth)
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
