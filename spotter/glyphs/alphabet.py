"""Names cells: a network turns each picture into a vector, and every class scores that vector.

All languages share the classes, so a quotation in another script stays as printed. A language only makes
its own characters likelier.
"""

from __future__ import annotations

import json
from dataclasses import dataclass, fields
from functools import cache

import numpy as np

from dictionaries.language.profiles import PROFILES, Profile
from spotter.inference import DATA, session
from spotter.pixels import Floats, Pixels

TOP = 16
VECTOR_STEP = 1 / 14
"""Vectors are scored as bytes, in steps of this."""
_BATCH = 96
_SCORED_AT_ONCE = 8
"""The scores of so many cells fit the processor's cache."""
_WORTH_RANKING_NATS = 13
_PARTS = 64
_SIGN_WEIGHT = 0.9
_SIGN_LIMIT_NATS = 7.0
"""The cutter's opinion of a sign counts with that weight and up to this limit; both were chosen on worn strips."""


def embed(crops: Pixels) -> Floats:
    """Return the vector of each cell picture."""
    embedder = session("embedder.onnx")
    batches = [
        embedder.run(None, {"input": crops[start : start + _BATCH, None] / np.float32(255)})[0]
        for start in range(0, len(crops), _BATCH)
    ]
    return np.concatenate(batches) if batches else np.zeros((0, embedder.get_outputs()[0].shape[1]), np.float32)


@dataclass(frozen=True)
class Ranking:
    """The best classes of each cell, best first."""

    ids: Pixels
    log_p: Floats
    """Posteriors among characters, under the language's priors."""
    log_sound: Floats
    """The log probability that the cell is a whole glyph at all."""
    normaliser: Floats
    sign_bonus: Floats
    """What the cutter adds to the score of each of its signs."""

    def only(self, kept: Pixels | slice) -> Ranking:
        return Ranking(*(getattr(self, field.name)[kept] for field in fields(self)))


class _Classes:
    def __init__(self) -> None:
        stored = json.loads((DATA / "classes.json").read_text(encoding="utf-8"))
        self.texts: list[str] = ["", *stored["characters"], *stored["numbers"]]
        self.ids = dict(zip(self.texts, range(len(self.texts)), strict=True))
        self.sign_places = {sign: place for place, sign in enumerate(stored["signs"])}
        self.sign_ids = np.array([self.ids[sign] for sign in stored["signs"]])
        self.weights = np.asarray(np.load(DATA / "class_weights.npy", mmap_mode="r"))
        self.weight_step: float = stored["weight_step"]


_classes = cache(_Classes)


def class_ids() -> dict[str, int]:
    """Return the place of each class. The first, which is empty, is a badly cut cell."""
    return _classes().ids


class Alphabet:
    """The classes with the priors of some languages; of all four if none is given."""

    def __init__(self, profiles: tuple[Profile, ...]) -> None:
        self._classes = _classes()
        self.texts, self.ids = self._classes.texts, self._classes.ids
        with np.load(DATA / "class_priors.npz") as stored:
            names = [profile.name for profile in profiles or PROFILES.values()]
            self.log_prior: Floats = np.max([stored[name] for name in names], axis=0).astype(np.float32)
            self.is_native: Pixels = np.any([stored[f"{name}_native"] for name in names], axis=0)
        self._shapes: dict[int, Floats] = {}
        self._step = np.float32(VECTOR_STEP * self._classes.weight_step)
        self._prior_steps = np.rint(self.log_prior / self._step).astype(np.int32)

    def rank(self, vectors: Floats, signs: Floats | None = None) -> Ranking:
        """Rank the classes for each vector, with the cutter's scores for the signs if there are any."""
        count, sign_ids = len(vectors), self._classes.sign_ids
        bonus = np.zeros((count, len(sign_ids)), np.float32)
        if signs is not None and count:
            believed = np.maximum(signs - signs.max(axis=1, keepdims=True), -_SIGN_LIMIT_NATS)
            bonus = _SIGN_WEIGHT * (believed[:, 1:] - believed[:, :1])
        ids, log_p = np.ones((count, TOP), np.intp), np.full((count, TOP), -30, np.float32)
        if not count:
            return Ranking(ids, log_p, log_p[:, 0], log_p[:, 0], bonus)
        rows, columns, values, bad = self._leading_scores(vectors, np.rint(bonus / self._step).astype(np.int32))
        order, firsts = np.lexsort((-values, rows)), np.searchsorted(rows, np.arange(count))
        best = values[order][firsts]
        normaliser = (best + np.log(np.bincount(rows, np.exp(values - best[rows]), count))).astype(np.float32)
        places = np.arange(len(rows)) - firsts[rows]
        kept = places < TOP
        ids[rows[kept], places[kept]] = columns[order][kept]
        log_p[rows[kept], places[kept]] = (values[order] - normaliser[rows])[kept]
        # A cell that is no glyph is judged against the classifier's own scores, without the cutter's help.
        helped = np.where(ids[:, :1] == sign_ids, bonus, 0).sum(axis=1)
        return Ranking(ids, log_p, -np.logaddexp(np.float32(0), bad + helped - normaliser), normaliser, bonus)

    def _leading_scores(self, vectors: Floats, bonus_steps: Pixels) -> tuple[Pixels, Pixels, Floats, Floats]:
        """Return the row, class and score of the few classes near each cell's best, and the bad cell's scores."""
        scorer, as_bytes = (
            session("class_scorer.onnx"),
            (np.rint(vectors / VECTOR_STEP) + 128).clip(0, 255).astype(np.uint8),
        )
        places, values, bad = [], [], []
        for start in range(0, len(vectors), _SCORED_AT_ONCE):
            scores = scorer.run(None, {"input": as_bytes[start : start + _SCORED_AT_ONCE]})[0]
            scores += self._prior_steps
            scores[:, self._classes.sign_ids] += bonus_steps[start : start + _SCORED_AT_ONCE]
            bad.append(scores[:, 0].copy())
            scores[:, 0] = np.iinfo(np.int32).min
            # A smudge is near thousands of classes. The best of equal parts bound them without a sort.
            parts = np.sort(
                scores[:, : scores.shape[1] // _PARTS * _PARTS].reshape(len(scores), _PARTS, -1).max(axis=2)
            )
            least = np.maximum(parts[:, -1] - int(_WORTH_RANKING_NATS / self._step), parts[:, -2 * TOP])
            leading = np.flatnonzero(scores > np.minimum(least, parts[:, -1] - 1)[:, None])
            places.append(leading + start * len(self.texts))
            values.append(scores.ravel()[leading])
        rows, columns = np.divmod(np.concatenate(places), len(self.texts))
        scaled = [np.concatenate(part).astype(np.float32) * self._step for part in (values, bad)]
        return rows, columns, scaled[0], scaled[1]

    def shape(self, index: int) -> Floats:
        """Return a class's weights. They lie far apart in the file, so each class's are gathered once."""
        if index not in self._shapes:
            self._shapes[index] = self._classes.weights[:, index] * np.float32(self._classes.weight_step)
        return self._shapes[index]

    def score(self, vector: Floats, sign_bonus: Floats, text: str) -> float | None:
        """Return one class's score as `rank` has it, or None if there is no such class."""
        if (index := self.ids.get(text)) is None:
            return None
        place = self._classes.sign_places.get(text)
        return (
            float(vector @ self.shape(index))
            + float(self.log_prior[index])
            + (0.0 if place is None else float(sign_bonus[place]))
        )


@cache
def alphabet(*profiles: Profile | None) -> Alphabet:
    return Alphabet(tuple(filter(None, profiles)))
