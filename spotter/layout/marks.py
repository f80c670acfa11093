"""Separates text from the other marks on a page: rules, frames, pictures and specks."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from spotter.layout.components import components
from spotter.layout.ink import InkPage, Pixels

_RULE_EM = 3.0
_BORDER_EM = 7.0
_PICTURE_EM = 7.0
_SPECK_EM = 0.13


@dataclass(frozen=True)
class Marks:
    ink: Pixels
    """The ink with rules and frames rubbed out."""
    text: Pixels
    """A mask of what may be text, without specks."""
    rules: Pixels
    boxes: Pixels
    """Left, top, width and height of each piece of the text mask."""


def separate(page: InkPage) -> Marks:
    em = page.em_px
    labels, stats = components(page.mask)
    rules = np.zeros_like(page.mask)
    for label in np.flatnonzero(stats[1:, 2:4].max(axis=1) > 1.6 * em) + 1:
        left, top, width, height, _ = stats[label]
        window = np.s_[top : top + height, left : left + width]
        rules[window] |= _rules_of((labels[window] == label).astype(np.uint8), em)
    ink = page.ink
    if rules.any():
        rubbed = cv2.dilate(rules, np.ones((3, 3), np.uint8))
        ink = ink * (1 - rubbed)
        labels, stats = components(page.mask & (1 - rubbed))
    short, long = np.sort(stats[:, 2:4], axis=1).T
    solid = stats[:, 4] / (short * long).clip(1)
    drawing = (long > _RULE_EM * em) & ((solid < 0.1) | (short < 0.3 * em))
    keep = (long >= _SPECK_EM * em) & ~drawing & ~((short > _PICTURE_EM * em) & ((solid > 0.5) | (solid < 0.2)))
    keep[0] = False
    text, inked = np.zeros(labels.size, np.uint8), np.flatnonzero(page.mask.view(bool))
    text[inked] = keep[labels.ravel()[inked]]
    return Marks(ink, text.reshape(labels.shape), rules, stats[keep, :4])


def _rules_of(piece: Pixels, em: float) -> Pixels:
    """Return the part of a large connected piece that is ruling."""
    short, long = sorted(piece.shape)
    edge = max(2, round(0.13 * em))
    if short > 0.9 * em and long > 1.5 * short and piece[edge:-edge, edge:-edge].sum() < 0.03 * piece.sum():
        return piece  # A frame around a word.
    is_display_glyph = long < min(1.5 * short, 12 * em) and piece.mean() > 0.16
    if long < _RULE_EM * em or (is_display_glyph or (0.3 * em < short and long < 5 * em and piece.mean() > 0.3)):
        return np.zeros_like(piece)
    found = _thin_runs(piece, _RULE_EM * em, em)
    if found.any():
        # Where there is a long rule, shorter ones join it: the sides of a table's cells.
        found |= _thin_runs(piece, 1.4 * em, em)
    if long > _BORDER_EM * em and np.count_nonzero(piece) - np.count_nonzero(found) > 2 * em**2:
        found |= _bars(piece, em)
    return found


def _bars(piece: Pixels, em: float) -> Pixels:
    """Return solid stretches that are too thick for rules: a book's spine, or the rim of a scan."""
    found = np.zeros_like(piece)
    for shape in ((int(0.4 * em) | 1, int(_BORDER_EM * em) | 1), (int(_BORDER_EM * em) | 1, int(0.4 * em) | 1)):
        found |= cv2.morphologyEx(piece, cv2.MORPH_OPEN, np.ones(shape, np.uint8), borderValue=0)
    return np.asarray(piece & cv2.dilate(found, np.ones((int(0.6 * em) | 1,) * 2, np.uint8)))


def _thin_runs(piece: Pixels, length_px: float, em: float) -> Pixels:
    found = np.zeros_like(piece)
    for along in ((1, int(length_px) | 1), (int(length_px) | 1, 1)):
        slack, thick = ((size, 1) if along[0] == 1 else (1, size) for size in (3, int(0.45 * em) | 1))
        widened = cv2.dilate(piece, np.ones(slack, np.uint8))
        runs = cv2.morphologyEx(widened, cv2.MORPH_OPEN, np.ones(along, np.uint8), borderValue=0)
        blobs = cv2.morphologyEx(runs, cv2.MORPH_OPEN, np.ones(thick, np.uint8), borderValue=0)
        # Touching bold glyphs make long runs as well, but have ink beside them nearly all the way.
        beside = cv2.dilate(piece & (1 - runs), np.ones(thick, np.uint8))
        crowded = cv2.blur(beside * np.uint8(255), along[::-1]) > 205
        found |= piece & runs & (1 - blobs) & ~crowded
    return found
