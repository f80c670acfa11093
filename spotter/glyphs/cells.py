"""The glyph model's reading of a strip: cells, their candidates and the best way through them."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile

import numpy as np

from spotter.glyphs.alphabet import Alphabet, Ranking, embed
from spotter.glyphs.cutting import Cuts, cut
from spotter.glyphs.geometry import crop_cells
from spotter.layout.blocks import Placement
from spotter.layout.strips import BAND_PX, Strip
from spotter.layout.tracks import Track
from spotter.pixels import Floats, Pixels

_UNPLACED = Placement()
_DOTS = ".·・ㆍ…‥•_-"
_LEADERS = re.compile(f"[{_DOTS}]{{4,}}(?=[(¥$₩]?[0-9ivxIVX]{{1,4}}[^{_DOTS}]{{0,6}}$)|[.·・ㆍ]{{7,}}|_{{3,}}")
"""Dots before a closing page number or price, more dots than an ellipsis has, and a form's blank."""
_LONG_ELLIPSIS = re.compile("[·・‥]*…[…·・‥]{2,}")
_COUNTED_ODDS = 8.0
_LATIN_STRETCH = re.compile("[!-~“”‘’]+")
_LEAST_LATIN_LETTERS = 5
"""Fewer are an abbreviation or a unit inside CJK text."""
_RIM_PX, _DOT_ROWS, _DOT_INK = 20, 9, 90
"""The outer part of a strip's margin; the height of a leader's dots; and the level that counts as their ink."""
_MISFIT_SIZE, _MISFIT_MIDDLE = 0.11, 0.08
"""A strip whose band is further off than this, in log size or in bands, is cut again."""
_RIVALS = 6
"""A cell can overlap at most so many of those before it."""
_CELL_BONUS = 3.0
"""Lets doubtful cells onto the best path wherever nothing else claims their place."""


@dataclass(frozen=True)
class CellLine:
    strip: Strip
    cuts: Cuts
    vectors: Floats
    ranking: Ranking
    alphabet: Alphabet
    placement: Placement = _UNPLACED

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
            nearby = range(max(0, cell - _RIVALS), cell)
            choices = [(best[other][0], other) for other in nearby if self.follows(other, cell)]
            if cell > _RIVALS:
                leader = leaders[cell - _RIVALS - 1]
                choices.append((best[leader][0], leader))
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

    @cached_property
    def text(self) -> str:
        return "".join(self.best_text(cell) for cell in self.sure_path)

    @cached_property
    def legibility(self) -> float:
        """The mean probability of the best path's characters: low for pictures and for turned text."""
        log_p = (self.ranking.log_p[:, 0] + self.ranking.log_sound)[self.path]
        return float(np.exp(log_p).mean()) if self.path else 0.0

    @cached_property
    def track(self) -> Track:
        """The part of the strip's track on which glyphs stand."""
        first, last = self.sure_path[0], self.sure_path[-1]
        return self.strip.track.between(*self.strip.distances(np.array([self.spans[first][0], self.spans[last][1]])))

    @cached_property
    def initials(self) -> str:
        """One character for each cell of the best path, for patterns to match."""
        return "".join(self.best_text(cell)[0] for cell in self.path)

    @cached_property
    def latin_cells(self) -> frozenset[int]:
        """The cells of a level line's Latin words and sentences."""
        return frozenset(
            cell
            for match in _LATIN_STRETCH.finditer("" if self.strip.vertical else self.initials)
            if sum(map(str.isalpha, match[0])) >= _LEAST_LATIN_LETTERS
            for cell in self.path[match.start() : match.end()]
        )

    @cached_property
    def strangeness(self) -> Floats:
        """How far each cell is from even its best class, from 0 to 1: high for a glyph that has no class."""
        shapes = np.array([self.alphabet.shape(index) for index in self.ranking.ids[:, 0].tolist()])
        lengths = np.linalg.norm(self.vectors, axis=1) * np.linalg.norm(shapes, axis=1)
        return 1 - (self.vectors * shapes).sum(axis=1) / (lengths + 1e-9)

    @cached_property
    def best_log_ps(self) -> list[float]:
        return list(self.ranking.log_p[:, 0].tolist())

    @cached_property
    def _best_texts(self) -> list[str]:
        return [self.alphabet.texts[index] for index in self.ranking.ids[:, 0].tolist()]

    def best_text(self, cell: int) -> str:
        return self._best_texts[cell]

    def candidates(self, cell: int, least_log_p: float = -12) -> dict[str, float]:
        """Return the cell's best readings with their log probabilities, best first."""
        found = {}
        for index, log_p in zip(self.ranking.ids[cell].tolist(), self.ranking.log_p[cell].tolist(), strict=True):
            if log_p <= least_log_p:
                break
            found[self.alphabet.texts[index]] = log_p
        return found

    def log_p(self, cell: int, text: str) -> float | None:
        """Return the log probability of any reading of the cell, or None if the model has no such class."""
        score = self.alphabet.score(self.vectors[cell], self.ranking.sign_bonus[cell], text)
        return None if score is None else min(0.0, score - float(self.ranking.normaliser[cell]))

    def only(self, kept: Pixels) -> CellLine:
        return CellLine(self.strip, self.cuts.only(kept), self.vectors[kept], self.ranking.only(kept), self.alphabet)


