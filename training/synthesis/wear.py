"""What printing, copying and scanning do to ink. Ink is uint8 and high; a scan is dark on light."""

from __future__ import annotations

import math
from functools import cache
from random import Random
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from training.synthesis.atlas import EM_PX

Ink = NDArray[Any]

_EM_RANGES_PX = {"clean": (20, 48), "screen": (10.5, 20), "copy": (18, 42), "press": (15, 34), "photo": (13, 34)}
_KIND_SHARES = (0.13, 0.16, 0.29, 0.2, 0.22)


@cache
def _noise_stock() -> NDArray[np.float32]:
    return np.random.default_rng(0).standard_normal(24_000_000, dtype=np.float32)


def noise(shape: tuple[int, ...], rng: Random) -> NDArray[np.float32]:
    """Return standard normal values; a slice of a stock is far quicker than new ones."""
    size = math.prod(shape)
    start = rng.randrange(len(_noise_stock()) - size)
    return _noise_stock()[start : start + size].reshape(shape)


def clouds(shape: tuple[int, ...], grain_px: float, rng: Random) -> Ink:
    """Return noise that varies smoothly over the given distance."""
    coarse = noise((int(shape[0] / grain_px) + 2, int(shape[1] / grain_px) + 2), rng)
    return cv2.resize(coarse, (shape[1], shape[0]))


def jpeg(picture: Ink, quality: int) -> Ink:
    return np.asarray(cv2.imdecode(cv2.imencode(".jpg", picture, [cv2.IMWRITE_JPEG_QUALITY, quality])[1], -1))


def reshape_strokes(ink: Ink, rng: Random) -> Ink:
    """Bend, thicken or thin the strokes, so that one face stands for its relatives."""
    height, width = ink.shape
    if rng.random() < 0.6:
        grid = rng.choice([12, 18, 26])
        amount = rng.uniform(0.02, 0.08) * grid
        shift_x = clouds(ink.shape, grid, rng) * amount + np.arange(width, dtype=np.float32)
        shift_y = clouds(ink.shape, grid, rng) * amount + np.arange(height, dtype=np.float32)[:, None]
        ink = cv2.remap(ink, shift_x, shift_y, cv2.INTER_LINEAR)
    chance = rng.random()
    if chance < 0.32:
        kernel = np.ones(rng.choice([(1, 2), (2, 1), (2, 2), (2, 3), (3, 2), (3, 3)]), np.uint8)
        changed = cv2.dilate(ink, kernel) if chance < 0.22 else cv2.erode(ink, kernel[:2, :2])
        share = rng.uniform(0.4, 1.0 if chance < 0.22 else 0.7)
        ink = cv2.addWeighted(changed, share, ink, 1 - share, 0)
    elif chance < 0.35:  # Display type: strokes so heavy that only slits are left between them.
        heavy, kernel = cv2.dilate(ink, np.ones((5, 5), np.uint8)), np.ones((3, 3), np.uint8)
        distance = cv2.distanceTransform((ink < 128).astype(np.uint8), cv2.DIST_L2, 3)
        is_slit = cv2.morphologyEx(distance, cv2.MORPH_TOPHAT, kernel) > 0.5
        ink = np.where(is_slit, ink, heavy)
    return ink


def scan(ink: Ink, rng: Random, kind: str | None = None) -> Ink:
    """Return the ink as a device records it, at that device's resolution."""
    kind = kind or rng.choices(list(_EM_RANGES_PX), _KIND_SHARES)[0]
    em_px = math.exp(rng.uniform(*map(math.log, _EM_RANGES_PX[kind])))
    if kind == "press":
        ink = letterpress(ink, rng)
    # In the scan's pixels. Small type stays legible only under little blur.
    blur_px = rng.uniform(0.25, 0.5 if kind == "screen" else 0.35 + em_px * (0.03 if kind == "photo" else 0.019))
    scale = em_px / EM_PX
    smear = rng.uniform(0.7, 1.35) if kind == "photo" else 1
    soft = cv2.GaussianBlur(ink, (0, 0), blur_px / scale * smear, sigmaY=blur_px / scale / smear)
    rows_scale = scale * (0.6 if kind == "copy" and em_px > 26 and rng.random() < 0.12 else 1)  # A fax.
    size = max(1, round(ink.shape[1] * scale)), max(1, round(ink.shape[0] * rows_scale))
    grey: Ink = cv2.resize(soft, size).astype(np.float32)
    if kind == "copy" or (kind == "press" and em_px > 22 and rng.random() < 0.4):
        grey = _binarised(grey, rng)
        if rng.random() < 0.7:
            return 255 - grey.astype(np.uint8)
        grey = cv2.GaussianBlur(grey, (0, 0), rng.uniform(0.5, 0.9))
    elif rng.random() < 0.4:
        grey = cv2.pow(grey / 255, rng.uniform(0.65, 1.5)) * 255
    return _on_paper(grey, rng, kind)


def letterpress(ink: Ink, rng: Random) -> Ink:
    """Metal type prints unevenly: hairlines vanish where it is starved, and counters fill where it is flooded."""
    soft = cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.9, 1.7)).astype(np.float32)
    pressure = clouds(ink.shape, rng.uniform(14, 60), rng) * rng.uniform(0.05, 0.24)
    pressure += clouds(ink.shape, rng.uniform(2.5, 6), rng) * rng.uniform(0.08, 0.3)
    level = rng.uniform(0.3, 0.56) * _peak(soft)
    return ((soft * (1 + pressure) - level) * rng.uniform(2, 6) + 128).clip(0, 255).astype(np.uint8) * (soft > 20)


def _binarised(grey: Ink, rng: Random) -> Ink:
    grain: Ink = noise(grey.shape, rng)
    if rng.random() < 0.5:
        grain = cv2.GaussianBlur(grain, (3, 3), 0.7) * 2.2
    peak = _peak(grey)
    level = rng.uniform(0.25, 0.62) * peak
    return (grey + grain * min(rng.uniform(0.01, 0.13) * peak, level / 3.4) > level) * np.float32(255)


def _on_paper(grey: Ink, rng: Random, kind: str) -> Ink:
    contrast = rng.uniform(0.22 if kind == "photo" else 0.45, 1.0)
    paper = rng.uniform(255 * contrast * 0.85, 270) if kind == "photo" else rng.uniform(225, 270)
    picture: Ink = paper - grey * contrast
    if kind != "screen":
        picture += noise(grey.shape, rng) * (rng.uniform(0, 11) * contrast)
        if rng.random() < 0.3:
            picture += clouds(grey.shape, rng.uniform(3, 30), rng) * (rng.uniform(3, 14) * contrast)
    if rng.random() < 0.3:  # Cameras and scanners sharpen, which leaves halos.
        amount = rng.uniform(0.4, 1.6)
        picture = cv2.addWeighted(
            picture, 1 + amount, cv2.GaussianBlur(picture, (0, 0), rng.uniform(0.8, 1.8)), -amount, 0
        )
    result = picture.clip(0, 255).astype(np.uint8)
    return jpeg(result, rng.randint(30 if contrast > 0.5 else 55, 90)) if rng.random() < 0.6 else result


def _peak(grey: Ink) -> float:
    values = grey.ravel()[::7]
    values = values[values > 20]
    return max(float(np.percentile(values, 93)), 60.0) if len(values) else 60.0
