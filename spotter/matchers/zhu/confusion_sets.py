"""The training phase (Zhu, Hong and Hull 1997, Fig. 4): the strings that a keyword could be mistaken for."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from dictionaries.language.ngrams import encode, ngram_model
from dictionaries.language.profiles import Profile
from spotter.arrays import Floats, Indices
from spotter.matchers.zhu.font_features import Templates
from spotter.matchers.zhu.stroke_directions import similarity

DELTA_0, DELTA_1, T_CONF = 0.88, 0.75, 1
"""Fig. 4's thresholds, for which the paper gives no values.
They are low, since a missing member lets a false hit through."""
_CORPUS_CHARACTERS = 2e7
"""About the size of a language's corpus. It turns the n-gram model's probabilities back into frequencies."""


@dataclass(frozen=True)
class ConfusionSet:
    """Each member is the keyword with one character replaced.

    Where a string with more changes fits an image better than the keyword, so does one with a single change.
    """

    word: str
    offsets: Indices
    """For each member, which character differs."""
    replacements: Indices
    """What stands there, as a place in `Templates.common`."""
    handicaps: Floats
    """By how many nats it is rarer than the keyword. A commoner one has 0, since users search for rare words too."""

    def members(self, known: Templates) -> list[str]:
        changes = zip(self.offsets.tolist(), self.replacements.tolist(), strict=True)
        return [self.word[:offset] + known.common[place] + self.word[offset + 1 :] for offset, place in changes]


def confusion_set(word: str, profile: Profile, known: Templates) -> ConfusionSet:
    word_codes, common_codes = encode(word), encode(known.common)
    offsets, replacements = np.nonzero(word_codes[:, None] != common_codes)
    strings = np.tile(word_codes, (len(offsets), 1))
    strings[np.arange(len(offsets)), offsets] = common_codes[replacements]

    # Two strings' similarity is the mean over their characters, all but one of which are the same.
    changed = similarity(known.of(word)[0], known.common_vectors[0])[offsets, replacements]
    likeness = (len(word) - 1 + changed) / len(word)
    log_p = ngram_model(profile).score_rows(strings)[0].sum(axis=1)
    frequency = np.exp(log_p) * _CORPUS_CHARACTERS
    member = (likeness > DELTA_0) | ((frequency > T_CONF) & (likeness > DELTA_1))

    word_log_p = ngram_model(profile).score_rows(word_codes[None])[0].sum()
    handicaps = (word_log_p - log_p[member]).clip(0)
    return ConfusionSet(word, offsets[member].astype(np.uint8), replacements[member].astype(np.uint16), handicaps)
