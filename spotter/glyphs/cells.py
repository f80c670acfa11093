"""The glyph model's reading of a strip: cells, their candidates and the best way through them."""

from __future__ import annotations

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from spotter.glyphs.geometry import crop_cells
from spotter.glyphs.networks import Alphabet, Cuts, Floats, Ranking, cut, embed
from spotter.layout.strips import Strip

_CELL_BONUS = 3.0
"""Lets doubtful cells onto the best path wherever nothing else claims their place."""


@dataclass(frozen=True)
class CellLine:
    strip: Strip
    cuts: Cuts
    vectors: Floats
    ranking: Ranking
    alphabet: Alphabet

    def follows(self, first: int, second: int) -> bool:
        """Whether the second cell can come after the first; kerning lets glyphs overlap a little."""
        (start, end), (next_start, next_end) = self.spans[first], self.spans[second]
        return first < second and end - next_start < 1 + 0.35 * min(end - start, next_end - next_start)

    @cached_property
    def spans(self) -> list[list[float]]:
        return list(self.cuts.spans.tolist())

    @cached_property
    def soundness(self) -> Floats:
        """Log odds, roughly, that each cell holds exactly one glyph."""
        return np.asarray(self.cuts.odds + 0.6 * self.ranking.log_sound.clip(-10) + 0.5 * self.ranking.log_p[:, 0])

    @cached_property
    def path(self) -> list[int]:
        """The soundest cells that do not overlap."""
        best: list[tuple[float, int]] = []
        leaders: list[int] = []
        for cell, gain in enumerate((self.soundness + _CELL_BONUS).tolist()):
            choices = [(best[other][0], other) for other in range(max(0, cell - 6), cell) if self.follows(other, cell)]
            if cell > 6:
                choices.append((best[leaders[cell - 7]][0], leaders[cell - 7]))
            score, previous = max([*choices, (0.0, -1)])
            best.append((score + gain, previous))
            leaders.append(cell if not cell or score + gain > best[leaders[-1]][0] else leaders[-1])
        found, cell = [], leaders[-1] if best and best[leaders[-1]][0] > 0 else -1
        while cell >= 0:
            found.append(cell)
            cell = best[cell][1]
        return found[::-1]

    @cached_property
    def sure_path(self) -> list[int]:
        """The cells of the best path that are more likely glyphs than not."""
        return [cell for cell in self.path if self.soundness[cell] > -0.5]

    @property
    def text(self) -> str:
        return "".join(self.best_text(cell) for cell in self.sure_path)

    @property
    def legibility(self) -> float:
        """The mean probability of the best path's characters: low for pictures and for turned text."""
        log_p = (self.ranking.log_p[:, 0] + self.ranking.log_sound)[self.path]
        return float(np.exp(log_p).mean()) if self.path else 0.0

    def best_text(self, cell: int) -> str:
        return self.alphabet.texts[int(self.ranking.ids[cell, 0])]

    def candidates(self, cell: int, least_log_p: float = -12) -> dict[str, float]:
        """Return the cell's best readings with their log probabilities."""
        pairs = zip(self.ranking.ids[cell].tolist(), self.ranking.log_p[cell].tolist(), strict=True)
        return {self.alphabet.texts[index]: log_p for index, log_p in pairs if log_p > least_log_p}

    def log_p(self, cell: int, text: str) -> float | None:
        """Return the log probability of any reading of the cell, or None if the model has no such class."""
        if (index := self.alphabet.ids.get(text)) is None:
            return None
        logit = self.vectors[cell] @ self.alphabet.weights[index] + self.alphabet.log_prior[index]
        return min(0.0, float(logit - self.ranking.normaliser[cell]))


def read_strips(strips: list[Strip], alphabet: Alphabet) -> list[CellLine]:
    """Cut the strips, and rank all their cells in one batch."""
    if not strips:
        return []
    cuts = [cut(strip.ink, strip.vertical) for strip in strips]
    crops = [crop_cells(strip.ink, own.spans, strip.vertical) for strip, own in zip(strips, cuts, strict=True)]
    vectors = embed(np.concatenate(crops))
    ranking, lines, start = alphabet.rank(vectors), [], 0
    for strip, own in zip(strips, cuts, strict=True):
        part = slice(start, start + len(own.spans))
        share = Ranking(*(getattr(ranking, field.name)[part] for field in fields(ranking)))
        lines.append(CellLine(strip, own, vectors[part], share, alphabet))
        start = part.stop
    return lines
