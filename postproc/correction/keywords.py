"""Niwa's keywords: words that are commoner in this document than in general, by Zipf's law."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from functools import cached_property

from dictionaries.language.lexicon import lexicon
from postproc.correction import bunsetsu
from postproc.correction.lattice import Weights
from postproc.correction.search import Scorer, Site, Term, shares
from postproc.document import Keyword

Tally = dict[str, tuple[float, int]]
"""For each word, K_w of equation 3 and its count."""

KEYWORDS_KEPT = 200
_LONG_BUNSETSU = 4
_PARSE_LENGTH = 2000
_SATURATION = 4
"""Beyond this many sure occurrences a keyword is no surer, however long the document."""


def tally(base: str, sites: list[Site], scorer: Scorer, niwa: Weights) -> Tally:
    """Apply equation 3 to the best reading of pass 1."""
    parts, position = [], 0
    reliability: list[float] = []
    for site in sites:
        parts += [base[position : site.start], site.readings[0].text]
        reliability += [1.0] * len(parts[-2]) + [shares(site.readings, scorer.weights)[0]] * len(parts[-1])
        position = site.end
    text = "".join(parts) + base[position:]
    reliability += [1.0] * (len(base) - position)
    found: Tally = {}
    for offset in range(0, len(text), _PARSE_LENGTH):
        for group in bunsetsu.group(lexicon(scorer.profile).parse(text[offset : offset + _PARSE_LENGTH])[1]):
            for word in filter(bunsetsu.is_content, group):
                start, end = offset + group[0].start, offset + group[-1].end
                # E_j: a long bunsetsu of reliable characters is seldom there by accident.
                evaluation = min(reliability[start:end]) * math.sqrt(min(end - start, _LONG_BUNSETSU) / _LONG_BUNSETSU)
                if (excess := niwa.values["a"] * evaluation - word.frequency) > 0:
                    spelled = text[offset + word.start : offset + word.end]
                    score, count = found.get(spelled, (0.0, 0))
                    found[spelled] = (score + excess, count + 1)
    return found


class Keywords:
    """The keywords of a whole document."""

    def __init__(self, tallies: Iterable[Tally], niwa: Weights) -> None:
        self._a, self._b = niwa.values["a"], niwa.values["b"]
        self._words: Tally = {}
        for part in tallies:
            for word, (score, count) in part.items():
                total, seen = self._words.get(word, (0.0, 0))
                self._words[word] = (total + score, seen + count)

    def best(self, limit: int) -> tuple[Keyword, ...]:
        ranked = sorted(self._words.items(), key=lambda item: (-item[1][0], item[0]))[:limit]
        return tuple(Keyword(word, round(score, 2), count) for word, (score, count) in ranked)

    def gain(self, terms: tuple[Term, ...], counted_here: set[str]) -> float:
        """Return how much the keywords raise equation 4. A word does not vouch for its own occurrence."""
        total = 0.0
        for word, frequency, siblings in terms:
            score, count = self._words.get(word, (0.0, 1))
            score = min(score * (count - (word in counted_here)) / count, _SATURATION * self._a)
            total += (math.sqrt(self._b * score + frequency) - math.sqrt(frequency)) / siblings
        return total

    def completions(self, before: str, after: str) -> Iterator[str]:
        """Yield each character that would make a keyword with its neighbours."""
        for left in range(min(len(before), 3) + 1):
            for right in range(min(len(after), 3) + 1):
                yield from self._gaps.get((before[len(before) - left :], after[:right]), ())

    @cached_property
    def _gaps(self) -> dict[tuple[str, str], list[str]]:
        gaps: dict[tuple[str, str], list[str]] = {}
        for word in sorted(word for word, (score, _) in self._words.items() if score > self._a / 2):
            for index, char in enumerate(word):
                gaps.setdefault((word[:index][-3:], word[index + 1 : index + 4]), []).append(char)
        return gaps
