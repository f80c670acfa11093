"""The small fitted networks that make the judgements which are not plain geometry."""

from __future__ import annotations

from functools import cache
from typing import Literal

import numpy as np

from dictionaries.perceptron import Perceptron
from spotter.arrays import Numbers
from spotter.inference import DATA

Judgement = Literal["table", "column", "row"]
"""Is a region a table? Does a blank part two columns? Does a line start another cell?"""


def log_odds(judgement: Judgement, measures: Numbers) -> Numbers:
    """Return the log odds of a yes for each row of measures."""
    return _model(judgement).log_odds(measures) if len(measures) else np.zeros(0)


def squashed(lengths: Numbers) -> Numbers:
    """Keep small lengths apart, and large ones from swamping the rest."""
    return np.arcsinh(2 * np.asarray(lengths, float))


@cache
def _model(judgement: Judgement) -> Perceptron:
    return Perceptron.load(DATA / f"is_{judgement}.npz")
