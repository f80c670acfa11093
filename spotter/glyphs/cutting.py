"""Runs the cutter, which says where along a strip glyphs may stand."""

from __future__ import annotations

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from spotter.arrays import Floats, Indices, Mask, Pixels, inked_stretches
from spotter.glyphs.network_shapes import CUTTER_OUTPUTS, FRAME_PX
from spotter.inference import session
from spotter.layout.strips import BAND_PX, Strip

_LEAST_PEAK, _LEAST_MASS, _MOST_MASS = 0.02, 0.05, 0.98
"""Chances of a glyph's centre: the least in one frame, and the range in a few frames together."""
_BROAD_GLYPH = 0.45
"""In bands. The centre of a glyph this wide is less sharply placed, so more frames count for it."""
_FAINTEST_INK, _STROKE_INK = 40, 128
_NARROW_GLYPH = 0.8
"""In bands. A narrower segment may be a square character without one of its strokes."""
_PADDING, _NOTHING_ODDS = 2, -20
"""Frames without a glyph at both ends, so that every peak has neighbours."""
_BESIDE = np.arange(-1, 2)


@dataclass(frozen=True)
class Cuts:
    """The stretches of a strip that may hold one glyph, in the order of their centres. They may overlap."""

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

    @cached_property
    def centres(self) -> Floats:
        return (self.spans[:, 0] + self.spans[:, 1]) / 2

    def only(self, kept: Mask | Indices) -> Cuts:
        return Cuts(*(getattr(self, field.name)[kept] for field in fields(self)))


def _as_input(ink: Pixels, vertical: bool) -> Floats:
    inputs = np.full((1, 2, *ink.shape), vertical, np.float32)
    np.multiply(ink, np.float32(1 / 255), out=inputs[0, 0])
    return inputs


def cut(strip: Strip) -> Cuts:
    frames, signs = _run(strip)
    peaks, masses = _peaks(chances := 1 / (1 + np.exp(-frames["centre"].clip(-30, 30))), frames)
    # Each measure is a mean over the peak's three frames, weighted towards the likeliest.
    near = peaks[:, None] + _BESIDE
    weights = np.square(chances[near])
    weights /= weights.sum(axis=1, keepdims=True)
    means = dict(zip(frames, (np.array(list(frames.values()))[:, near] * weights).sum(axis=2), strict=True))
    centres = (peaks - _PADDING + 0.5 + weights @ _BESIDE) * FRAME_PX
    starts = centres - means["start"] * BAND_PX
    spans = np.array([starts, np.maximum(centres + means["end"] * BAND_PX, starts + 1)], np.float32).T
    odds, sign_scores = np.log(masses / (1 - masses)), signs[:, (peaks - _PADDING) // 2].T
    cuts = Cuts(spans, odds, means["space"], means["wide"], means["middle"], means["size"], sign_scores)
    darkest = strip.ink.max(axis=0)
    return _with_wider_rivals(cuts if (is_inked := _holds_ink(darkest, spans)).all() else cuts.only(is_inked), darkest)


def _with_wider_rivals(cuts: Cuts, darkest: Pixels) -> Cuts:
    """A stroke that stands apart, as in 旧 or 引, can be left out as a cell's wall. Offer the glyph with it too."""
    starts, ends = np.rint(cuts.spans).astype(int).clip(0, len(darkest)).T
    is_narrow = (cuts.odds > 0) & (ends - starts > _BROAD_GLYPH * BAND_PX) & (ends - starts < _NARROW_GLYPH * BAND_PX)
    is_narrow &= cuts.signs.argmax(axis=1) == 0  # Beside a digit or a Latin letter, it is a wall.
    if not is_narrow.any():
        return cuts
    opened, closed = (np.bincount(edges, minlength=len(darkest) + 1)[:-1] for edges in (starts, ends))
    strokes = inked_stretches((darkest > _STROKE_INK) & ((opened - closed).cumsum() == 0))
    strokes = strokes[strokes[:, 1] - strokes[:, 0] > 1]
    wider = np.stack([np.minimum(starts[:, None], strokes[:, 0]), np.maximum(ends[:, None], strokes[:, 1])], axis=2)
    segments, places = np.nonzero(is_narrow[:, None] & (wider[..., 1] - wider[..., 0] <= BAND_PX))
    if not len(segments):
        return cuts
    both = cuts.only(np.append(np.arange(len(starts)), segments))
    both.spans[len(starts) :] = wider[segments, places]
    return both.only(np.argsort(both.spans.sum(axis=1), kind="stable"))


def _run(strip: Strip) -> tuple[dict[str, Floats], Floats]:
    """Return each of `CUTTER_OUTPUTS` for every frame, and the signs' scores for every second frame."""
    pairs, signs = session("cutter.onnx").run(None, {"input": _as_input(strip.ink, strip.vertical)})
    even, odd = pairs.reshape(2, len(CUTTER_OUTPUTS), -1)
    frames = np.full((len(CUTTER_OUTPUTS), 2 * even.shape[1] + 2 * _PADDING), _NOTHING_ODDS, np.float32)
    frames[:, _PADDING:-_PADDING:2], frames[:, _PADDING + 1 : -_PADDING : 2] = even, odd
    return dict(zip(CUTTER_OUTPUTS, frames, strict=True)), signs[0, :, 0]


def _peaks(chances: Floats, frames: dict[str, Floats]) -> tuple[Indices, Floats]:
    """Return the frames at which a centre is likelier than beside them, and the chance of one there or close by."""
    inner = chances[1:-1]
    peaks = np.flatnonzero((inner > chances[:-2]) & (inner >= chances[2:]) & (inner > _LEAST_PEAK)) + 1
    is_broad = frames["start"][peaks] + frames["end"][peaks] > _BROAD_GLYPH
    masses = chances[peaks[:, None] + _BESIDE].sum(axis=1) + is_broad * (chances[peaks - 2] + chances[peaks + 2])
    return peaks[masses > _LEAST_MASS], np.minimum(masses[masses > _LEAST_MASS], _MOST_MASS)


def _holds_ink(darkest: Pixels, spans: Floats) -> Pixels:
    """The classifier never saw a blank segment, and would name it with confidence."""
    inked_columns = np.flatnonzero(darkest > _FAINTEST_INK)
    before_start, before_end = inked_columns.searchsorted(np.rint(spans)).T
    return np.asarray(before_end > before_start)
