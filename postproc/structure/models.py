"""The small networks that judge lines from their measures. `training/structure` fits them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np

from dictionaries.perceptron import Perceptron

FITTED = Path(__file__).with_name("fitted")
Measures = dict[str, float]
"""The names are for the reader. A model knows only their order, so it must be fitted again after any change."""


@cache
def _network(model: str) -> Perceptron:
    return Perceptron.load(FITTED / f"{model}_model.npz")


def log_odds(model: str, rows: Sequence[Measures]) -> list[float]:
    """`model` is `margin`, `break` or `heading`."""
    if not rows:
        return []
    return list(_network(model).log_odds(np.array([list(row.values()) for row in rows], float)).tolist())


def within(value: float, limit: float) -> float:
    """Beyond the limit on either side, a measure says nothing more."""
    return max(-limit, min(limit, value))
