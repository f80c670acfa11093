"""How likely each character that was read from an image is to be right: a logistic model, `fitted/confidence.json`."""

from __future__ import annotations

import math

from dictionaries.language.ngrams import encode, ngram_model
from postproc.correction.lattice import SIGNS
from postproc.correction.search import Scorer
from postproc.correction.weights import Features, fitted
from postproc.text.best_path import PathCharacter, text_of

_LEAST_DOUBT = 1e-3
"""Keeps the logs finite. Smaller doubts say nothing more."""


def confidences(chosen: list[PathCharacter], scorer: Scorer) -> list[float]:
    weights = fitted("confidence")
    return [round(1 / (1 + math.exp(-weights.score(features))), 4) for features in confidence_features(chosen, scorer)]


def confidence_features(chosen: list[PathCharacter], scorer: Scorer) -> list[Features]:
    if not chosen:
        return []
    log_ps = ngram_model(scorer.profile).score_rows(encode(scorer.as_usual(text_of(chosen))))[0].tolist()
    found = []
    for char, log_p, next_log_p in zip(chosen, log_ps, [*log_ps[1:], log_ps[-1]], strict=True):
        features = dict(zip(SIGNS, char.glyph.signs, strict=False))  # Drafts of the first release have fewer.
        features["doubt"] = math.log(_lattice_doubt(char) + char.doubt_beside + _LEAST_DOUBT)
        features["glyph_doubt"] = math.log(1 - math.exp(features["glyph"]) + _LEAST_DOUBT)
        features["constant"], features["ngram"], features["ngram_next"] = 1.0, log_p, next_log_p
        found.append(features)
    return found


def _lattice_doubt(char: PathCharacter) -> float:
    """Return the probability of the site's readings that lack the character, or that have one more."""
    if not char.decision:
        return 0.0
    rivals = char.decision.candidates
    agreeing = (rival for rival in rivals if char.text in rival.text and len(rival.text) <= len(rivals[0].text))
    return max(0.0, 1 - sum(rival.probability for rival in agreeing))
