"""What the fitted score sees of a proposed line: its glyphs, its text, its ink, and how it fits its page."""

from __future__ import annotations

import re
from collections import Counter
from itertools import compress
from typing import NamedTuple

import numpy as np

from dictionaries.language.ngrams import encode, ngram_model
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import HAN, HANGUL, HIRAGANA, KATAKANA
from spotter.arrays import Numbers
from spotter.glyphs.alphabet import strangeness
from spotter.glyphs.glyph_line import GlyphLine
from spotter.layout.inking import Inking
from spotter.layout.strips import BAND_PX, STRIP_PX
from spotter.layout.tracks import Track

_STROKES = "ー一丨丿ノIlⅠⅡⅢ二三川ㅣ|/\\\\"
_KINDS = [
    re.compile(f"[{kind}]")
    for kind in (
        HAN, HIRAGANA + KATAKANA + HANGUL, "0-9", "A-Za-z", _STROKES, "-—–_ㅡ", ",.·・ㆍ、。:;'`’‘\"“”", "⁰-₉¹²³", "…‥",
        "()\\[\\]「」$¥%", "○〇×△□☑√✓①-⒇", "■●◆◎◇▲★回田口",
    )
]  # fmt: skip
"""Letters, digits, and the signs that scratches, specks and ornaments are named as."""
_MARGIN_ROWS = (STRIP_PX - BAND_PX) // 2 - 1
FAINT = 0.6
"""Show-through is no darker than this share of the print beside it."""
_MOST_NEIGHBOURS = 600
"""Bounds the work on a page of noise."""
_RIVALS_OVERLAP = 0.6
"""A box that lies within another line by this share is a reading of that line."""
_FAR = 50.0
"""In thicknesses: the distance to a neighbour that is not there."""


class PageContext(NamedTuple):
    """A page's clearly read lines, which the others are compared with. On a worn page, right lines read badly too."""

    profile: Profile
    lines: list[GlyphLine]
    boxes: Numbers
    looks: Numbers
    """For each line, as `_looks` gives them."""
    usual: Numbers
    """The looks of the median glyph."""
    glyphs: float
    murky_boxes: Numbers
    """Of the line finder's other tracks."""

    @classmethod
    def of(cls, lines: list[GlyphLine], tracks: list[Track], profile: Profile) -> PageContext:
        def weight(line: GlyphLine) -> float:
            # Counting distinct characters keeps a border from setting the standard.
            return len(set(line.text)) * line.legibility**3 * line.strip.track.certainty + 1e-6

        clear = sorted(lines, key=weight, reverse=True)[:_MOST_NEIGHBOURS]
        looks, weights = _looks(clear), list(map(weight, clear))
        usual = np.quantile(looks, 0.5, axis=0, weights=weights, method="inverted_cdf")
        is_clear = np.array(
            [line.legibility * line.strip.track.certainty > 0.7 * usual[0] * usual[1] for line in clear]
        )
        clear = [line for line, kept in zip(clear, is_clear, strict=True) if kept]
        boxes = _boxes(clear)
        centres = np.array([track.box for track in tracks[:_MOST_NEIGHBOURS]], float).reshape(-1, 1, 2, 2).mean(axis=2)
        is_murky = ~((centres > boxes[:, :2]) & (centres < boxes[:, 2:])).all(axis=2).any(axis=1)
        murky = np.array([track.box for track in compress(tracks, is_murky)], float).reshape(-1, 4)
        return cls(profile, clear, boxes, looks[is_clear], usual, sum(weights), murky)

    @property
    def thickness(self) -> float:
        return float(np.exp(self.usual[2]))

    @property
    def is_vertical(self) -> bool:
        return bool(self.usual[4])


def measures(lines: list[GlyphLine], page: PageContext) -> Numbers:
    """Return a row for each line. Every line has a sure glyph."""
    looks = _looks(lines)
    of_page = np.tile([*page.usual[[0, 1, 3, 4]], np.log1p(page.glyphs)], (len(lines), 1))
    parts = [looks, looks - page.usual, of_page, _of_glyphs(lines), np.array(list(map(_of_strip, lines)))]
    parts += [
        np.array(list(map(_of_text, lines))),
        _of_language(lines, page.profile),
        _of_neighbours(lines, looks, page),
    ]
    return np.hstack(parts).astype(np.float32)


