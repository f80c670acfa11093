"""Runs the cutter, which says where along a strip glyphs may stand."""

from __future__ import annotations

from dataclasses import dataclass, fields

import numpy as np

from spotter.glyphs.geometry import CUTTER_OUTPUTS, FRAME_PX
from spotter.inference import session
from spotter.layout.strips import BAND_PX, Strip
from spotter.pixels import Floats, Pixels

_LEAST_MASS = 0.05
"""The least chance of a glyph's centre that is still worth naming."""
_BROAD_GLYPH = 0.45
"""In bands. The centre of a glyph this wide is less sharply placed, so more frames count for it."""
_FAINTEST_INK = 40
_PADDING = 2


@dataclass(frozen=True)
class Cuts:
    """The stretches of a strip that may hold one glyph, by their centres. They may overlap."""

    spans: Floats
    odds: Floats
    """Log odds that a glyph is centred there."""
    space: Floats
    """Log odds of a real space before it."""
    wide: Floats
    """Log odds that it is set full width."""
    middle: Floats
    """How far the true middle of the line lies below the strip's, in bands."""
    log_size: Floats
    """Of the line's true band against the strip's."""
    signs: Floats
    """Scores for the letters and signs that it takes the neighbours to tell apart; the first is any other."""

    def only(self, kept: Pixels) -> Cuts:
        return Cuts(*(getattr(self, field.name)[kept] for field in fields(self)))


def cut(strip: Strip) -> Cuts:
    inputs = np.full((1, 2, *strip.ink.shape), strip.vertical, np.float32)
    inputs[0, 0] = strip.ink / np.float32(255)
    pairs, signs = session("cutter.onnx").run(None, {"input": inputs})
    frames = pairs.reshape(2, len(CUTTER_OUTPUTS), -1).transpose(1, 2, 0).reshape(len(CUTTER_OUTPUTS), -1)
    padded = np.full((len(frames), frames.shape[1] + 2 * _PADDING), -20, np.float32)
    padded[:, _PADDING:-_PADDING] = frames
    out = dict(zip(CUTTER_OUTPUTS, padded, strict=True))
    centre = 1 / (1 + np.exp(-out["centre"].clip(-30, 30)))
    peaks = np.flatnonzero((centre[1:-1] > centre[:-2]) & (centre[1:-1] >= centre[2:]) & (centre[1:-1] > 0.02)) + 1
    is_broad = out["start"][peaks] + out["end"][peaks] > _BROAD_GLYPH
    mass = centre[peaks - 1] + centre[peaks] + centre[peaks + 1] + is_broad * (centre[peaks - 2] + centre[peaks + 2])
    peaks, mass = peaks[mass > _LEAST_MASS], mass[mass > _LEAST_MASS].clip(max=0.98)
    near = peaks[:, None] + np.arange(-1, 2)
    shares = centre[near] ** 2 / (centre[near] ** 2).sum(axis=1, keepdims=True)
    position = ((near - _PADDING + 0.5) * FRAME_PX * shares).sum(axis=1)
    _, before, after, space, wide, middle, log_size = (padded[:, near] * shares).sum(axis=2)
    start = position - before * BAND_PX
    spans = np.stack([start, np.maximum(position + after * BAND_PX, start + 1)], axis=1).astype(np.float32)
    sign_scores = signs[0, :, 0, (peaks - _PADDING) // 2]
    return Cuts(spans, np.log(mass / (1 - mass)), space, wide, middle, log_size, sign_scores).only(
        _holds_ink(strip.ink, spans)
    )


def _holds_ink(ink: Pixels, spans: Floats) -> Pixels:
    """The classifier never saw a blank cell, and would name it with confidence."""
    inked_before = np.append(0, np.cumsum(ink.max(axis=0) > _FAINTEST_INK))
    start, end = np.rint(spans).astype(np.intp).clip(0, ink.shape[1]).T
    return np.asarray(inked_before[end] > inked_before[start])
