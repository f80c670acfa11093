"""The glyph classes: 36,000 characters, each with a vector of weights that scores a segment's vector."""

from __future__ import annotations

import json
from functools import cache, cached_property

import numpy as np

from spotter.arrays import ClassIds, Floats, Numbers
from spotter.inference import DATA, session

BAD_CUT = 0
"""The class of a segment that is no whole glyph. Its text is empty."""
VECTOR_STEP = 1 / 14
"""Vectors are scored as bytes, in steps of this."""
BYTE_ZERO = 128


class Classes:
    def __init__(self) -> None:
        stored = json.loads((DATA / "classes.json").read_text(encoding="utf-8"))
        self.texts: list[str] = ["", *stored["characters"], *stored["clusters"]]
        self.ids = dict(zip(self.texts, range(len(self.texts)), strict=True))
        self.sign_places = {sign: place for place, sign in enumerate(stored["signs"])}
        self.sign_ids = np.array([self.ids[sign] for sign in stored["signs"]])
        self.look_alikes = np.asarray(np.load(DATA / "class_look_alikes.npy", mmap_mode="r"))
        """For each class, those with the nearest weights."""
        self._weights = np.asarray(np.load(DATA / "class_weights.npy", mmap_mode="r"))
        self._weight_step = np.float32(stored["weight_step"])
        self.score_step = np.float32(VECTOR_STEP) * self._weight_step
        """In nats: the unit of `scores`."""

    def shapes(self, ids: ClassIds | int) -> Floats:
        """Return the weights of these classes."""
        return self._weights[ids] * self._weight_step

    def table(self, ids: ClassIds | slice) -> Numbers:
        """Return these classes' weights as `scores` takes them."""
        return np.ascontiguousarray(self._weights[ids].T)

    @cached_property
    def whole_table(self) -> Numbers:
        return self.table(slice(None))


def scores(vectors: Floats, table: Numbers) -> Numbers:
    """Return the score of each vector for each class of the table. NumPy has no fast product of bytes."""
    as_bytes = (np.rint(vectors / VECTOR_STEP) + BYTE_ZERO).clip(0, 255).astype(np.uint8)
    return np.asarray(session("class_scorer.onnx").run(None, {"input": as_bytes, "weights": table})[0])


classes = cache(Classes)
