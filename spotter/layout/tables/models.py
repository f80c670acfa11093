"""The small fitted networks that make the judgements which are not plain geometry."""

from __future__ import annotations

from functools import cache
from typing import Literal

import numpy as np

from dictionaries.perceptron import Perceptron
from spotter.arrays import Numbers
from spotter.inference import DATA

Judgement = Literal["table", "column", "row", "linked"]
"""Is a region a table? Does a blank part two columns? Does a line start another cell? Does it go on with a table?"""
DILATIONS = (1, 2, 4, 8, 1)
"""Each layer of the model of links sees the lines so far above and below, which adds up to 16 on either side."""


def log_odds(judgement: Judgement, measures: Numbers) -> Numbers:
    """Return the log odds of a yes for each row of measures."""
    return fitted(judgement).log_odds(measures) if len(measures) else np.zeros(0)


def link_odds(measures: Numbers) -> Numbers:
    """Return for each of a column's lines the log odds that it is in one table with the line above."""
    first, *hidden, last = fitted("linked").layers
    states = np.maximum(measures @ first[:-1] + first[-1], 0)
    for layer, reach in zip(hidden, DILATIONS, strict=True):
        padded = np.pad(states, ((reach, reach), (0, 0)))
        states += np.maximum(np.hstack([padded[: -2 * reach], states, padded[2 * reach :]]) @ layer[:-1] + layer[-1], 0)
    return np.asarray(states @ last[:-1, 0] + last[-1, 0])


def squashed(lengths: Numbers) -> Numbers:
    """Keep small lengths apart, and large ones from swamping the rest."""
    return np.arcsinh(2 * np.asarray(lengths, float))


@cache
def fitted(judgement: Judgement) -> Perceptron:
    return Perceptron.load(DATA / f"is_{judgement}.npz")
