"""What is printed on pages and is no text: pictures, charts, ornaments, bar codes and seals."""

from __future__ import annotations

import math
from functools import cache
from random import Random

import cv2
import numpy as np

from training.corpus import FOLDERS
from training.labelled.store import published_pages
from training.synthesis.wear import Ink, clouds, noise

Colour = tuple[int, int, int]
_PATCH_PX = 220


def any_colour(rng: Random, low: int = 0, high: int = 255) -> Colour:
    return rng.randint(low, high), rng.randint(low, high), rng.randint(low, high)


@cache
def _photographs() -> list[Ink]:
    """Return busy patches of the training pages in which neither the PDF nor the teacher has text."""
    patches = []
    for page in (page for lang in FOLDERS for page in published_pages(lang)):
        if page.file("ground.jpg").stat().st_size < 120_000:  # Too plain to hold a picture.
            continue
        ground = np.asarray(cv2.imread(str(page.file("ground.jpg"))))[..., ::-1]
        taken = np.zeros(ground.shape[:2], np.uint8)
        for left, top, right, bottom in np.array(page.unlabelled, int).reshape(-1, 4).clip(0).tolist():
            taken[top:bottom, left:right] = 1
        for top in range(0, ground.shape[0] - _PATCH_PX, _PATCH_PX // 2):
            for left in range(0, ground.shape[1] - _PATCH_PX, _PATCH_PX // 2):
                window = np.s_[top : top + _PATCH_PX, left : left + _PATCH_PX]
                if (
                    not taken[window].any()
                    and np.count_nonzero(np.bincount(ground[window][::8, ::8, 1].ravel()) > 3) > 45
                ):
                    patches.append(ground[window].copy())
    return patches


def picture(height: int, width: int, rng: Random) -> Ink:
    """Return a photograph, or a texture such as a desk's."""
    if rng.random() < 0.4:
        return _heap(height, width, rng)
    if rng.random() < 0.5:
        patch = rng.choice(_photographs())
        patch = cv2.resize(patch, None, fx=(zoom := rng.uniform(0.6, 2.5)), fy=zoom)
        return cv2.copyMakeBorder(patch, 0, height, 0, width, cv2.BORDER_REFLECT)[:height, :width].copy()
    shade = (
        clouds((height, width), rng.uniform(20, 120), rng)
        + clouds((height, width), rng.uniform(1.5, 9), rng) * rng.random()
    )
    if rng.random() < 0.5:  # Wood grain, weave or tiles.
        rows, columns = np.ogrid[:height, :width]
        waves = np.sin(rows.astype(np.float32) / rng.uniform(1, 9) + shade * rng.uniform(0, 2))
        shade = waves * (np.sin(columns.astype(np.float32) / rng.uniform(1, 9)) if rng.random() < 0.5 else 1) * 2
    ramp = np.linspace(any_colour(rng, 0, 130), any_colour(rng, 40, 255), 256).astype(np.uint8)
    return np.asarray(ramp[(shade * 55 + 128).clip(0, 255).astype(np.uint8)])


def _heap(height: int, width: int, rng: Random) -> Ink:
    """Pile up shapes of all sizes, some in rows: the statistics of foliage, façades, wicker and keyboards."""
    palette = [any_colour(rng, *rng.choice([(0, 255), (0, 60), (150, 255)])) for _ in range(rng.randint(2, 6))]
    if rng.random() < 0.5:
        palette = [(grey, grey, grey) for grey, _, _ in palette]
    area = cv2.merge([np.full((height, width), channel, np.uint8) for channel in palette[0]])
    slant = rng.choice([0, 0, 90, rng.uniform(0, 180)])
    for size in sorted((3 / rng.uniform(0.04, 1) for _ in range(rng.randint(20, 70))), reverse=True):
        angle, flatness = (
            slant + rng.gauss(0, rng.choice([2, 40])),
            rng.choice([1, rng.uniform(0.1, 1), rng.uniform(1, 3)]),
        )
        step = np.array([math.cos(math.radians(angle)), math.sin(math.radians(angle))]) * size * rng.uniform(1.2, 2.5)
        copies = np.mgrid[: rng.choice([1, 1, 4, 14]), : rng.choice([1, 1, 5])].reshape(2, -1).T
        corners = cv2.boxPoints(((rng.randrange(width), rng.randrange(height)), (size, size * flatness), angle))
        shapes = corners + (copies @ np.array([step, step[::-1] * (-flatness, flatness)]))[:, None]
        shapes = shapes + noise(shapes.shape, rng) * size * rng.choice([0.02, 0.1, 0.4])
        cv2.fillPoly(area, list(shapes.astype(np.int32)), rng.choice(palette), cv2.LINE_AA)
    shading = 1 + clouds((height, width), rng.uniform(2, 14), rng) * rng.uniform(0, 0.4)
    return cv2.multiply(area, cv2.merge([shading] * 3), dtype=cv2.CV_8U)


def grime(shape: tuple[int, ...], rng: Random) -> Ink:
    """Return the ink of the drifts of specks that a copier makes of shadows, folds and thin paper."""
    stretched = (shape[0], shape[1] // 8) if rng.random() < 0.4 else shape
    drifts = cv2.resize(clouds(stretched, rng.uniform(12, 70), rng), (shape[1], shape[0]))
    specks = clouds(shape, rng.uniform(1, 2.5), rng) + drifts * rng.uniform(0.3, 1) - rng.uniform(0.9, 2.6)
    return (specks * rng.uniform(100, 500)).clip(0, rng.randint(90, 255)).astype(np.uint8)


def draw_figure(area: Ink, colour: Colour, em_px: int, rng: Random) -> None:
    """Fill a part of a page with something that is no text."""
    height, width = area.shape[:2]
    kind = rng.randrange(7)
    if kind < 2:
        area[:] = picture(height, width, rng)
    elif kind == 2:  # A bar chart.
        step, fill = rng.randint(em_px // 2, 3 * em_px), rng.choice([colour, any_colour(rng)])
        bars = area.transpose(1, 0, 2) if rng.random() < 0.4 else area
        for left in range(0, bars.shape[1], step):
            bars[rng.randrange(len(bars)) :, left : left + int(step * 0.6)] = fill
    elif kind == 3:  # A line chart with marks.
        for _ in range(rng.randint(1, 4)):
            lefts = np.arange(0, width, rng.randint(3, 3 * em_px))
            tops = rng.randrange(height) + np.cumsum(noise(lefts.shape, rng)) * rng.uniform(1, 9)
            points, pen = np.stack([lefts, tops], 1).astype(np.int32), rng.choice([colour, any_colour(rng)])
            cv2.polylines(area, [points], False, pen, rng.randint(1, 3), cv2.LINE_AA)
            for point in points[:: 1 + len(points) // 25].tolist() if rng.random() < 0.5 else ():
                cv2.circle(area, point, em_px // 5, pen, -1, cv2.LINE_AA)
    elif kind == 4:  # A bar code or a matrix code.
        side, module = min(height, width, rng.randint(3, 8) * em_px), rng.randint(2, 5)
        squares = noise((rng.choice([1, side // module + 1]), side // module + 1), rng) > 0
        area[:side, :side][cv2.resize(squares.astype(np.uint8), (side, side), interpolation=cv2.INTER_NEAREST) > 0] = (
            colour
        )
    elif kind == 5:  # A woodcut or a map: contours and hatching.
        relief = clouds((height, width), rng.uniform(10, 70), rng)
        lines = np.sin(cv2.blur(relief, (7, 7)) * rng.uniform(3, 12)) > rng.uniform(0.3, 0.9)
        area[lines & (clouds((height, width), 90, rng) > -0.5)] = colour
    else:  # A border of small ornaments, or a wavy rule.
        along = np.arange(width)
        wave = em_px + np.sin(along / rng.uniform(0.8, 4)) * rng.uniform(1, em_px / 4)
        cv2.polylines(
            area, [np.stack([along, wave], 1).astype(np.int32)], False, colour, rng.randint(1, 2), cv2.LINE_AA
        )
        for _ in range(rng.randint(0, 12)):
            centre, axes = (rng.randrange(width), rng.randrange(height)), [rng.randint(em_px, 5 * em_px) for _ in "xy"]
            cv2.ellipse(
                area, centre, axes, rng.randrange(180), 0, rng.randint(90, 360), colour, rng.choice([-1, 1, 2, 3])
            )


def seal(glyphs: list[Ink], radius: int, rng: Random) -> Ink:
    """Return the ink of a round seal with the glyphs around its rim, and often some in a level row."""
    ink, centre = np.zeros((2 * radius + 8, 2 * radius + 8), np.uint8), radius + 4
    cv2.circle(ink, (centre, centre), radius, 255, rng.randint(2, 5), cv2.LINE_AA)
    tips = [(math.sin(turn * 0.8 * math.pi), -math.cos(turn * 0.8 * math.pi)) for turn in range(5)]
    cv2.fillPoly(ink, [(np.array(tips) * radius * 0.3 + centre).astype(np.int32)], 255)
    for place, glyph in enumerate(glyphs):
        size = radius * 0.3 / max(glyph.shape)
        upright = np.array([[size, 0, centre - radius * 0.15], [0, size, centre - radius * 0.9], [0, 0, 1]])
        turn = cv2.getRotationMatrix2D((centre, centre), 120 - 240 * place / len(glyphs), 1)
        ink = np.maximum(ink, cv2.warpAffine(glyph, turn @ upright, ink.shape))
    count, em, top = rng.choice([0, 2, 3, 4]), radius * rng.uniform(0.22, 0.45), radius * rng.uniform(0.7, 1.35)
    for place, glyph in enumerate(rng.choices(glyphs, k=count)):
        size = em / max(glyph.shape)
        level = np.array([[size, 0, centre + (place - count / 2) * em], [0, size, top]])
        ink = np.maximum(ink, cv2.warpAffine(glyph, level, ink.shape))
    return ink
