"""Fits Niwa's constants, and the weights of correction without an image: `python -m training.fit_text_weights`."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from random import Random
from typing import NamedTuple

from dictionaries.language.confusions import ConfusionTable, confusion_table
from dictionaries.language.profiles import PROFILES, Profile
from dictionaries.user.learning import confusions_from_pairs
from dictionaries.user.terms import UserDictionary, searchable
from postproc.candidates.text.slots import TextSlots
from postproc.candidates.text_lattice import TextEdges
from postproc.correction.decisions import with_keywords
from postproc.correction.keywords import Keywords, Tally, tally
from postproc.correction.search import Scorer, Site
from postproc.correction.weights import Weights, fitted
from postproc.pipeline.from_text import TextPart
from postproc.pipeline.passes import SecondPass
from training.fitting import CHALLENGES, FUTILE_SHARE, Choice, fit, right_readings, store
from training.misread_texts import Fold, Misread, folds, mostly_mended, with_a_term_misread, with_look_alikes
from training.paths import WORK
from training.published import training_documents
from training.train_edit_model import texts
from training.train_term_model import dictionary_for

_A_GRID = (4, 16, 64, 256)
_B_GRID = (4, 16, 64, 256, 1024)
_AS_GOOD = 1.005
"""A loss within this factor of the least is no worse."""
_MOST_CHOICES = 60
"""Of one rated text. One very poor scan would otherwise set the weights for all."""
_SHARED = ("ngram", "keyword", "keyword_compound", "tesseract", "tesseract_first", "tesseract_edit")
_KEYWORD_SHARE_KEPT = 0.4
"""Of equation 4's weight, beside the edit model. Left free it falls to nothing, since on worn pages that model has
already made use of the repeats. In a short, clean text, such as the paper's example, it makes too little of them."""
_NOT_NIWAS = ("ngram", "words")
"""The evidence that the paper did not have."""
_LONG_DOCUMENT = 2500
"""In characters: three pages or more."""
_BY_HAND = CHALLENGES | {
    # A frequency breaks ties between terms; the synthetic dictionaries have none to fit it on.
    "dictionary_frequency": 0.15,
    # Names and notations are too rare in the training pages. A name needs odds 50 times as good as a word does.
    "name": -4.0,
    "notation": 4.0,
    # Set on the true text of the held-out documents, so that under 1 in 10,000 of its characters change.
    "confusion_unworn": 3.0,
    # No training page has alternatives with probabilities. These suit those of Tesseract's own network.
    "tesseract_file": 0.615,
    "tesseract_file_first": -0.298,
    "tesseract_file_edit": -0.916,
}


class Case(NamedTuple):
    """A text after pass 1, with which readings of its sites are right."""

    part: TextPart
    scorer: Scorer
    labelled: list[tuple[Site, list[bool]]]

    @classmethod
    def of(cls, slots: TextSlots, truth: str, scorer: Scorer, table: ConfusionTable, only_top_n: bool = False) -> Case:
        candidates = TextEdges(slots, scorer.profile, scorer.dictionary, table, WORK)
        edges = list(candidates.from_candidates()) if only_top_n else candidates.all()
        part = TextPart.searched(slots, candidates, edges, scorer)
        sites = SecondPass([part.tally]).sites(part, scorer)
        labels = right_readings(part.base, sites, searchable(truth), FUTILE_SHARE)
        return cls(part, scorer, [(site, right) for site, right in zip(sites, labels, strict=True) if right])

    def tally(self, niwa: Weights) -> Tally:
        return tally(self.part.base, self.part.sites, self.scorer, niwa)

    def choices(self, keywords: Keywords, without: Collection[str] = ()) -> Iterator[Choice]:
        for site, right in self.labelled:
            options = (reading.features for reading in with_keywords(site, keywords).readings)
            kept = [{name: value for name, value in features.items() if name not in without} for features in options]
            yield list(zip(kept, right, strict=True))


