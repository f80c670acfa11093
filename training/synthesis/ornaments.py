"""Ornaments that repeat along a line as glyphs do: borders, guilloches, dashed rules, bar codes and square seals.

Each is returned as ink. The shares and sizes are guesses at what certificates and forms hold, and only need to vary.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from random import Random

import cv2
import numpy as np

from training.synthesis.wear import Ink, noise

_MOTIF_PX = 48


def band(thickness: int, length: int, rng: Random) -> Ink:
    """Return a level band of any kind."""
    draw = rng.choices([_motifs, _guilloche, _dashes, bar_code], [0.58, 0.14, 0.12, 0.16])[0]
    return draw(thickness, length, rng)


def border(side: int, thickness: int, rng: Random) -> Ink:
    """Return a square frame."""
    ink, edge = np.zeros((side, side), np.uint8), rng.choice([_motifs] * 3 + [_guilloche])(thickness, side, rng)
    for turns in range(4):
        np.rot90(ink, turns)[:thickness] |= edge
    return ink


def bar_code(thickness: int, length: int, rng: Random) -> Ink:
    """Return bars, stacked bars or a matrix code."""
    module, rows = rng.uniform(1.2, 4), rng.choice([1, 1, rng.randint(3, 9), 0])
    modules = noise((rows or int(thickness / module) + 1, int(length / module) + 1), rng) > rng.uniform(-0.2, 0.4)
    return cv2.resize(modules * np.uint8(255), (length, thickness), interpolation=cv2.INTER_NEAREST)


def rosette(radius: int, rng: Random) -> Ink:
    """Return the round guilloche or emblem that lies behind a certificate's text."""
    ink, angles = np.zeros((2 * radius, 2 * radius), np.uint8), np.linspace(0, 2 * math.pi, 900)
    for _ in range(rng.randint(1, 4)):
        middle, depth, petals = rng.uniform(0.2, 0.8), rng.uniform(0.03, 0.2), rng.randint(5, 40)
        for phase in np.linspace(0, 2 * math.pi, rng.randint(1, 6), endpoint=False):
            reach = radius * (middle + depth * np.sin(petals * angles + phase))
            points = np.stack([reach * np.cos(angles), reach * np.sin(angles)], axis=1) + radius
            cv2.polylines(ink, [points.astype(np.int32)], True, 255, rng.choice([1, 1, 2, 5]), cv2.LINE_AA)
    return ink


def square_seal(side: int, rng: Random) -> Ink:
    """Return a seal whose letters are mazes of even strokes, as seal script is."""
    count = rng.randint(2, 4)
    letters = np.block([[_maze(rng, rng.randint(5, 7), 3, 4) for _ in range(count)] for _ in range(count)])
    ink = cv2.resize(np.pad(np.pad(letters, 3), rng.randint(3, 9), constant_values=255), (side, side))
    return 255 - ink if rng.random() < 0.15 else ink


def _motifs(thickness: int, length: int, rng: Random) -> Ink:
    motif = _maze(rng, rng.randint(3, 6), 1, rng.randint(2, 6)) if rng.random() < 0.35 else _rings_and_leaves(rng)
    if rng.random() < 0.3:
        motif = np.hstack([motif, rng.choice([motif[::-1], motif[:, ::-1], _rings_and_leaves(rng)])])
    width = max(3, round(thickness * motif.shape[1] / _MOTIF_PX * rng.choice([1, 1, rng.uniform(0.6, 1.7)])))
    motif = cv2.resize(motif, (width, thickness), interpolation=cv2.INTER_AREA)
    ink = np.zeros((thickness, length + width), np.uint8)
    for left in range(0, length, max(2, round(width * rng.choice([1, 1, 0.9, rng.uniform(0.5, 1.4)])))):
        ink[:, left : left + width] = np.maximum(ink[:, left : left + width], motif)
    if rng.random() < 0.3:
        ink[: rng.randint(1, 2)] = ink[-rng.randint(1, 2) :] = 255
    return (255 - ink if rng.random() < 0.12 else ink)[:, :length]


def _maze(rng: Random, steps: int, walks: int, stroke_px: int) -> Ink:
    """Return walks with square corners, as in a Greek key."""
    ink, places = np.zeros((_MOTIF_PX, _MOTIF_PX), np.uint8), np.linspace(3, _MOTIF_PX - 4, steps).astype(int).tolist()
    for _ in range(walks):
        points = [[rng.choice([places[0], *places]), rng.choice([places[-1], *places])]]
        for corner in range(rng.randint(5, 10)):
            points.append(list(points[-1]))
            points[-1][corner % 2] = rng.choice([places[0], places[-1], *places])
        cv2.polylines(ink, [np.array(points, np.int32)], False, 255, stroke_px)
    return ink


def _rings_and_leaves(rng: Random) -> Ink:
    ink, half, stroke_px = np.zeros((_MOTIF_PX, _MOTIF_PX), np.uint8), _MOTIF_PX // 2, rng.randint(1, 4)
    for number in range(rng.randint(1, 4)):
        centre = (half, half) if not number or rng.random() < 0.5 else (rng.randint(8, 40), rng.randint(8, 40))
        long = rng.randint(4, half - 1) if number else half - 2
        axes, turn = (long, rng.choice([long, rng.randint(3, long)])), rng.choice([0, 45, 90, rng.randrange(180)])
        # With few corners, the ellipse is a triangle, a diamond or a hexagon.
        outline = cv2.ellipse2Poly(centre, axes, turn, 0, rng.choice([360, 360, 250]), rng.choice([5, 5, 60, 90, 120]))
        if rng.random() < 0.25:
            cv2.fillPoly(ink, [np.array(outline)], 255, cv2.LINE_AA)
        else:
            cv2.polylines(ink, [np.array(outline)], False, 255, stroke_px, cv2.LINE_AA)
    mirrors: list[Callable[[Ink], Ink]] = [np.fliplr, np.flipud, np.transpose]
    for mirrored in rng.sample(mirrors, rng.randint(0, 3)):
        ink = np.maximum(ink, mirrored(ink))
    return ink


def _guilloche(thickness: int, length: int, rng: Random) -> Ink:
    ink, along = np.zeros((thickness, length), np.uint8), np.arange(length)
    pace, ripple = rng.uniform(2, 7) / thickness, rng.choice([0, rng.uniform(0, 0.5)])
    for phase in np.linspace(0, 2 * math.pi, rng.randint(1, 9), endpoint=False):
        wave = (1 - ripple) * np.sin(along * pace + phase) + ripple * np.sin(2 * along * pace)
        points = np.stack([along, (0.5 + 0.46 * wave) * thickness], axis=1)
        cv2.polylines(ink, [points.astype(np.int32)], False, 255, 1 + thickness // 40, cv2.LINE_AA)
    return ink


def _dashes(thickness: int, length: int, rng: Random) -> Ink:
    ink, dash, gap = np.zeros((thickness, length), np.uint8), rng.randint(2, thickness), rng.randint(2, 9)
    pattern = [1] * dash + [0] * gap + ([1, 1] + [0] * gap) * (rng.random() < 0.25)
    for row in rng.choice([[thickness // 2], [thickness // 2], [thickness // 3, 2 * thickness // 3]]):
        ink[row : row + rng.randint(1, 3)] = 255 * np.resize(pattern, length)
    return ink
