"""Runs the two glyph networks, on one thread, and turns their outputs into cells and rankings."""

from __future__ import annotations

import json
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dictionaries.language.profiles import Profile
from spotter.glyphs.geometry import FRAME_PX
from spotter.inference import DATA, session
from spotter.layout.strips import BAND_PX

TOP = 10
_LEAST_MASS = 0.05
_FAINTEST_INK = 40
_BATCH = 96

Floats = NDArray[np.float32]


@cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def dot(left: Floats, right: Floats) -> Floats:
    """Multiply on one thread: pages run in parallel already, and idle BLAS threads spin."""
    with _blas().limit(limits=1):
        return left @ right


@dataclass(frozen=True)
class Cuts:
    """The stretches of a strip that may hold one glyph, by their centres. They may overlap."""

    spans: Floats
    odds: Floats
    """Log odds that a glyph is centred there."""
    space: Floats
    """Log odds of a real space before it."""
    wide: Floats
    """Log odds that it is set full width."""


def cut(strip: NDArray[np.uint8], vertical: bool) -> Cuts:
    inputs = np.full((1, 2, *strip.shape), vertical, np.float32)
    inputs[0, 0] = strip / np.float32(255)
    raw = session("cutter.onnx").run(None, {"input": inputs})[0]
    out = np.pad(raw.reshape(2, 5, -1).transpose(1, 2, 0).reshape(5, -1), ((0, 0), (2, 2)), constant_values=-20)
    centre = 1 / (1 + np.exp(-out[0].clip(-30, 30)))
    peaks = np.flatnonzero((centre[1:-1] > centre[:-2]) & (centre[1:-1] >= centre[2:]) & (centre[1:-1] > 0.02)) + 1
    near = peaks[:, None] + np.arange(-1, 2)
    is_broad = out[1, peaks] + out[2, peaks] > 0.45
    mass = centre[near].sum(axis=1) + is_broad * (centre[peaks - 2] + centre[peaks + 2])
    near, mass = near[mass > _LEAST_MASS], mass[mass > _LEAST_MASS].clip(max=0.98)
    shares = centre[near] ** 2 / (centre[near] ** 2).sum(axis=1, keepdims=True)
    positions = (near - 1.5) * FRAME_PX
    values = (positions - out[1][near] * BAND_PX, positions + out[2][near] * BAND_PX, out[3][near], out[4][near])
    start, end, space, wide = ((value * shares).sum(axis=1).astype(np.float32) for value in values)
    spans = np.stack([start, np.maximum(end, start + 1)], axis=1)
    inked = _holds_ink(strip, spans)
    return Cuts(spans[inked], np.log(mass / (1 - mass))[inked], space[inked], wide[inked])


def _holds_ink(strip: NDArray[np.uint8], spans: Floats) -> NDArray[np.bool_]:
    """The classifier never saw a blank cell, and would name it with confidence."""
    inked_before = np.append(0, np.cumsum(strip.max(axis=0) > _FAINTEST_INK))
    start, end = np.rint(spans).astype(np.intp).clip(0, strip.shape[1]).T
    return np.asarray(inked_before[end] > inked_before[start])


def embed(crops: NDArray[np.uint8]) -> Floats:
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

    ids: NDArray[np.intp]
    log_p: Floats
    """Posteriors among characters, under the priors of training."""
    log_sound: Floats
    """The log probability that the cell is a whole glyph at all."""
    normaliser: Floats


def _priors(profile: Profile | None) -> Floats:
    with np.load(DATA / "classes.npz") as stored:
        return np.asarray(stored[f"prior_{profile.name if profile else 'any'}"])


def class_texts(profile: Profile | None) -> list[str]:
    """Return the text of each class of the language. The first, which is empty, is a badly cut cell."""
    texts = json.loads((DATA / "classes.json").read_text(encoding="utf-8"))
    return [texts[index] for index in np.flatnonzero(_priors(profile)).tolist()]


class Alphabet:
    """The classes of one language, or of all together."""

    def __init__(self, profile: Profile | None) -> None:
        priors = _priors(profile)
        members = np.flatnonzero(priors)
        with np.load(DATA / "classes.npz") as stored:
            self.weights: Floats = stored["weights"][members] * stored["scales"][members, None]
        self.log_prior: Floats = np.log(priors[members])
        self.texts = class_texts(profile)
        self.ids = {text: index for index, text in enumerate(self.texts)}

    def rank(self, vectors: Floats) -> Ranking:
        count = len(vectors)
        ids, log_p = np.ones((count, TOP), np.intp), np.full((count, TOP), -30, np.float32)
        bad, normaliser = np.zeros(count, np.float32), np.zeros(count, np.float32)
        for start in range(0, count, 2 * _BATCH):
            batch = slice(start, start + 2 * _BATCH)
            logits = dot(vectors[batch], self.weights.T)
            logits += self.log_prior
            bad[batch], logits[:, 0] = logits[:, 0], -np.inf
            best = logits.max(axis=1)
            # Only the few classes near the best matter, so the rest are never sorted or exponentiated.
            rows, columns = np.divmod(np.flatnonzero(logits > best[:, None] - 13), logits.shape[1])
            values = logits[rows, columns]
            total = best + np.log(np.bincount(rows, np.exp(values - best[rows]), len(best)))
            order = np.lexsort((-values, rows))
            places = np.arange(len(rows)) - np.searchsorted(rows, rows)
            kept = places < TOP
            ids[rows[kept] + start, places[kept]] = columns[order][kept]
            log_p[rows[kept] + start, places[kept]] = (values[order] - total[rows])[kept]
            normaliser[batch] = total
        return Ranking(ids, log_p, -np.logaddexp(np.float32(0), bad - normaliser), normaliser)


@cache
def alphabet(profile: Profile | None) -> Alphabet:
    return Alphabet(profile)
