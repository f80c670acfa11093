"""Step 5, keyword extraction: by Zipf's law, keywords are commoner in this document than in general."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from dictionaries.language.lexicon import lexicon
from dictionaries.language.profiles import Profile
from postproc.correction import bunsetsu
from postproc.correction.bunsetsu import EVALUATION_UNIT, Term
from postproc.correction.search import Scorer, Site, shares
from postproc.correction.weights import Features, Weights
from postproc.document import Keyword

KEYWORDS_KEPT = 200
"""How many a result lists."""
_LONG_BUNSETSU = 4
"""In characters. A longer one is no surer. Chosen by eye."""
_SHORTLIST = 10
"""So many times the wanted number are ranked, since many turn out to be parts of others."""
_PARSE_LENGTH = 2000
"""A text is parsed in pieces of this length, to bound the memory."""
_SURE_OCCURRENCES = 12
"""Beyond this many a keyword is no surer. Without a limit, a long book's subject would swallow every similar word."""


class Evidence(NamedTuple):
    score: float
    """K_w of equation 3."""
    occurrences: int


Tally = dict[str, Evidence]
_UNSEEN = Evidence(0.0, 0)


def bunsetsu_evaluation(reliability: float, length: int) -> float:
    """Return E_j for equation 3, from 0 to 1: a long bunsetsu of reliable characters is seldom there by accident."""
    return reliability * math.sqrt(min(length, _LONG_BUNSETSU) / _LONG_BUNSETSU)


def excess(evaluation: float, frequency: float, niwa: Weights) -> float:
    """Return one occurrence's part in equation 3: max(a E_j - F_w, 0)."""
    return max(niwa.values["a"] * evaluation - frequency, 0.0)


def tally(base: str, sites: list[Site], scorer: Scorer, niwa: Weights) -> Tally:
    """Apply equation 3 to the best reading of pass 1."""
    parts, position = [], 0
    reliability: list[float] = []
    for site in sites:
        undisputed, best = base[position : site.start], site.readings[0].text
        parts += [undisputed, best]
        reliability += [1.0] * len(undisputed) + [shares(site.readings, scorer.weights)[0]] * len(best)
        position = site.end
    text = "".join(parts) + base[position:]
    reliability += [1.0] * (len(base) - position)
    found: Tally = {}
    for offset in range(0, len(text), _PARSE_LENGTH):
        piece = text[offset : offset + _PARSE_LENGTH]
        groups = bunsetsu.group(lexicon(scorer.profile).parse(piece).words)
        for term, start, end in bunsetsu.occurrences(piece, groups):
            evaluation = bunsetsu_evaluation(min(reliability[offset + start : offset + end]), term.bunsetsu_length)
            if gained := excess(evaluation, term.frequency, niwa):
                score, occurrences = found.get(term.word, _UNSEEN)
                found[term.word] = Evidence(score + gained, occurrences + 1)
    return found


class Keywords:
    """The keywords of a whole document, from the tallies of its parts."""

    def __init__(self, tallies: Iterable[Tally], niwa: Weights) -> None:
        self._a, self._b = niwa.values["a"], niwa.values["b"]
        self._words: Tally = {}
        for part in tallies:
            for word, (score, occurrences) in part.items():
                known = self._words.get(word, _UNSEEN)
                self._words[word] = Evidence(known.score + score, known.occurrences + occurrences)

    def sure(self, occurrences: float) -> Iterator[str]:
        """Yield the keywords that score as a rare word does with so many reliable occurrences."""
        return (word for word, evidence in self._words.items() if evidence.score >= occurrences * self._a)

    def occurrences(self, word: str) -> int:
        return self._words.get(word, _UNSEEN).occurrences

    def gain(self, terms: Iterable[Term], counted_here: Collection[str]) -> Features:
        """Return how much K_w raises equation 4 for a reading. No word vouches for the place it was counted at."""
        gains = {"keyword": 0.0, "keyword_compound": 0.0}
        for term in terms:
            score, occurrences = self._words.get(term.word, _UNSEEN)
            if not score:
                continue
            if term.word in counted_here:
                score -= score / occurrences
            score = min(max(score, 0), _SURE_OCCURRENCES * self._a)
            # Equation 4's numerator for this word, less what it is without keywords.
            rise = math.sqrt(self._b * score + term.frequency) - math.sqrt(term.frequency)
            if term.siblings:
                gains["keyword"] += term.bunsetsu_length * rise / term.siblings / EVALUATION_UNIT
            else:
                gains["keyword_compound"] = max(gains["keyword_compound"], rise / EVALUATION_UNIT)
        return gains

    def best(self, limit: int, profile: Profile) -> tuple[Keyword, ...]:
        """Return the keywords to show: whole words and whole compounds, with the highest K_w first."""
        ranked = sorted(self._words, key=lambda word: (-self._words[word].score, word))[: _SHORTLIST * limit]
        ranked = [word for word in ranked if _is_printed_so(word, profile)]
        only_parts = {
            part
            for word in ranked
            for start in range(len(word))
            for end in range(start + 2, len(word) + 1)
            if (part := word[start:end]) != word and self.occurrences(part) <= self.occurrences(word)
        }
        shown = [word for word in ranked if word not in only_parts][:limit]
        return tuple(Keyword(word, round(self._words[word].score, 2), self.occurrences(word)) for word in shown)


def _is_printed_so(word: str, profile: Profile) -> bool:
    """The lattice has no spaces, so in Korean it cannot tell a compound from neighbouring words."""
    words = lexicon(profile)
    return not words.is_stem(word) and (word in words or word.isascii() or not profile.spaces_between_words)