def mean_log_ps(texts: list[str], profile: Profile) -> Numbers:
    """Return the n-gram model's log probability for a character of each text."""
    log_ps, _ = ngram_model(profile).score_rows(encode("".join(f" {text}" for text in texts)))
    lengths = np.array([len(text) for text in texts])
    starts = np.cumsum(lengths + 1) - lengths - 1
    return (np.add.reduceat(log_ps, starts) - log_ps[starts]) / lengths.clip(1)


def _looks(lines: list[GlyphLine]) -> Numbers:
    rows = [
        (
            line.legibility,
            strip.track.certainty,
            strip.track.thickness,
            strip.contrast + 1,
            strip.vertical,
            strip.saturation,
        )
        for line in lines
        for strip in [line.strip]
    ]
    looks = np.array(rows).reshape(-1, 6)
    looks[:, 2:4] = np.log(looks[:, 2:4])
    return looks


def _boxes(lines: list[GlyphLine]) -> Numbers:
    return np.array([line.strip.track.box for line in lines], float).reshape(-1, 4)


def _of_glyphs(lines: list[GlyphLine]) -> Numbers:
    """Return the mean, the least and the most of several measures of the segments on each line's best path."""
    counts = np.array([len(line.path) for line in lines])
    starts, offsets = np.cumsum(counts) - counts, np.cumsum([0, *(len(line.vectors) for line in lines)])
    path = np.concatenate([line.path for line in lines]) + np.repeat(offsets[:-1], counts)
    columns = zip(*(_segment_arrays(line) for line in lines), strict=True)
    vectors, spans, ids, log_p, log_sound, odds, log_size, middle = (np.concatenate(each)[path] for each in columns)
    directions = vectors / (np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-9)
    # An ornament's segments are alike even where they are named differently.
    likeness = np.square(np.add.reduceat(directions, starts)).sum(axis=1)
    likeness = (likeness - counts) / (counts * (counts - 1)).clip(1)
    known, darkness = lines[0].alphabet, np.concatenate([line.darkness for line in lines])
    each = np.column_stack([
        np.exp(log_p), np.exp(log_sound), log_sound.clip(-8), odds, strangeness(vectors, ids), known.log_prior[ids],
        known.is_native[ids], (spans[:, 1] - spans[:, 0]) / BAND_PX, log_size, abs(middle),
        darkness, darkness < FAINT,
    ])  # fmt: skip
    means = np.add.reduceat(each, starts) / counts[:, None]
    return np.column_stack([means, np.minimum.reduceat(each, starts), np.maximum.reduceat(each, starts), likeness])


def _segment_arrays(line: GlyphLine) -> tuple[Numbers, ...]:
    cuts, ranking = line.cuts, line.ranking
    named = ranking.ids[:, 0], ranking.log_p[:, 0], ranking.log_sound
    return line.vectors, cuts.spans, *named, cuts.odds, cuts.log_size, cuts.middle


