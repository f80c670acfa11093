"""How much a text looks like OCR output at all. Misreadings seldom come alone, so a lone one is doubtful."""

from __future__ import annotations

import math
from collections import Counter

from postproc.candidates.text.edit_measures import SURENESS
from postproc.candidates.text.suspects import Suspect

# The values below were set by hand.
_USUAL_SURE_SHARE = 0.004
"""Of the characters of Tesseract's text of a good scan, about this share is surely misread."""
_MOST_TIMES = 4
"""An edit that recurs more often is held back no further."""
_ALLOWANCE = 0.25
"""In nats. A few lines are too little to judge by."""
_LEAST_SHIFT = -1.0
"""A glaring misreading is mended even in a text that has no other."""


class ErrorDensity:
    def __init__(self, base: str, suspects: list[Suspect]) -> None:
        self._base = base
        self._sureness: dict[tuple[str, str], float] = {}
        self._times: Counter[tuple[str, str]] = Counter()
        for start, end, text, _, log_odds in suspects:
            edit = base[start:end], text
            self._sureness[edit] = max(self._sureness.get(edit, 0.0), (1 + math.exp(-log_odds)) ** -SURENESS)
            self._times[edit] += log_odds > 0
        self._total = sum(self._sureness.values())

    def shift(self, start: int, end: int, text: str) -> float:
        """Return how far the rest of the text lowers an edit's log odds.

        The number of sure misreadings is taken as Poisson, with an exponential prior on its rate. An edit that recurs
        counts once; and in a text that is otherwise right, it is all the likelier to be the author's spelling.
        """
        edit = self._base[start:end], text
        others = self._total - self._sureness[edit]
        log_ratio = math.log((1 + others) / (1 + _USUAL_SURE_SHARE * len(self._base)))
        shift = min(max(log_ratio + _ALLOWANCE, _LEAST_SHIFT), 0.0)
        return shift * min(max(self._times[edit], 1), _MOST_TIMES)
