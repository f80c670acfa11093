"""Reads a page with the glyph model, settling its turn, language and direction by what reads best."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from dictionaries.language.detection import detect_language
from dictionaries.language.ngrams import ngram_model
from dictionaries.language.profiles import LanguageChoice, Profile
from spotter.glyphs.cells import CellLine, read_strips
from spotter.glyphs.geometry import crop_cells
from spotter.glyphs.latin import at_latin_size
from spotter.glyphs.networks import Alphabet, alphabet, embed
from spotter.layout.ink import Pixels
from spotter.layout.page import Layout, analyse
from spotter.layout.strips import Strip

_SAMPLE_PX = 6000
_UPRIGHT_LEGIBILITY = 0.7
_LEAST_LEGIBILITY = 0.25
_STROKES = "ー一丨丿ノIlⅠⅡⅢ"
"""Letters that any scratch resembles."""


@dataclass(frozen=True)
class CellPage:
    lines: list[CellLine]
    profile: Profile | None
    """None only if no language was given and the page has no text."""
    rotation: int = 0
    """Degrees clockwise by which the page's text is turned in the image."""


def read_page(grey: Pixels, choice: LanguageChoice) -> CellPage:
    known = alphabet(choice.profile)
    layout = analyse(grey)
    if layout is None:
        return CellPage([], choice.profile)
    vertical = layout.directions.vertical if choice.vertical is None else choice.vertical
    strips = layout.strips(vertical, mixed=choice.vertical is None)
    sample = read_strips(_sample(strips, _SAMPLE_PX // (4 if choice.profile else 1)), known)
    turns = _quarter_turns(sample, known)
    if turns and (turned := analyse(np.ascontiguousarray(np.rot90(grey, turns)))):
        layout = replace(turned, page=replace(turned.page, to_page=_unturn(grey.shape, turns) @ turned.page.to_page))
        vertical = layout.directions.vertical if choice.vertical is None else choice.vertical
        strips = layout.strips(vertical, mixed=choice.vertical is None)
        sample = read_strips(_sample(strips, _SAMPLE_PX), known)
    profile = choice.profile or detect_language("".join(line.text for line in sample))
    if profile is None:
        return CellPage([], None)
    if choice.vertical is None and not layout.directions.sure:
        strips = _better_direction(layout, strips, vertical, profile)
    lines = [at_latin_size(line) for line in read_strips(strips, alphabet(profile))]
    each_cell = np.repeat([line.legibility for line in lines], [len(line.sure_path) for line in lines])
    usual = float(np.median(each_cell)) if len(each_cell) else 0.0
    return CellPage([line for line in lines if _is_text(line, usual)], profile, 90 * turns)


def _is_text(line: CellLine, usual_legibility: float) -> bool:
    """Pictures, stains and lines cut off by the image's edge leave cells that read as nothing much."""
    least = max(_LEAST_LEGIBILITY, usual_legibility * (0.45 if len(line.sure_path) > 4 else 0.6))
    if 2 * len(line.sure_path) < len(line.path) or line.legibility < least or not line.text.strip("|"):
        return False
    return any(char.isalnum() and char not in _STROKES for char in line.text) or line.legibility > 0.8


def _sample(strips: list[Strip], length_px: int) -> list[Strip]:
    """Return the beginnings of the lines with most ink, up to a total length."""
    chosen = []
    for strip in sorted(strips, key=lambda strip: -np.count_nonzero(strip.ink.max(axis=0))):
        chosen.append(replace(strip, ink=strip.ink[:, : length_px // 12 * 4]))
        if sum(part.ink.shape[1] for part in chosen) >= length_px:
            break
    return chosen


def _quarter_turns(sample: list[CellLine], known: Alphabet) -> int:
    """Return how many quarter turns anticlockwise make the glyphs most legible."""
    if not sample or np.mean([line.legibility for line in sample]) > _UPRIGHT_LEGIBILITY:
        return 0
    crops = np.concatenate(
        [crop_cells(line.strip.ink, line.cuts.spans[line.path], line.strip.vertical) for line in sample]
    )
    if len(crops) < 5:
        return 0
    rankings = [known.rank(embed(np.rot90(crops, turns, (1, 2)))) for turns in range(4)]
    scores = [float(np.exp(ranking.log_p[:, 0] + ranking.log_sound).mean()) for ranking in rankings]
    return int(np.argmax(scores)) if max(scores) > scores[0] + 0.12 else 0


def _unturn(shape: tuple[int, ...], turns: int) -> Pixels:
    height, width = shape
    rows = {1: [[0, -1, width], [1, 0, 0]], 2: [[-1, 0, width], [0, -1, height]], 3: [[0, 1, 0], [-1, 0, height]]}
    return np.array([*rows[turns], [0, 0, 1]], float)


def _better_direction(layout: Layout, strips: list[Strip], vertical: bool, profile: Profile) -> list[Strip]:
    """Characters on a square grid chain both ways, but make sense only one way."""

    def sense(candidate: list[Strip]) -> float:
        lines = read_strips(_sample(candidate, _SAMPLE_PX), alphabet(profile))
        letters = "".join(char for line in lines for char in line.text if char.isalpha())
        if not letters:
            return -np.inf
        return ngram_model(profile).mean_log_p(letters) + 8 * float(np.mean([line.legibility for line in lines]))

    other = layout.strips(not vertical)
    return other if sense(other) > sense(strips) + 0.2 else strips
