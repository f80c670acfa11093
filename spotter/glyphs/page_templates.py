"""A page's own surely read glyphs, as templates for its doubtful ones."""

from __future__ import annotations

import math
from collections import defaultdict

import numpy as np

from spotter.arrays import Floats
from spotter.glyphs.glyph_line import GlyphLine

_SURE_RIVAL_LOG_P = -2.0
"""A glyph is surely read if its second class is below this. A lower limit leaves close pairs (未末) no prints."""
_MOST_PRINTS = 24
_SAME_SEGMENT = 0.99999
"""The cosine at which a template is the very segment that is being judged."""
_LEAST_DISTANCE = 0.03
"""Added to every distance, since in a clean rendering two prints are equal."""
_USUAL_DISTANCE = 0.1
"""For a page that repeats no character."""


class Templates:
    def __init__(self, lines: list[GlyphLine]) -> None:
        prints: dict[str, list[Floats]] = defaultdict(list)
        for line in lines:
            directions = line.vectors / (np.linalg.norm(line.vectors, axis=1, keepdims=True) + 1e-9)
            is_sure = (line.ranking.log_p[:, 1] < _SURE_RIVAL_LOG_P).tolist()
            for segment in filter(is_sure.__getitem__, line.path):
                prints[line.best_text(segment)].append(directions[segment])
        self._prints = {text: np.array(vectors[:_MOST_PRINTS]) for text, vectors in prints.items()}
        repeats = [1 - float(vectors[0] @ vectors[1]) for vectors in prints.values() if len(vectors) > 1]
        self._usual_distance = (float(np.median(repeats)) if repeats else _USUAL_DISTANCE) + _LEAST_DISTANCE

    def likeness(self, text: str, vector: Floats) -> float | None:
        """Return how like the page's other prints of the character a segment is; None if there are none.

        0 is as alike as two prints of one character usually are on this page, and lower is less alike.
        """
        if text not in self._prints:
            return None
        cosines = sorted((self._prints[text] @ vector / math.sqrt(vector @ vector + 1e-9)).tolist())
        others = cosines[:-1] if cosines[-1] > _SAME_SEGMENT else cosines
        return -math.log((1 + _LEAST_DISTANCE - others[-1]) / self._usual_distance) if others else None
