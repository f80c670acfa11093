"""Step 4, bunsetsu selection: the best paths through the words that the candidates spell. This is pass 1.

Words follow each other as the grammar allows. A path's score is Niwa's evaluation (the characters' reliability, the
words' frequency and parts of speech, the bunsetsu) and one term that the paper lacks: a character n-gram model.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from operator import attrgetter
from typing import NamedTuple

from dictionaries.language.lexicon import Pos, Run, Word, lexicon
from dictionaries.language.ngrams import ORDER, State, ngram_model
from dictionaries.language.profiles import Profile
from dictionaries.user.terms import UserDictionary
from postproc.correction import bunsetsu
from postproc.correction.bunsetsu import Term
from postproc.correction.lattice import Cluster, Edge, Lattice, clusters, spell
from postproc.correction.weights import Features, Weights, combine
from postproc.correction.words import WordCandidate, arcs_of, words_from

CONTEXT = 5
"""Characters on each side of a site: the n-gram's four and one more. The search's time grows with it."""
_BEAM = 10
"""Spellings kept at a node. The paper's recogniser gives as many candidates."""
_BEAM_NATS = 12.0
_KEPT_NATS = 8.0
"""A reading this far behind the best is out of the keywords' reach, and is not stored."""
_END = " "
"""Closes the text that is searched, so that a dropped last character has a word to belong to. No slot holds it."""


class Context(NamedTuple):
    """The decided text on both sides of a stretch."""

    before: str
    after: str

    @classmethod
    def around(cls, text: str, start: int, end: int) -> Context:
        return cls(("\n" + text[max(0, start - CONTEXT) : start])[-CONTEXT:], text[end : end + CONTEXT])


class Reading(NamedTuple):
    text: str
    features: Features
    path: tuple[Edge, ...]
    terms: tuple[Term, ...] = ()
    """The possible keywords that reach into it."""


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

    @property
    def context(self) -> Context:
        return Context(self.before, self.after)


class Hypothesis(NamedTuple):
    """A path of words from the start of the context to some node."""

    score: float
    text: str
    path: tuple[Edge, ...] = ()
    reliability: float = 0.0
    """The weighted features of the path's edges."""
    words: tuple[Word, ...] = ()
    words_log_p: float = 0.0
    run: Run | None = None
    """What the last word is a run of, if it is one."""


@dataclass(frozen=True)
class Scorer:
    profile: Profile
    weights: Weights
    dictionary: UserDictionary = field(default_factory=UserDictionary)
    usual_forms: Mapping[str, str] = field(default_factory=dict)
    """What the n-grams and the lexicon are shown in place of old and foreign forms of characters."""
    least_break_log_p: float = -math.inf
    """The most that a paragraph's end can cost. A label may end anywhere, and a speck after it is no full stop."""

    def as_usual(self, text: str) -> str:
        return "".join([self.usual_forms.get(char, char) for char in text]) if self.usual_forms else text

    def search(self, lattice: Lattice) -> list[Site]:
        """Return a site for each cluster of edges, rated between the best readings of its neighbours."""
        base, sites = lattice.base, []
        best = self._joint_path(lattice)
        starts = [edge.start for edge in best]
        for cluster in clusters(lattice.edges):
            first, last = bisect_left(starts, cluster.start), bisect_left(starts, cluster.end)
            # An edge may drop characters, so the context is spelled from twice as many slots as it needs.
            earlier = [edge for edge in best[max(0, first - CONTEXT) : first] if edge.end > cluster.start - 2 * CONTEXT]
            later = [edge for edge in best[last : last + CONTEXT] if edge.start < cluster.end + 2 * CONTEXT]
            start = max(0, min([cluster.start - 2 * CONTEXT, *(edge.start for edge in earlier)]))
            before = "\n" + spell(base, start, cluster.start, earlier)
            after = spell(base, cluster.end, cluster.end + 2 * CONTEXT, later)
            sites.append(self._site(base, cluster, Context(before[-CONTEXT:], after[:CONTEXT])))
        return sites

    def _joint_path(self, lattice: Lattice) -> list[Edge]:
        """Return the best edges wherever clusters share an n-gram, and so must first be searched together."""
        contenders = (
            edge for edge in lattice.edges if not edge.incumbent or self.weights.score(edge.features) > -_KEPT_NATS
        )
        best: list[Edge] = []
        for wide in clusters(contenders, reach=ORDER - 2):
            if len(list(clusters(wide.edges))) > 1:
                context = Context.around(lattice.base, wide.start, wide.end)
                best += _Selection(self, lattice.base, wide, context).hypotheses()[0].path
        return best

    def reading(self, text: str, path: tuple[Edge, ...], context: Context) -> Reading:
        """Evaluate one given reading, as the search would have."""
        selection = _Selection(self, text, Cluster(0, len(text), []), context)
        return selection.reading(selection.hypotheses()[0]._replace(path=path))

    def _site(self, base: str, cluster: Cluster, context: Context) -> Site:
        selection = _Selection(self, base, cluster, context)
        hypotheses = selection.hypotheses()
        readings = [selection.reading(found) for found in hypotheses if found.score > hypotheses[0].score - _KEPT_NATS]
        readings.sort(key=lambda reading: -self.weights.score(reading.features))
        first_path = tuple(edge for edge in cluster.edges if edge.incumbent)
        first_text = spell(base, cluster.start, cluster.end, first_path)
        incumbent = next((reading for reading in readings if reading.text == first_text), None)
        incumbent = incumbent or self.reading(first_text, first_path, context)
        return Site(cluster.start, cluster.end, *context, readings, incumbent)


