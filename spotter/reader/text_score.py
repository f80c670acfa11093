"""Scores proposed lines with one fitted model, which `training.train_line_score` makes."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from dictionaries.perceptron import Perceptron
from spotter.glyphs.glyph_line import GlyphLine
from spotter.inference import DATA
from spotter.reader.line_measures import PageContext, measures

MODEL = DATA / "line_score.npz"
_CLEAN_PAGE, _GLYPHS_TO_JUDGE = 0.9, 9
"""A page with fewer glyphs is taken to be this legible."""


class ScoredLine(NamedTuple):
    line: GlyphLine
    on_text: float
    """The chance that it lies on the page's text, and not on an ornament, a picture or show-through."""
    accuracy: float
    """The expected share of its characters that are right: none if it runs across the true lines, or is turned."""


Score = Callable[[list[GlyphLine], PageContext], list[ScoredLine]]


def fitted_score(lines: list[GlyphLine], page: PageContext) -> list[ScoredLine]:
    """Score lines that each have a sure glyph."""
    if not lines:
        return []
    chances = 1 / (1 + np.exp(-_model().outputs(measures(lines, page)).clip(-30, 30)))
    return [ScoredLine(line, *row) for line, row in zip(lines, chances.tolist(), strict=True)]


def usual_legibility(lines: list[GlyphLine]) -> float:
    """Return the legibility of the page's median glyph."""
    each_glyph = np.repeat([line.legibility for line in lines], [len(line.sure_path) for line in lines])
    return float(np.median(each_glyph)) if len(each_glyph) >= _GLYPHS_TO_JUDGE else _CLEAN_PAGE


@cache
def _model() -> Perceptron:
    return Perceptron.load(MODEL)