def read_strips(strips: list[Strip], alphabet: Alphabet) -> list[CellLine]:
    """Cut the strips, and rank all their cells in one batch."""
    if not strips:
        return []
    fitted = [_fitted(strip) for strip in strips]
    vectors = embed(np.concatenate([crop_cells(strip.ink, cuts.spans, strip.vertical) for strip, cuts in fitted]))
    ranking = alphabet.rank(vectors, np.concatenate([cuts.signs for _, cuts in fitted]))
    lines, start = [], 0
    for strip, cuts in fitted:
        part = slice(start, start + len(cuts.spans))
        lines.append(_ellipses_counted(_trimmed(CellLine(strip, cuts, vectors[part], ranking.only(part), alphabet))))
        start = part.stop
    return lines


def _fitted(strip: Strip) -> tuple[Strip, Cuts]:
    """The cutter sees the glyphs larger than the line finder did, and may know their size and place better."""
    cuts = cut(strip)
    sure = cuts.only(cuts.odds > 0)
    if len(sure.spans) < 2:  # One glyph alone cannot show it.
        return strip, cuts
    centres, log_size = sure.spans.mean(axis=1), float(np.median(sure.log_size))
    nearness = np.exp(-np.square((centres[:: 1 + len(centres) // 60, None] - centres) / (2.5 * BAND_PX)))
    middles = nearness @ sure.middle / nearness.sum(axis=1)
    if abs(log_size) < _MISFIT_SIZE and np.abs(middles).max() < _MISFIT_MIDDLE:
        return strip, cuts
    strip = strip.refitted(centres[:: 1 + len(centres) // 60], middles, float(np.exp(np.clip(log_size, -0.5, 0.5))))
    return strip, cut(strip)


def _trimmed(line: CellLine) -> CellLine:
    """Drop the cells that belong to a neighbour, and leaders."""
    if not line.path:
        return line
    centres, (first, last) = line.cuts.spans.mean(axis=1), line.strip.claimed
    kept = (centres > first) & (centres < last)
    leaders = [match.span() for match in _LEADERS.finditer(line.initials)]
    # The line finder leaves leaders out, so dots that run on to the strip's very end are their beginning.
    ink = line.strip.ink
    if _holds_dots(ink[:, -_RIM_PX:]):
        leaders.append((len(line.path) - _count_dots(line, line.path[::-1]), len(line.path)))
    if _holds_dots(ink[:, :_RIM_PX]):
        leaders.append((0, _count_dots(line, line.path)))
    for start, end in leaders:
        if end > start:
            kept &= (centres < line.spans[line.path[start]][0]) | (centres > line.spans[line.path[end - 1]][1])
    return line if kept.all() else line.only(kept)


def _ellipses_counted(line: CellLine) -> CellLine:
    """In a long row of dots the cutter cannot tell where each three begin, so the dots are counted."""
    cuts, kept = line.cuts, np.ones(len(line.spans), bool)
    for run in _LONG_ELLIPSIS.finditer(line.initials):
        cells = line.path[run.start() : run.end()]
        start = line.spans[line.path[run.start() - 1]][1] + 1 if run.start() else line.spans[cells[0]][0]
        end = line.spans[line.path[run.end()]][0] - 1 if run.end() < len(line.path) else line.spans[cells[-1]][1]
        inked = (line.strip.ink[:, max(0, int(start)) : int(end) + 1] > _DOT_INK).any(axis=0)
        dots = np.flatnonzero(np.diff(inked, prepend=False, append=False)).reshape(-1, 2) + max(0, int(start))
        marks = [cell for cell in range(cells[0], cells[-1] + 1) if line.best_text(cell) == "…"][: len(dots) // 3]
        if marks and len(marks) == len(dots) // 3:
            cuts = replace(cuts, spans=cuts.spans.copy(), odds=cuts.odds.copy())
            kept[(cuts.spans.mean(axis=1) > start) & (cuts.spans.mean(axis=1) < end)], kept[marks] = False, True
            cuts.spans[marks], cuts.odds[marks] = dots[: 3 * len(marks)].reshape(-1, 6)[:, [0, -1]], _COUNTED_ODDS
    return line if cuts is line.cuts else replace(line, cuts=cuts).only(kept)


def _holds_dots(ink: Pixels) -> bool:
    """Whether the ink is thin, and broken along the line, unlike an underline."""
    inked = ink > _DOT_INK
    return bool(0 < inked.any(axis=1).sum() <= _DOT_ROWS and inked.any(axis=0).mean() < 0.8)


def _count_dots(line: CellLine, cells: list[int]) -> int:
    """Count the first cells that hold only a dot. Names cannot tell: a leader's dot is named in many ways."""
    pictures = (line.strip.ink[:, max(0, int(start)) : int(end) + 1] for start, end in line.cuts.spans[cells])
    heights = (np.count_nonzero((picture > _DOT_INK).any(axis=1)) for picture in pictures)
    is_dot = (
        height <= _DOT_ROWS and line.best_text(cell) not in "一ー" for height, cell in zip(heights, cells, strict=True)
    )
    return len(list(takewhile(bool, is_dot)))
