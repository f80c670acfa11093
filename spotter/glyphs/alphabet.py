"""Names segments: a network turns each picture into a vector, and the classes score that vector.

All languages share the classes, so a quotation in another script stays as printed. A language only makes
its own characters likelier.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from dictionaries.language.profiles import PROFILES, Profile
from spotter.arrays import ClassIds, Floats, Indices, Mask, Numbers, Pixels
from spotter.glyphs.classes import BAD_CUT, classes, scores
from spotter.inference import DATA, session

TOP = 16
_EMBEDDED_AT_ONCE, _SCORED_AT_ONCE = 64, 64
_COMMON_CLASSES = 4096
"""Of each language. Scoring only these, and the look-alikes of the best, takes a fraction of the time."""
_STRANGE, _SURE = 0.6, 0.95
"""All classes are scored if a segment is so far from its best common one, or that is a less probable letter."""
_WORTH_RANKING_NATS = 13
_PARTS = 64
_UNRANKED_LOG_P = -30
_SIGN_WEIGHT, _SIGN_LIMIT_NATS = 0.9, 7.0
"""The cutter's opinion of a sign counts with that weight and up to this limit; both were chosen on worn strips."""


def embed(crops: Pixels) -> Floats:
    """Return the vector of each segment picture."""
    embedder = session("embedder.onnx")
    batches = [
        embedder.run(None, {"input": crops[start : start + _EMBEDDED_AT_ONCE, None] * np.float32(1 / 255)})[0]
        for start in range(0, len(crops), _EMBEDDED_AT_ONCE)
    ]
    return np.concatenate(batches) if batches else np.zeros((0, embedder.get_outputs()[0].shape[1]), np.float32)


def class_ids() -> dict[str, int]:
    return classes().ids


def strangeness(vectors: Floats, ids: ClassIds) -> Floats:
    """Return how far each segment is from a class, as one less their cosine."""
    shapes = classes().shapes(ids)
    lengths = np.sqrt(np.vecdot(vectors, vectors) * np.vecdot(shapes, shapes))
    return 1 - np.vecdot(vectors, shapes) / (lengths + 1e-9)


@dataclass(frozen=True)
class Ranking:
    """The best classes of each segment, best first."""

    ids: ClassIds
    log_p: Floats
    """Posteriors among characters, under the language's priors."""
    log_sound: Floats
    """The log probability that the segment is a whole glyph at all."""
    normaliser: Floats
    sign_bonus: Floats
    """What the cutter adds to the score of each of its signs."""

    @property
    def legibility(self) -> Floats:
        """The probability that each segment is a glyph, and of its best class."""
        return np.exp(self.log_p[:, 0] + self.log_sound)

    def only(self, kept: Mask | slice) -> Ranking:
        return Ranking(*(getattr(self, field.name)[kept] for field in fields(self)))


class _Contenders(NamedTuple):
    """Classes that come near the best of some segment: one entry for each such pair."""

    segments: Indices
    ids: ClassIds
    scores: Floats


class _ClassTable(NamedTuple):
    """Some classes, ready to be scored."""

    ids: ClassIds
    weights: Numbers
    prior_steps: Numbers
    sign_columns: Indices


