"""Pass 1: a beam search with the n-gram model, then a word lattice over each place still in doubt."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from dictionaries.language.lexicon import lexicon
from dictionaries.language.ngrams import ORDER, NgramModel, State, ngram_model
from dictionaries.language.profiles import Profile
from dictionaries.user.terms import UserDictionary
from postproc.correction import bunsetsu
from postproc.correction.lattice import Edge, Features, Lattice, Weights, clusters, combine, spell

_CONTEXT = 7
_BEAM = 10
_BEAM_NATS = 14.0
_WORTH_PARSING_NATS = 8.0


class Term(NamedTuple):
    """A content word of a reading, and the number of words in its bunsetsu."""

    word: str
    frequency: float
    siblings: int


class Reading(NamedTuple):
    text: str
    features: Features
    path: tuple[Edge, ...]
    terms: tuple[Term, ...] = ()


class Site(NamedTuple):
    """A stretch of slots with more than one reading, between decided neighbours."""

    start: int
    end: int
    before: str
    after: str
    readings: list[Reading]
    """Best first."""
    incumbent: Reading
    """What Tesseract or the file has here."""


@dataclass(frozen=True)
class Scorer:
    profile: Profile
    weights: Weights
    dictionary: UserDictionary = field(default_factory=UserDictionary)

    def search(self, lattice: Lattice) -> list[Site]:
        base, model, sites = lattice.base, ngram_model(self.profile), []
        for start, end, edges in clusters(lattice.edges, reach=ORDER - 2):
            before, after = ("\n" + base[max(0, start - _CONTEXT) : start])[-_CONTEXT:], base[end : end + _CONTEXT]
            groups = list(clusters(edges))
            best = self._paths(model, base, start, end, edges, before, after)[0] if len(groups) > 1 else ()
            for first, last, own in groups:
                left = before + spell(base, start, first, (edge for edge in best if edge.end <= first))
                right = spell(base, last, end, (edge for edge in best if edge.start >= last)) + after
                sites.append(self._site(model, base, first, last, own, left[-_CONTEXT:], right[:_CONTEXT]))
        return sites

    def with_ngrams(self, reading: Reading, before: str, after: str) -> Reading:
        model = ngram_model(self.profile)
        log_p = model.advance(model.advance((), before[1 - ORDER :])[1], reading.text + after[: ORDER - 1])[0]
        features = reading.features | {"ngram": log_p}
        if self.dictionary:
            text = before + reading.text + after
            features["dictionary_covered"] = self.dictionary.covered(text, len(before), len(text) - len(after))
        return reading._replace(features=features)

    def with_words(self, reading: Reading, before: str, after: str) -> Reading:
        """Add Niwa's evaluation: the words' frequency, length and parts of speech, and their bunsetsu."""
        text = before + reading.text + after
        log_p, words = lexicon(self.profile).parse(text)
        groups = bunsetsu.group(words)
        features = {
            "words": log_p,
            "words_bunsetsu": float(len(groups)),
            # Equation 4 without keywords. Pass 2 adds what they change.
            "words_frequency": sum(sum(math.sqrt(word.frequency) for word in own) / len(own) for own in groups) / 10,
        }
        terms = tuple(
            Term(text[word.start : word.end], word.frequency, len(own))
            for own in groups
            for word in own
            if bunsetsu.is_content(word) and word.start < len(text) - len(after) and word.end > len(before)
        )
        return reading._replace(features=reading.features | features, terms=terms)

    def _site(
        self, model: NgramModel, base: str, start: int, end: int, edges: list[Edge], before: str, after: str
    ) -> Site:
        own_path = tuple(edge for edge in edges if edge.incumbent)
        readings: dict[str, Reading] = {}
        for path in [*self._paths(model, base, start, end, edges, before, after), own_path]:
            text = spell(base, start, end, path)
            if text not in readings:
                readings[text] = self.with_ngrams(
                    Reading(text, combine(edge.features for edge in path), path), before, after
                )
        own_text = spell(base, start, end, own_path)
        scores = {text: self.weights.score(reading.features) for text, reading in readings.items()}
        least = max(scores.values()) - _WORTH_PARSING_NATS
        kept = [reading for text, reading in readings.items() if scores[text] > least]
        if len(kept) > 1:
            kept = [self.with_words(reading, before, after) for reading in kept]
            kept.sort(key=lambda reading: -self.weights.score(reading.features))
        incumbent = next((reading for reading in kept if reading.text == own_text), None)
        if incumbent is None:
            incumbent = self.with_words(readings[own_text], before, after) if len(kept) > 1 else readings[own_text]
        return Site(start, end, before, after, kept, incumbent)

    def _paths(
        self, model: NgramModel, base: str, start: int, end: int, edges: list[Edge], before: str, after: str
    ) -> list[tuple[Edge, ...]]:
        """Return the best paths through the slots, best first."""
        weight = self.weights.values["ngram"]
        leaving: dict[int, list[tuple[float, Edge]]] = {}
        for edge in edges:
            leaving.setdefault(edge.start, []).append((self.weights.score(edge.features), edge))
        beams: dict[int, list[tuple[float, State, tuple[Edge, ...]]]] = {
            start: [(0.0, model.advance((), before[1 - ORDER :])[1], ())]
        }
        for slot in range(start, end):
            beam = sorted(beams.pop(slot), key=lambda item: -item[0])
            seen: set[State] = set()
            for score, state, path in beam:
                if score < beam[0][0] - _BEAM_NATS or len(seen) == _BEAM:
                    break
                if state in seen and slot - start > ORDER:
                    continue
                seen.add(state)
                log_p, following = model.step(state, base[slot])
                beams.setdefault(slot + 1, []).append((score + weight * log_p, following, path))
                for gain, edge in leaving.get(slot, ()):
                    log_p, following = model.advance(state, edge.text)
                    beams.setdefault(edge.end, []).append((score + gain + weight * log_p, following, (*path, edge)))
        finals = sorted(beams[end], key=lambda item: -item[0])[: 2 * _BEAM]
        closed = [(score + weight * model.advance(state, after[: ORDER - 1])[0], path) for score, state, path in finals]
        return [path for _, path in sorted(closed, key=lambda item: -item[0])[:_BEAM]]


def shares(readings: list[Reading], weights: Weights) -> list[float]:
    """Return each reading's probability among the readings."""
    scores = [weights.score(reading.features) for reading in readings]
    best = max(scores)
    odds = [math.exp(score - best) for score in scores]
    return [value / sum(odds) for value in odds]
