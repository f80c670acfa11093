"""What tables are looked for in: a page's words, rules and shades, as one direction of writing sees them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import median

import cv2
import numpy as np

from spotter.arrays import Pixels, Points
from spotter.layout.deskewing import Deskewing
from spotter.layout.pieces import Piece, View, Views, turned
from spotter.layout.tables.ruling import Rules, find_rules
from spotter.layout.tables.words import Glyph, Word, words_of

_LARGEST_SIZE_PX = 20
"""Larger type is reduced to this, for speed."""
_LEAST_GLYPHS = 20
"""Fewer in another direction are a heading or some labels, and no table."""
_MAP_STEP_PX = 16
_LEAST_SHIFT_PX = 0.7
"""A page that deskewing moves by less is used as it is."""


@dataclass(frozen=True)
class DeskewedPicture:
    """The page's grey picture under its deskewing. Nothing is worked out until it is asked for."""

    grey: Pixels
    scale: float
    """The picture's pixels to one of the page's."""
    deskewing: Deskewing
    pieces: list[Piece]
    """In the level view."""

    @cached_property
    def size(self) -> float:
        return median(piece.size for piece in self.pieces)

    @cached_property
    def rules(self) -> Rules:
        grey, origin, scale = self._deskewed
        text = np.zeros_like(grey)
        boxes = (np.array([piece[:4] for piece in self.pieces]) - origin.repeat(2)) * scale
        for start, end, low, high in np.rint(np.add(boxes, (-0.6, 0.6, -0.3, 0.3))).astype(int).clip(0).tolist():
            text[low:high, start:end] = 1
        along, across = find_rules(grey, text, self.size * scale)
        return Rules(along / scale + origin[[0, 0, 1]], across / scale + origin[[1, 1, 0]])

    def patch(self, corners: Points) -> Pixels:
        """Return the picture between two corners in the level view."""
        grey, origin, scale = self._deskewed
        (left, top), (right, bottom) = np.sort((corners - origin) * scale, axis=0).astype(int).clip(0).tolist()
        return grey[top:bottom, left:right]

    @cached_property
    def _deskewed(self) -> tuple[Pixels, Points, float]:
        """Return the picture, the place of its corner on the deskewed page, and its scale."""
        grey, scale = self.grey, self.scale
        if (zoom := _LARGEST_SIZE_PX / (self.size * scale)) < 0.75 and min(grey.shape) * zoom > 1:
            grey, scale = cv2.resize(grey, None, fx=zoom, fy=zoom, interpolation=cv2.INTER_AREA), scale * zoom
        height, width = grey.shape
        corners = np.array([(0, 0), (width, 0), (0, height), (width, height)]) / scale
        moved = self.deskewing(corners)
        if np.ptp(moved - corners, axis=0).max() * scale < 2 * _LEAST_SHIFT_PX:
            return grey, (moved - corners).mean(axis=0), scale
        origin = moved.min(axis=0)
        columns, rows = np.ceil(np.ptp(moved, axis=0).clip(0, 2 * corners.max()) * scale / _MAP_STEP_PX).astype(int)
        coarse = (np.indices((columns, rows)).T.reshape(-1, 2) + 0.5) * _MAP_STEP_PX / scale + origin
        sources = (self.deskewing.undone(coarse) * scale - 0.5).reshape(rows, columns, 2).astype(np.float32)
        fine = cv2.resize(sources, None, fx=_MAP_STEP_PX, fy=_MAP_STEP_PX, interpolation=cv2.INTER_LINEAR)
        return cv2.remap(grey, fine, None, cv2.INTER_LINEAR, None, cv2.BORDER_REPLICATE), origin, scale  # type: ignore[call-overload]


@dataclass(frozen=True)
class Sheet:
    view: View
    picture: DeskewedPicture
    glyphs: Mapping[int, Sequence[Glyph]]
    """Of each piece that was read. Their ends are shares of its length."""

    @cached_property
    def rules(self) -> Rules:
        return self.picture.rules.turned(self.view.turns)

    def words(self, number: int, at_rules: bool = False) -> list[Word]:
        """Return the words of a piece. If it runs another way, each glyph is one."""
        piece, glyphs = self.view.pieces[number], self.glyphs[number]
        if piece.crosses:
            return [
                word._replace(text=glyph.text) for word, glyph in zip(self.glyph_boxes(number), glyphs, strict=True)
            ]
        start, length = piece.start, piece.length
        placed = [Glyph(start + first * length, start + last * length, text) for first, last, text in glyphs]
        rules = (
            self.rules.within(start, piece.end, piece.middle, piece.middle).across[:, 2].tolist() if at_rules else ()
        )
        return list(words_of(piece, placed, rules))

    def glyph_boxes(self, number: int) -> list[Word]:
        piece, glyphs = self.view.pieces[number], self.glyphs[number]
        turns = (piece.turns - self.view.turns) % 4 if piece.crosses else 0
        shares = [(first, last) if turns < 2 else (1 - last, 1 - first) for first, last, _ in glyphs]
        if turns % 2 == 0:
            ends = ((piece.start + first * piece.length, piece.start + last * piece.length) for first, last in shares)
            return [Word(start, end, piece.low, piece.high, "", number) for start, end in ends]
        depth, half = piece.high - piece.low, piece.size / 2
        middles = (piece.low + depth * (first + last) / 2 for first, last in shares)
        return [Word(piece.start, piece.end, middle - half, middle + half, "", number) for middle in middles]

    def level_points(self, points: Points) -> Points:
        """Return points of this view in the level one."""
        return turned(points, -self.view.turns)

    def patch(self, start: float, end: float, low: float, high: float) -> Pixels:
        return np.rot90(self.picture.patch(self.level_points(np.array([(start, low), (end, high)]))), self.view.turns)

    def shade(self, start: float, end: float, low: float, high: float) -> float:
        """Return the usual grey of a rectangle."""
        patch = self.patch(start, end, low, high)[:, ::2]
        return float(np.median(patch)) if patch.size else 255.0


def sheets(views: Views, picture: DeskewedPicture, glyphs: Mapping[int, Sequence[Glyph]]) -> list[Sheet]:
    """Return a sheet for each direction in which some lines are written, the main one first."""
    counts = dict.fromkeys(views.by_turns, 0)
    for number, own in glyphs.items():
        piece = views.level.pieces[number]
        counts[piece.turns] += 0 if piece.is_single else len(own)
    main, *others = sorted(counts, key=lambda turns: -counts[turns])
    written = [main, *(turns for turns in others if counts[turns] >= _LEAST_GLYPHS)]
    return [Sheet(views.by_turns[turns], picture, glyphs) for turns in written]
