"""Trains the model that tells a misread term from a chance resemblance: `python -m training.train_term_model`."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random

import numpy as np

from dictionaries.language.confusions import Array
from dictionaries.language.profiles import PROFILES, Profile
from dictionaries.user.terms import UserDictionary, searchable
from postproc.candidates.text_lattice import TextEdges
from training.build_confusions import Pair, folds, look_alike, text_slots
from training.fitting import judge
from training.perceptrons import train_and_store
from training.synthesis.pages import draw_text
from training.synthesis.plain import wrap
from training.synthesis.terms import among_others, identifiers, own_terms, siblings

_LISTED_SHARE = 0.8
_SIBLING_SHARE = 0.1


def dictionary_for(truths: list[str], profile: Profile, rng: Random) -> UserDictionary:
    """A user lists most terms of the pages, and some that only resemble those left out."""
    listed = round(_LISTED_SHARE * len(truths))
    terms, left_out = (own_terms(own, profile) + identifiers(own) for own in (truths[:listed], truths[listed:]))
    resembled = [term for term in left_out if rng.random() < _SIBLING_SHARE]
    return among_others([*terms, *siblings(resembled, profile, rng)], profile)


def _texts(lang: str, pages: list[Pair], rng: Random) -> list[Pair]:
    """Return Tesseract's texts, and others that are right or hold a few look-alikes, long and short."""
    texts = list(pages)
    for length in (700, 60, 25, 15) * len(pages):
        clean = "\n".join(wrap(draw_text(lang, rng, length), rng.randint(30, 45)))
        share = max(1 / length, rng.choice([0.004, 0.02])) * (rng.random() < 0.6)
        texts.append(("".join(look_alike(char, lang, rng) if rng.random() < share else char for char in clean), clean))
    rng.shuffle(texts)
    return texts


def _examples() -> Iterator[tuple[Array, bool, int]]:
    rng = Random(0)
    for profile in PROFILES.values():
        for fold_index, table, pages in folds(profile):
            texts = _texts(profile.name, pages, rng)
            dictionary = dictionary_for([truth for _, truth in texts], profile, rng)
            for text, truth in texts:
                slots = text_slots(text)
                errors = judge(slots.base, searchable(truth))
                for _, slot, char, _, measures in TextEdges(slots, profile, dictionary, table).term_differences():
                    right = errors(slot, slot + 1, char) < errors(slot, slot + 1, slots.base[slot])
                    yield np.array(measures, np.float32), right, fold_index


if __name__ == "__main__":
    features, labels, fold_indices = zip(*_examples(), strict=True)
    train_and_store("term", np.stack(features), np.array(labels, np.float32), np.array(fold_indices), epochs=12)
