"""Plain words for why a character was changed. The people who review know the language, and not cjkpost."""

from __future__ import annotations

from collections.abc import Mapping

from postproc.document import Correction

DOUBT = "The reading is not certain."
_EVIDENCE = {
    "glyph": "the printed shape",
    "template": "the same character elsewhere on the page",
    "tesseract": "the first reading's other guesses",
    "ngram": "the characters around it",
    "words": "the word that it makes",
    "keyword": "a word that the document uses elsewhere",
    "confusion": "how often these two are mixed up",
    "learned": "your earlier corrections",
    "dictionary": "your dictionary",
    "notation": "how numbers, Latin words and marks are written",
    "name": "that it seems to be a name",
}
_RULES = {
    "replacement": "Changed by your list of replacements.",
    "review": "Changed in an earlier review.",
    "spacing": "The spacing was changed.",
    "width": "The character's width was changed.",
    "normalisation": "A character in two parts was joined.",
}
_WORTH_NAMING_NATS = 0.5
"""Weaker evidence changes the odds by less than two thirds."""
_MOST_NAMED = 3


def explain(change: Correction) -> str:
    if change.reason in _RULES:
        return _RULES[change.reason]
    in_favour = _strongest(change.evidence, 1) or _EVIDENCE.get(change.reason)
    against = _strongest(change.evidence, -1)
    sentence = f"Changed because of {in_favour}." if in_favour else "Changed to the likelier reading."
    return f"{sentence} Against it: {against}." if against else sentence


def _strongest(evidence: Mapping[str, float], sign: int) -> str:
    """Name the kinds of evidence that count most: for the change if the sign is 1, and against it if it is -1."""
    kinds = [kind for kind in _EVIDENCE if sign * evidence.get(kind, 0) >= _WORTH_NAMING_NATS]
    kinds.sort(key=lambda kind: -sign * evidence[kind])
    names = [_EVIDENCE[kind] for kind in kinds[:_MOST_NAMED]]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