def _of_strip(line: GlyphLine) -> list[float]:
    strip, track = line.strip, line.strip.track
    first, last = (round(end) for end in strip.ends)
    sure = [line.spans[segment] for segment in line.sure_path]
    ink = strip.ink[:, first : last + 1 : 2] / np.float32(255)
    rows, columns = ink.mean(axis=1), ink.mean(axis=0)
    starts, ends = ((line.cuts.spans[line.sure_path].astype(int) - first) // 2).T
    totals = np.append(0, columns.cumsum())
    in_glyphs = (totals[(ends + 1).clip(0, len(columns))] - totals[starts.clip(0, len(columns))]).sum()
    size, box = strip.canvas.pixels.shape, track.box
    to_edge = (box.left, size[1] - box.right) if track.vertical else (box.top, size[0] - box.bottom)
    counts = np.log1p([len(sure), len(line.path) - len(sure), len(line.spans) - len(line.path), track.characters])
    return [
        *counts, len(sure) / len(line.path), sum([span.width for span in sure]) / (last - first + 1),
        in_glyphs / (columns.sum() + 1e-3), rows.mean(), rows[:_MARGIN_ROWS].mean(), rows[-_MARGIN_ROWS:].mean(),
        np.count_nonzero(rows > 0.03) / STRIP_PX, np.square(ink).mean() / (rows.mean() + 1e-3),
        strip.ink[:, : first - 4].mean() / 255, strip.ink[:, last + 4 :].mean() / 255,
        min(max(min(to_edge), 0) / track.thickness, 1), track.on_its_side, track.is_single, track.light.mean() > 0,
        strip.is_coloured, strip.inking is Inking.BLACK_ONLY, strip.inking is Inking.OTHER_POLARITY,
        strip.inking in (Inking.LIGHT_FILL, Inking.DARK_FILL),
    ]  # fmt: skip


def _of_text(line: GlyphLine) -> list[float]:
    text, counts = line.text, Counter(line.text)
    shares = [len(kind.findall(text)) / len(text) for kind in _KINDS]
    return [*shares, len(counts) / len(text), max(counts.values()) / len(text), np.log(len(counts))]


def _of_language(lines: list[GlyphLine], profile: Profile) -> Numbers:
    """Characters in a random order, as across the true lines, read as well backwards."""
    texts = [line.text for line in lines]
    forwards, backwards = mean_log_ps([*texts, *(text[::-1] for text in texts)], profile).reshape(2, -1)
    gain = forwards - backwards
    return np.column_stack([forwards, gain, np.arcsinh(gain * list(map(len, texts)))])


def _of_neighbours(lines: list[GlyphLine], looks: Numbers, page: PageContext) -> Numbers:
    """A lone dash is text where clear lines stand in its row and its column. A glyph among murky ones seldom is."""
    boxes, thickness = _boxes(lines)[:, None], np.exp(looks[:, 2])
    (of_clear, distances), (of_murky, _) = (_around(boxes, thickness, each) for each in (page.boxes, page.murky_boxes))
    beside = page.looks[distances.argmin(axis=1)] if page.lines else looks
    # Lines of print do not overlap, but a seal's letters lie across them.
    sizes = boxes[..., 2:] - boxes[..., :2]
    shared = np.minimum(boxes[..., 2:], page.boxes[:, 2:]) - np.maximum(boxes[..., :2], page.boxes[:, :2])
    overlaps = (shared.clip(0) / sizes.clip(1)).prod(axis=2)
    partly = np.where(overlaps < _RIVALS_OVERLAP, overlaps, 0).max(axis=1, initial=0)
    return np.column_stack([of_clear, looks - beside, of_murky, partly])


def _around(boxes: Numbers, thickness: Numbers, others: Numbers) -> tuple[Numbers, Numbers]:
    """Return how near and how many the others are: anywhere, in each box's row and in its column; and all distances."""
    gaps = np.maximum(boxes[..., :2] - others[:, 2:], others[:, :2] - boxes[..., 2:]) / thickness[:, None, None]
    distances = np.where((gaps < -0.4).all(axis=2), np.inf, np.hypot(*gaps.clip(0).transpose(2, 0, 1)))
    distances = distances.clip(max=_FAR)  # The line itself and its rivals are no neighbours.
    is_other = distances < _FAR
    shifts = (boxes - others) / thickness[:, None, None]
    in_row = is_other & (abs(shifts[..., 1] + shifts[..., 3]) < 0.6)
    in_column = is_other & ((abs(shifts[..., ::2]) < 0.4).any(axis=2) | (abs(shifts[..., 0] + shifts[..., 2]) < 0.6))
    nearest = [np.where(among, distances, _FAR).min(axis=1, initial=_FAR) for among in (is_other, in_row, in_column)]
    counts = [among.sum(axis=1) for among in (in_row, in_column, distances < 3)]
    return np.log1p([*nearest, *counts]).T, distances
