"""The small networks that rate a proposed edit from its measures."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from dictionaries.language.confusions import Array

SHIPPED = Path(__file__).with_name("models")


class Perceptron(NamedTuple):
    layers: list[Array]
    """The last row of a layer is its bias."""

    def log_odds(self, measures: Array) -> Array:
        """Return for each row the log odds that its edit is right."""
        *hidden, last = self.layers
        for layer in hidden:
            measures = np.maximum(measures @ layer[:-1] + layer[-1], 0)
        return np.asarray(measures @ last[:-1, 0] + last[-1, 0])


@cache
def perceptron(name: str, folder: Path = SHIPPED) -> Perceptron:
    """Return the `first_edit`, the `edit` or the `term` model."""
    with np.load(folder / f"{name}_model.npz") as stored:
        return Perceptron([stored[key] for key in sorted(stored)])
