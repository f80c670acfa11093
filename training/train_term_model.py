"""Trains the model that tells a misread term from a chance resemblance: `python -m training.train_term_model`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from random import Random

import numpy as np

from dictionaries.language.profiles import PROFILES, Profile
from dictionaries.user.terms import UserDictionary, searchable
from postproc.candidates.terms.near_misses import Difference
from postproc.candidates.text_lattice import TextEdges
from training.fitting import judge
from training.misread_texts import Fold, Misread, folds, mostly_mended, with_look_alikes
from training.paths import WORK
from training.perceptrons import Examples, train_and_store
from training.synthesis.terms import among_others, identifiers, siblings, terms_of

# The mix below was set by hand.
_LISTED_SHARE = 0.93
"""Of the texts, whose terms are in the dictionary."""
_SIBLING_SHARE = 0.1
"""Of the other texts' terms, for which the dictionary has one that differs in a character."""
_ERRORS_LEFT = 0.1
"""The share of Tesseract's errors that a better program is taken to make."""
_CORPUS_LENGTHS = (700, 60, 25, 25, 15, 15) * 8
_LOOK_ALIKE_SHARES = (0.004, 0.02)
_MISREAD_SHARE = 0.7
"""Of the corpus texts, which get look-alikes put in. The others stay right."""
_MOST_AT_A_SLOT = 3
"""In a list of chemicals or of names, dozens of terms nearly match at one slot, and would drown the rest."""
_EPOCHS = 20


def dictionary_for(truths: list[str], profile: Profile, rng: Random) -> UserDictionary:
    """A user lists most terms of the pages, and some that only resemble those left out."""
    listed = round(_LISTED_SHARE * len(truths))
    terms, left_out = (terms_of(part, profile) + identifiers(part) for part in (truths[:listed], truths[listed:]))
    resembled = [term for term in left_out if rng.random() < _SIBLING_SHARE]
    return among_others([*terms, *siblings(resembled, profile, rng)], profile)


def _texts(lang: str, fold: Fold, rng: Random) -> list[Misread]:
    """Return Tesseract's texts, and others that are right or hold a few look-alikes, long and short."""
    texts = []
    for pages in fold.documents:
        texts += [Misread.of([page]) for page in pages]
        texts.append(mostly_mended(Misread.of(pages[:1]), _ERRORS_LEFT, rng))
    for length in _CORPUS_LENGTHS:
        share = max(1 / length, rng.choice(_LOOK_ALIKE_SHARES)) * (rng.random() < _MISREAD_SHARE)
        texts.append(with_look_alikes(lang, length, share, rng))
    rng.shuffle(texts)
    return texts


def _labelled(found: list[Difference], base: str, truth: str, fold: int, rng: Random) -> Examples:
    """A term's character is right if it brings the text closer to the truth."""
    errors = judge(base, searchable(truth))
    right = np.array([errors(slot, slot + 1, char) < errors(slot, slot + 1, base[slot]) for _, slot, char, *_ in found])
    at_slot = Counter(difference.slot for difference in found)
    kept = right | [rng.random() * at_slot[difference.slot] < _MOST_AT_A_SLOT for difference in found]
    measures = np.stack([difference.measures for difference in found])
    return Examples(measures[kept], right[kept], np.full(kept.sum(), fold))


def _examples() -> Iterator[Examples]:
    rng = Random(0)
    for profile in PROFILES.values():
        for fold in folds(profile):
            texts = _texts(profile.name, fold, rng)
            dictionary = dictionary_for([misread.truth for misread in texts], profile, rng)
            for misread in texts:
                slots = misread.slots
                if found := TextEdges(slots, profile, dictionary, fold.table, WORK).term_differences():
                    yield _labelled(found, slots.base, misread.truth, fold.number, rng)


if __name__ == "__main__":
    train_and_store("term", Examples.joined(_examples()), _EPOCHS)
