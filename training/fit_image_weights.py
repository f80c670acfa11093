"""Fits the weights, spacing and confidence of reading: `python -m training.fit_image_weights PAGES`."""

from __future__ import annotations

import sys
from itertools import accumulate, chain
from random import Random
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from dictionaries.language.profiles import PROFILES, LanguageChoice, Profile
from dictionaries.user.terms import UserDictionary, searchable
from postproc.correction.lattice import Glyph
from postproc.correction.search import Scorer
from postproc.correction.weights import Features, fitted
from postproc.pipeline.drafts import Draft
from postproc.pipeline.from_image import Settings, chosen_lines, draft_from, printable
from postproc.pipeline.passes import SecondPass
from postproc.text.best_path import PathCharacter, text_of
from postproc.text.confidence import confidence_features
from postproc.text.spacing import SpacingEvidence, uses_spaces
from training.collect_readings import ReadPage, read_pages
from training.fitting import CHALLENGES, Choice, choices, fit, store
from training.synthesis.terms import among_others, terms_of

_WITH_DICTIONARY = 5
"""One page in so many is read with a dictionary."""
_DICTIONARY_TERMS = 30_000
"""Half of the pages' own terms hide among so many others, as in a real dictionary."""
_CUTTER_NOISE_NATS = 3.0
"""The cutter was trained on lines like these, and errs more on others. Without noise the fit would trust it alone."""
_PRIORS_IN_PRINT = {"number_grouped": -4.0, "number_decimal": -3.0}
"""Set by hand. Lists that look like one amount (12, 345) are made often, to be learned, but are rare in print."""
_ROUNDS = 2
"""The weights decide which readings survive the search, so the fit is repeated on its own result."""


class _Drafted(NamedTuple):
    page: ReadPage
    draft: Draft
    settings: Settings

    @property
    def scorer(self) -> Scorer:
        return self.settings.scorer(self.page.profile.name)

    def lines(self) -> list[list[PathCharacter]]:
        return chosen_lines(self.draft, SecondPass([self.draft.tally]), self.scorer)


def _drafted(page: ReadPage, dictionary: UserDictionary) -> _Drafted:
    settings = Settings(LanguageChoice(page.profile), dictionary)
    draft = draft_from(page.image, page.glyph_page, page.readings, printable(page.glyph_page, settings), settings)
    return _Drafted(page, draft, settings)


def _dictionary(pages: list[ReadPage], profile: Profile) -> UserDictionary:
    terms = terms_of((page.truth for page in pages if page.profile is profile), profile)
    return among_others(terms[::2], profile, _DICTIONARY_TERMS)


def _yes_or_no(features: Features, is_so: bool) -> Choice:
    return [({}, not is_so), (features, is_so)]


def _reading_choices(drafted: _Drafted) -> list[Choice]:
    sites = SecondPass([drafted.draft.tally]).sites(drafted.draft, drafted.scorer)
    return list(choices(drafted.draft.base, sites, searchable(drafted.page.truth)))


def _confidence_choices(drafted: _Drafted) -> list[Choice]:
    chosen = list(chain(*drafted.lines()))
    edits = Levenshtein.editops(text_of(chosen), searchable(drafted.page.truth))
    # A lost character has no confidence of its own, so its neighbours must carry the doubt.
    wrong = {edit.src_pos for edit in edits} | {edit.src_pos - 1 for edit in edits if edit.tag == "insert"}
    evidence = confidence_features(chosen, drafted.scorer)
    return [_yes_or_no(features, place not in wrong) for place, features in enumerate(evidence)]


def _in_an_unknown_face(glyph: Glyph, rng: Random) -> Glyph:
    return glyph._replace(space=glyph.space + rng.gauss(0, _CUTTER_NOISE_NATS))


def _spacing_choices(drafted: _Drafted) -> list[Choice]:
    """Only lines that were read at their true length can be labelled."""
    truths, profile, found = drafted.page.truth.split("\n"), drafted.page.profile, list[Choice]()
    rng = Random(drafted.page.truth)
    if not drafted.page.has_true_spaces or len(drafted.draft.lines) != len(truths):
        return []
    for line, truth in zip(drafted.lines(), truths, strict=True):
        if len(line) == len(printed := truth.replace(" ", "")):
            word_starts = set(accumulate(map(len, truth.split(" "))))
            evidence = SpacingEvidence(text_of(line), [_in_an_unknown_face(char.glyph, rng) for char in line], profile)
            places = (
                place for place in range(1, len(line)) if uses_spaces(printed[place - 1], printed[place], profile)
            )
            found += [_yes_or_no(evidence.features(place), place in word_starts) for place in places]
    return found


def main(count: int) -> None:
    pages = list(read_pages(count))
    dictionaries = {profile: _dictionary(pages, profile) for profile in PROFILES.values()}
    for _ in range(_ROUNDS):
        drafts = [
            _drafted(page, UserDictionary() if number % _WITH_DICTIONARY else dictionaries[page.profile])
            for number, page in enumerate(pages)
        ]
        weights, loss = fit(list(chain(*map(_reading_choices, drafts))), fitted("image").values, CHALLENGES)
        print(f"image: loss {loss:.5f}", flush=True)
        store("image", weights)
    for name, choices_of in (("confidence", _confidence_choices), ("spacing", _spacing_choices)):
        weights, loss = fit(list(chain(*map(choices_of, drafts))), {})
        print(f"{name}: loss {loss:.5f}", flush=True)
        store(name, {key: round(value + _PRIORS_IN_PRINT.get(key, 0), 3) for key, value in weights.items()})


if __name__ == "__main__":
    main(int(sys.argv[1]))