def _with_dictionaries(profile: Profile, fold: Fold, rng: Random) -> Iterator[tuple[Misread, UserDictionary]]:
    pages = [Misread.of([page]) for pages in fold.documents for page in pages]
    # Corpus texts of a page's length and of a line's, most of them with a misreading.
    others = [with_look_alikes(profile.name, length, max(0.01, 0.7 / length), rng) for length in (700, 40, 20, 20) * 8]
    listed = [*pages[::2], *(mostly_mended(page, 0.1, rng) for page in pages[1::4]), *others]
    rng.shuffle(listed)
    terms = dictionary_for([misread.truth for misread in listed], profile, rng)
    yield from ((misread, terms) for misread in listed)
    # A user teaches confusions on pages like those to be corrected.
    for first, *rest in fold.documents:
        if rest:
            yield Misread.of(rest[:2]), confusions_from_pairs([(first.text, first.truth)])


def _cases(profile: Profile, rng: Random) -> Iterator[Case]:
    # Only the fold that the trial models never saw shows how far they can be trusted.
    fold, scorer = next(folds(profile)), Scorer(profile, fitted("text"))
    for misread in [*texts(profile.name, fold, rng), *(with_a_term_misread(profile, 1200, rng) for _ in range(20))]:
        yield Case.of(misread.slots, misread.truth, scorer, fold.table)
    for misread, dictionary in _with_dictionaries(profile, fold, rng):
        yield Case.of(misread.slots, misread.truth, Scorer(profile, fitted("text"), dictionary), fold.table)


def _top_n_cases(profile: Profile) -> Iterator[Case]:
    """Tesseract's lists alone, as in the paper. No model rates them, so every fold serves."""
    for pages in training_documents(profile.name).values():
        if "lstm_choices" in pages[0].hocr:
            slots = TextSlots([line for page in pages for line in Misread(page.hocr, "").slots.lines])
            scorer = Scorer(profile, fitted("top_n"))
            yield Case.of(slots, Misread.of(pages).truth, scorer, confusion_table(profile), only_top_n=True)


def fit_constants(top_n: list[Case]) -> Weights:
    """Fit a and b with the paper's evidence only. Beside an n-gram model F_w adds nothing, and b has no optimum."""
    long, losses = [case for case in top_n if len(case.part.base) >= _LONG_DOCUMENT], {}
    for a in _A_GRID:
        tallies = [case.tally(Weights({"a": a})) for case in long]
        for b in _B_GRID:
            keywords = (Keywords([found], Weights({"a": a, "b": b})) for found in tallies)
            data = [choice for pair in zip(long, keywords, strict=True) for choice in Case.choices(*pair, _NOT_NIWAS)]
            losses[a, b] = fit(data, {})[1]
        print(f"a = {a:3}:", *(f"{losses[a, b]:.4f}" for b in _B_GRID), flush=True)
    # Little but the product of the two is settled. The smallest a keeps common words from being keywords.
    as_good = [pair for pair, loss in losses.items() if loss < _AS_GOOD * min(losses.values())]
    a, b = min(as_good, key=lambda pair: (pair[0], losses[pair]))
    return Weights({"a": a, "b": b})


def fit_weights(top_n: list[Case], rated: list[Case], niwa: Weights) -> None:
    def choices(case: Case) -> list[Choice]:
        return list(case.choices(Keywords([case.tally(niwa)], niwa)))

    weights, _ = fit([choice for case in top_n for choice in choices(case)], {}, _BY_HAND)
    store("top_n", weights)
    rng = Random(0)
    sampled = [choice for found in map(choices, rated) for choice in rng.sample(found, min(len(found), _MOST_CHOICES))]
    # Few of the rated texts have candidates of their own, so these keep the weights that they earn alone.
    shared = {name: weights[name] for name in _SHARED}
    shared["keyword_counted"] = round(_KEYWORD_SHARE_KEPT * weights["keyword"] - weights["keyword"], 3)
    shared["keyword_compound_counted"] = -weights["keyword_compound"]
    store("text", fit(sampled, fitted("text").values, _BY_HAND | shared)[0])


def main() -> None:
    rng = Random(0)
    top_n = [case for profile in PROFILES.values() for case in _top_n_cases(profile)]
    store("niwa", (niwa := fit_constants(top_n)).values)
    fit_weights(top_n, [case for profile in PROFILES.values() for case in _cases(profile, rng)], niwa)


if __name__ == "__main__":
    main()
