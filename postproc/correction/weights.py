"""How much each piece of evidence counts. The paper gives no values, so ours are fitted."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

FITTED = Path(__file__).with_name("fitted")

Features = dict[str, float]
"""Measurements by name. The part of a name before its first underscore is the kind of evidence."""


@dataclass(frozen=True)
class Weights:
    """Fitted so that a reading's score is its log probability, up to a constant."""

    values: Mapping[str, float]

    def score(self, features: Mapping[str, float]) -> float:
        return sum([self.values.get(name, 0.0) * value for name, value in features.items()])

    def explain(self, new: Features, old: Features) -> dict[str, float]:
        """Return how much each kind of evidence favours the new reading over the old."""
        kinds: dict[str, float] = {}
        for name, value in combine([new], [old]).items():
            kind = name.partition("_")[0]
            kinds[kind] = kinds.get(kind, 0.0) + self.values.get(name, 0.0) * value
        return {kind: rounded for kind, value in sorted(kinds.items()) if (rounded := round(value, 2))}


@cache
def fitted(name: str) -> Weights:
    """Return a shipped set of weights: `image`, `text`, `top_n`, `spacing`, `confidence` or `niwa`.

    `top_n` is for Tesseract's lists alone, as in the paper's experiment. `niwa` holds the constants a and b.
    """
    return Weights(json.loads((FITTED / f"{name}.json").read_text(encoding="utf-8")))


def combine(added: Iterable[Features], subtracted: Iterable[Features] = ()) -> Features:
    total: Features = {}
    for sign, group in ((1, added), (-1, subtracted)):
        for features in group:
            for name, value in features.items():
                total[name] = total.get(name, 0.0) + sign * value
    return total
