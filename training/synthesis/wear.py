"""What printing, copying and scanning do to ink. Images here are uint8 with ink high."""

from __future__ import annotations

from functools import cache
from random import Random
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from training.synthesis.atlas import EM_PX

Ink = NDArray[Any]


@cache
def _noise_stock() -> NDArray[np.float32]:
    return np.random.default_rng(0).standard_normal(12_000_000, dtype=np.float32)


def _noise(shape: tuple[int, ...], rng: Random) -> NDArray[np.float32]:
    size = shape[0] * shape[1]
    start = rng.randrange(len(_noise_stock()) - size)
    return _noise_stock()[start : start + size].reshape(shape)


def reshape_strokes(ink: Ink, rng: Random) -> Ink:
    """Bend, thicken or thin the strokes, so that one face stands for its relatives."""
    height, width = ink.shape
    if rng.random() < 0.7:
        grid = rng.choice([12, 18, 26])
        coarse, amount = (height // grid + 2, width // grid + 2), rng.uniform(0.02, 0.075) * grid
        shift_x, shift_y = (cv2.resize(_noise(coarse, rng) * amount, (width, height)) for _ in range(2))
        shift_x = shift_x + np.arange(width, dtype=np.float32)
        shift_y = shift_y + np.arange(height, dtype=np.float32)[:, None]
        ink = cv2.remap(ink, shift_x, shift_y, cv2.INTER_LINEAR)
    chance = rng.random()
    if chance < 0.3:
        kernel = np.ones(rng.choice([(1, 2), (2, 1), (2, 2), (2, 3) if chance < 0.15 else (3, 3)]), np.uint8)
        changed = cv2.dilate(ink, kernel) if chance < 0.2 else cv2.erode(ink, kernel[:2, :2])
        share = rng.uniform(0.4, 1.0 if chance < 0.2 else 0.6)
        ink = cv2.addWeighted(changed, share, ink, 1 - share, 0)
    return ink


def scan(ink: Ink, rng: Random, kind: str | None = None) -> Ink:
    """Return the ink at a scanner's resolution: `clean`, a binary `copy`, or a `low` grey JPEG."""
    kind = kind or rng.choices(["clean", "copy", "low"], [0.24, 0.48, 0.28])[0]
    em_px = rng.uniform(*{"clean": (24, 48), "copy": (21, 42), "low": (13.5, 27)}[kind])
    scale = em_px / EM_PX
    blur_px = rng.uniform(0.3, 1.0 if kind != "copy" else 0.95)
    sigma = float(np.hypot(0.28 / scale, blur_px / scale * (0.55 if kind == "low" else 0.85)))
    soft = cv2.GaussianBlur(ink, (0, 0), sigma)
    size = max(1, round(ink.shape[1] * scale)), max(1, round(ink.shape[0] * scale))
    grey: Ink = cv2.resize(soft, size).astype(np.float32)
    if kind == "copy":
        grain: Ink = _noise(grey.shape, rng)
        if rng.random() < 0.5:
            grain = cv2.GaussianBlur(grain, (3, 3), 0.7) * 2.2
        peak = _peak(grey)
        level = rng.uniform(0.26, 0.6) * peak
        grey += grain * min(rng.uniform(0.02, 0.12) * peak, level / 3.6)
        return (grey > level).astype(np.uint8) * 255
    paper, contrast = rng.uniform(15, 40), rng.uniform(0.5, 0.85)
    grey = grey * contrast + paper + _noise(grey.shape, rng) * rng.uniform(0, 7)
    result: Ink = grey.clip(0, 255).astype(np.uint8)
    if rng.random() < (0.75 if kind == "low" else 0.25):
        jpeg = cv2.imencode(".jpg", result, [cv2.IMWRITE_JPEG_QUALITY, rng.randint(35, 85)])[1]
        result = np.asarray(cv2.imdecode(jpeg, cv2.IMREAD_GRAYSCALE))
    floor = paper + rng.uniform(0, 10)
    gain = rng.uniform(0.85, 1.25) * 255 / max(_peak(result) - floor, 20)
    return ((result.astype(np.float32) - floor) * gain).clip(0, 255).astype(np.uint8)


def _peak(grey: Ink) -> float:
    values = grey.ravel()[::7]
    rank = int(len(values) * 0.99)
    return max(float(np.partition(values, rank)[rank]), 60.0)