class Alphabet:
    """The classes with the priors of some languages; of all four if none is given."""

    def __init__(self, profiles: tuple[Profile, ...]) -> None:
        self._classes = classes()
        self.texts, self.ids = self._classes.texts, self._classes.ids
        with np.load(DATA / "class_priors.npz") as stored:
            names = [profile.name for profile in profiles or PROFILES.values()]
            priors = np.array([stored[name] for name in names], np.float32)
            self.is_native: Mask = np.any([stored[f"{name}_native"] for name in names], axis=0)
        self.log_prior: Floats = priors.max(axis=0)
        self._is_sign = np.zeros(len(self.texts), bool)
        self._is_sign[self._classes.sign_ids] = True
        self._is_common = self._is_sign.copy()
        self._is_common[[BAD_CUT, *np.argsort(-priors, kind="stable")[:, :_COMMON_CLASSES].flat]] = True

    def rank(self, vectors: Floats, signs: Floats | None = None) -> Ranking:
        """Rank the classes for each vector, with the cutter's scores for the signs if there are any."""
        count, bonus = len(vectors), self._sign_bonus(len(vectors), signs)
        ids, log_p = np.ones((count, TOP), np.intp), np.full((count, TOP), _UNRANKED_LOG_P, np.float32)
        if not count:
            return Ranking(ids, log_p, log_p[:, 0], log_p[:, 0], bonus)
        found = _best_first(list(self._contenders(vectors, bonus)))
        firsts = found.segments.searchsorted(np.arange(count))
        best, places = found.scores[firsts], np.arange(len(found.segments)) - firsts[found.segments]
        normaliser = (best + np.log(np.bincount(found.segments, np.exp(found.scores - best[found.segments])))).astype(
            "f"
        )
        segments, places, kept = found.segments[places < TOP], places[places < TOP], places < TOP
        ids[segments, places], log_p[segments, places] = found.ids[kept], found.scores[kept] - normaliser[segments]
        # A bad cut is judged against the classifier's own scores, without the cutter's help.
        helped = np.where(ids[:, :1] == self._classes.sign_ids, bonus, 0).sum(axis=1)
        bad_cut = vectors @ self._classes.shapes(BAD_CUT) + self.log_prior[BAD_CUT]
        return Ranking(ids, log_p, -np.logaddexp(np.float32(0), bad_cut + helped - normaliser), normaliser, bonus)

    def score(self, vector: Floats, sign_bonus: Floats, text: str) -> float | None:
        """Return one class's score as `rank` has it, or None if there is no such class."""
        if (class_id := self.ids.get(text)) is None:
            return None
        place = self._classes.sign_places.get(text)
        bonus = 0.0 if place is None else float(sign_bonus[place])
        return float(vector @ self._classes.shapes(class_id) + self.log_prior[class_id]) + bonus

    def _sign_bonus(self, count: int, signs: Floats | None) -> Floats:
        if signs is None or not count:
            return np.zeros((count, len(self._classes.sign_ids)), np.float32)
        believed = np.maximum(signs - signs.max(axis=1, keepdims=True), -_SIGN_LIMIT_NATS)
        return _SIGN_WEIGHT * (believed[:, 1:] - believed[:, :1])

    def _contenders(self, vectors: Floats, bonus: Floats) -> Iterator[_Contenders]:
        all_segments = np.arange(len(vectors))
        common = _best_first(list(self._leaders(self._common, all_segments, vectors, bonus)))
        firsts = common.segments.searchsorted(all_segments)
        best_ids, best_scores = common.ids[firsts], common.scores[firsts]
        is_unsure = np.bincount(common.segments, np.exp(common.scores - best_scores[common.segments])) > 1 / _SURE
        is_strange = (strangeness(vectors, best_ids) > _STRANGE) | (is_unsure & ~self._is_sign[best_ids])
        yield _Contenders(*(values[~is_strange[common.segments]] for values in common))
        if is_strange.any():
            yield from self._leaders(self._all, all_segments[is_strange], vectors, bonus)
        look_alikes = self._classes.look_alikes[best_ids]
        segments, places = np.nonzero(~self._is_common[look_alikes] & ~is_strange[:, None])
        ids = look_alikes[segments, places]
        rare_scores = np.vecdot(self._classes.shapes(ids), vectors[segments]) + self.log_prior[ids]
        is_near = rare_scores > best_scores[segments] - _WORTH_RANKING_NATS
        yield _Contenders(segments[is_near], ids[is_near], rare_scores[is_near])

    def _leaders(self, among: _ClassTable, segments: Indices, vectors: Floats, bonus: Floats) -> Iterator[_Contenders]:
        """Yield the few classes of the table that come near the best of each of these segments."""
        step = self._classes.score_step
        for batch in np.split(segments, range(_SCORED_AT_ONCE, len(segments), _SCORED_AT_ONCE)):
            steps = scores(vectors[batch], among.weights)
            steps += among.prior_steps
            steps[:, among.sign_columns] += np.rint(bonus[batch] / step).astype(np.int32)
            steps[:, BAD_CUT] = np.iinfo(np.int32).min
            # A smudge is near thousands of classes. The bests of equal parts bound them without a sort.
            bests = np.sort(steps[:, : len(among.ids) // _PARTS * _PARTS].reshape(len(batch), _PARTS, -1).max(axis=2))
            least = np.maximum(bests[:, -1] - int(_WORTH_RANKING_NATS / step), bests[:, -2 * TOP])
            leading = np.flatnonzero(steps > np.minimum(least, bests[:, -1] - 1)[:, None])
            rows, columns = np.divmod(leading, len(among.ids))
            yield _Contenders(batch[rows], among.ids[columns], steps.ravel()[leading].astype(np.float32) * step)

    @cached_property
    def _common(self) -> _ClassTable:
        ids = np.flatnonzero(self._is_common)
        return self._table(ids, self._classes.table(ids))

    @cached_property
    def _all(self) -> _ClassTable:
        return self._table(np.arange(len(self.texts)), self._classes.whole_table)

    def _table(self, ids: ClassIds, table: Numbers) -> _ClassTable:
        prior_steps = np.rint(self.log_prior[ids] / self._classes.score_step).astype(np.int32)
        return _ClassTable(ids, table, prior_steps, ids.searchsorted(self._classes.sign_ids))


def _best_first(parts: list[_Contenders]) -> _Contenders:
    """Join the parts, segment by segment and each segment's best first."""
    segments, ids, class_scores = map(np.concatenate, zip(*parts, strict=True))
    order = np.lexsort((-class_scores, segments))
    return _Contenders(segments[order], ids[order], class_scores[order])


@cache
def alphabet(*profiles: Profile | None) -> Alphabet:
    return Alphabet(tuple(filter(None, profiles)))