class _Selection:
    """A beam search through the words of one cluster and its context."""

    def __init__(self, scorer: Scorer, base: str, cluster: Cluster, context: Context) -> None:
        self._scorer, self._context = scorer, context
        self._lexicon, self._model = lexicon(scorer.profile), ngram_model(scorer.profile)
        self._ngram_weight, self._words_weight = (scorer.weights.values.get(name, 0.0) for name in ("ngram", "words"))
        text = context.before + base[cluster.start : cluster.end] + context.after + _END
        self._arcs = arcs_of(text, cluster.edges, cluster.start - len(context.before))
        self._reliability = {id(edge): scorer.weights.score(edge.features) for edge in cluster.edges}
        self._ngrams: dict[str, tuple[float, State]] = {
            context.before: (0.0, self._model.advance((), scorer.as_usual(context.before[1 - ORDER :]))[1])
        }

    def hypotheses(self) -> list[Hypothesis]:
        """Return the best path for each of the best spellings, best first."""
        arriving: list[dict[object, Hypothesis]] = [{} for _ in range(len(self._arcs) + 1)]
        arriving[0][None] = Hypothesis(0.0, "")
        for node in range(len(self._arcs)):
            beam = self._pruned(arriving[node].values())
            for word in words_from(node, self._arcs, self._lexicon, self._scorer.usual_forms) if beam else ():
                rivals = arriving[word.target]
                for hypothesis in beam:
                    longer = self._extended(hypothesis, word)
                    # The grammar sees only the last word, so of paths that agree in this, the best is enough.
                    rival = rivals.get(key := (longer.text, word.entry.pos, word.run))
                    if rival is None or _better_cut(longer, rival):
                        rivals[key] = longer
        return self._pruned(arriving[-1].values())

    def reading(self, found: Hypothesis) -> Reading:
        """Step 3: return the hypothesis with all the terms of its evaluation."""
        start, end = len(self._context.before), len(found.text) - len(self._context.after + _END)
        groups = bunsetsu.group(found.words)
        features = combine(edge.features for edge in found.path) | bunsetsu.evaluate(groups)
        features |= {"ngram": self._ngram(found.text)[0], "words": found.words_log_p}
        if dictionary := self._scorer.dictionary:
            features["dictionary_covered"] = dictionary.covered(found.text, start, end)
        terms = (term for term, first, last in bunsetsu.occurrences(found.text, groups) if first < end and last > start)
        return Reading(found.text[start:end], features, found.path, tuple(terms))

    def _extended(self, hypothesis: Hypothesis, word: WordCandidate) -> Hypothesis:
        _, text, path, reliability, words, log_p, run = hypothesis
        start, text, entry = len(text), text + word.text, word.entry
        if run and run is word.run:
            start, words, log_p = words[-1].start, words[:-1], log_p + run.log_p_each
        else:
            log_p += entry.log_p + self._lexicon.connection_to[entry.pos][words[-1].pos if words else Pos.BOUNDARY]
        for edge in word.edges:
            reliability += self._reliability[id(edge)]
        score = reliability + self._words_weight * log_p + self._ngram_weight * self._ngram(text)[0]
        words += (Word(start, len(text), entry.pos, entry.frequency),)
        # Each mark is a word by itself.
        run = word.run if entry.pos != Pos.BOUNDARY else None
        return Hypothesis(score, text, path + word.edges, reliability, words, log_p, run)

    def _ngram(self, text: str) -> tuple[float, State]:
        """Return the log probability of what follows the context's first half, and the model's state after it."""
        if (known := self._ngrams.get(text)) is None:
            if len(text) < len(self._context.before):
                return 0.0, ()
            log_p, state = self._ngram(text[:-1])
            char = self._scorer.usual_forms.get(text[-1], text[-1])
            step, state = (0.0, state) if char == _END else self._model.step(state, char)
            step = max(step, self._scorer.least_break_log_p) if char == "\n" else step
            known = self._ngrams[text] = log_p + step, state
        return known

    def _pruned(self, hypotheses: Iterable[Hypothesis]) -> list[Hypothesis]:
        ranked = sorted(hypotheses, key=attrgetter("score"), reverse=True)
        # Spellings that differ only long ago would fill the beam of a long cluster: the best of them stands for all.
        spellings: dict[str, str] = {}
        kept = []
        for hypothesis in ranked:
            if hypothesis.score < ranked[0].score - _BEAM_NATS:
                break
            recent = hypothesis.text[-3 * CONTEXT :]
            if len(spellings) < _BEAM:
                spellings.setdefault(recent, hypothesis.text)
            if spellings.get(recent) == hypothesis.text:
                kept.append(hypothesis)
        return kept


def _better_cut(one: Hypothesis, other: Hypothesis) -> bool:
    """Compare two paths with the same spelling. The lexicon alone says where words end, whatever its weight."""
    return (one.reliability, one.words_log_p) > (other.reliability, other.words_log_p)


def shares(readings: Sequence[Reading], weights: Weights) -> list[float]:
    """Return each reading's probability among the readings."""
    scores = [weights.score(reading.features) for reading in readings]
    best = max(scores)
    odds = [math.exp(score - best) for score in scores]
    return [value / sum(odds) for value in odds]
