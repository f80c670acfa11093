"""A small fitted network that makes judgements from some measures."""

from __future__ import annotations

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Perceptron(NamedTuple):
    layers: list[NDArray[Any]]
    """The last row of a layer is its bias."""

    @classmethod
    def load(cls, path: Path) -> Perceptron:
        with np.load(path) as stored:
            return cls([stored[key] for key in sorted(stored)])

    def log_odds(self, measures: NDArray[Any]) -> NDArray[Any]:
        """Return the log odds of a yes for each row of measures."""
        return self.outputs(measures)[..., 0]

    def outputs(self, measures: NDArray[Any]) -> NDArray[Any]:
        """Return a row of log odds for each row of measures, where the network makes several judgements."""
        *hidden, last = self.layers
        for layer in hidden:
            measures = np.maximum(measures @ layer[:-1] + layer[-1], 0)
        return np.asarray(measures @ last[:-1] + last[-1])
