"""A page's own surely read glyphs, as templates for its doubtful ones."""

from __future__ import annotations

import numpy as np

from spotter.pixels import Floats

_SAME_CELL = 0.99999


class Templates:
    def __init__(self, sure: list[tuple[str, Floats]]) -> None:
        grouped: dict[str, list[Floats]] = {}
        for text, vector in sure:
            grouped.setdefault(text, []).append(vector / np.linalg.norm(vector))
        self._vectors = {text: np.stack(vectors[:24]) for text, vectors in grouped.items()}
        repeats = [1 - float(own[0] @ own[1]) for own in self._vectors.values() if len(own) > 1]
        self._usual_distance = (float(np.median(repeats)) if repeats else 0.1) + 0.03

    def likeness(self, text: str, vector: Floats) -> float | None:
        """Return how like the page's other prints of the character a cell is; None if there are none.

        0 is as alike as two prints of one character usually are on this page, and lower is less alike.
        """
        if text not in self._vectors:
            return None
        cosines = np.sort(self._vectors[text] @ vector) / np.linalg.norm(vector)
        others = cosines[:-1] if cosines[-1] > _SAME_CELL else cosines
        return -float(np.log((1.03 - others[-1]) / self._usual_distance)) if len(others) else None
