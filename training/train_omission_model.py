"""Trains the model that tells lost characters from a shorter word: `python -m training.train_omission_model`."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from random import Random

import numpy as np

from dictionaries.language.profiles import PROFILES, Profile
from dictionaries.language.scripts import is_cjk_letter
from dictionaries.user.terms import Entry, UserDictionary, searchable
from postproc.candidates.fitted_models import SHIPPED
from postproc.candidates.terms.lost_characters import omissions
from postproc.candidates.text.protection import frozen_slots
from postproc.candidates.text.slots import TextSlots
from postproc.document import Line, plain_characters
from training.perceptrons import Examples, trained
from training.synthesis.pages import draw_text
from training.synthesis.terms import terms_of

# The mix below was set by hand.
_LENGTHS = (3000, 1000, 1000, 300, 100, 40, 40) * 70
_OMISSION_RATE, _TRAINING_OMISSION_RATE = 0.003, 0.04
"""The share of letters that an engine is taken to lose. Training loses more, and the odds are put right afterwards."""
_TWO_LOST = 0.15
_UNLISTED_SHARE = 0.3
_RESEMBLED_SHARE = 0.03
"""Of the terms that are not listed, for which the list has a longer one: abbreviations are such."""
_EPOCHS = 60


def _lengthened(term: str, text: str, rng: Random) -> str:
    """Put in what follows one of the term's characters elsewhere, so that the longer term reads well too."""
    place = rng.randrange(1, len(term))
    after = [found.end() for found in re.finditer(re.escape(term[place - 1]), text)]
    start = rng.choice(after)
    return term[:place] + text[start : start + rng.choice((1, 1, 2))] + term[place:]


def _examples(profile: Profile, rng: Random) -> Iterator[Examples]:
    truths = [draw_text(profile.name, rng, length) for length in _LENGTHS]
    everything, terms = searchable("".join(truths)), []
    for term in terms_of(truths, profile):
        if rng.random() > _UNLISTED_SHARE:
            terms.append(term)
        elif rng.random() < _RESEMBLED_SHARE / _UNLISTED_SHARE and term in everything:
            terms.append(_lengthened(term, everything, rng))
    dictionary = UserDictionary(tuple(map(Entry, terms)))
    for number, truth in enumerate(map(searchable, truths)):
        kept, lost, place = "", {}, 0
        while place < len(truth):
            size = 1 + (rng.random() < _TWO_LOST)
            if kept and is_cjk_letter(truth[place]) and rng.random() < _TRAINING_OMISSION_RATE:
                lost[len(kept) - 1], place = truth[place : place + size], place + size
            kept, place = kept + truth[place : place + 1], place + 1
        slots = TextSlots([Line(plain_characters(kept))])
        if found := omissions(slots, frozen_slots(slots.base), profile, dictionary):
            right = np.array([omission.slot in lost and lost[omission.slot] == omission.text for omission in found])
            measures = np.array([omission.measures for omission in found], np.float32)
            yield Examples(measures, right, np.full(len(found), number % 4))


if __name__ == "__main__":
    random = Random(0)
    measures, right, folds = Examples.joined(part for each in PROFILES.values() for part in _examples(each, random))
    shift = math.log(_OMISSION_RATE / _TRAINING_OMISSION_RATE)
    odds, truth = (
        trained(measures[folds > 0], right[folds > 0], _EPOCHS).log_odds(measures[folds == 0]),
        right[folds == 0],
    )
    print(f"omission: {len(right)} examples, {right.sum()} right; {truth.sum()} right in fold 0")
    for least in (-1, 0, 1, 2):
        print(f"  log odds over {least}: {truth[odds + shift > least].sum()} right of {(odds + shift > least).sum()}")
    model = trained(measures, right, _EPOCHS)
    model.layers[-1][-1] += shift
    np.savez(SHIPPED / "omission_model.npz", *model.layers)
