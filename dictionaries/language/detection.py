"""Tells the language of a text."""

from __future__ import annotations

from dictionaries.language.ngrams import ngram_model
from dictionaries.language.profiles import PROFILES, Profile
from dictionaries.language.scripts import fold, is_cjk_letter

_SAMPLE_LETTERS = 2000
_STRETCH, _STRETCHES = 200, 100
"""A long text is sampled in stretches of this length, since its beginning may be all Latin or figures."""


def detect_language(text: str) -> Profile | None:
    """Return the language whose model finds the text likeliest, or None for an empty text."""
    step = max(1, len(text) // (_STRETCH * _STRETCHES))
    stretches = "".join(text[start : start + _STRETCH] for start in range(0, len(text), _STRETCH * step))
    sample = "".join(filter(is_cjk_letter, stretches))[:_SAMPLE_LETTERS] or fold("".join(stretches.split()))
    if not sample:
        return None
    return max(PROFILES.values(), key=lambda profile: ngram_model(profile).mean_log_p(sample))
