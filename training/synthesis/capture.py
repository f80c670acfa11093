"""What scanners, copiers and cameras do to a whole page."""

from __future__ import annotations

import math
from dataclasses import dataclass
from random import Random

import cv2
import numpy as np

from training.synthesis.figures import grime
from training.synthesis.wear import Ink, clouds, jpeg, noise


@dataclass(frozen=True)
class View:
    """Where a camera or scanner stands over a page."""

    degrees: float
    tilt: tuple[float, float]
    """The change of scale per pixel, across and down."""
    curl: tuple[float, float, float]
    """The height, length and phase of a wave along the page."""
    stretch: float

    @classmethod
    def draw(cls, rng: Random, photographed: bool, side_px: int) -> View:
        if not photographed:
            return cls(rng.gauss(0, rng.choice([0, 0.5, 3])), (0, 0), (0, 1, 0), math.exp(rng.gauss(0, 0.06)))
        tilt = rng.gauss(0, 0.1) / side_px, rng.gauss(0, 0.1) / side_px
        length = rng.uniform(0.25, 0.9) * side_px
        curl = rng.choice([0, rng.uniform(0, 0.17)]) * length, length, rng.uniform(0, 2 * math.pi)
        return cls(rng.gauss(0, rng.choice([3, 6, 14])), tilt, curl, math.exp(rng.gauss(0, 0.1)))

    def source(self, xs: Ink, ys: Ink) -> tuple[Ink, Ink]:
        """Map places in the picture to places on the page, both measured from the centre."""
        depth = 1 + self.tilt[0] * xs + self.tilt[1] * ys
        cosine, sine = math.cos(math.radians(self.degrees)), math.sin(math.radians(self.degrees))
        xs, ys = (cosine * xs - sine * ys) / depth, (sine * xs + cosine * ys) / depth
        height, length, phase = self.curl
        return xs * self.stretch, ys + height * np.sin(xs / length + phase)


def lit(rgb: Ink, rng: Random) -> Ink:
    """Add a lamp's colour, uneven light and a shadow."""
    shape, side = rgb.shape[:2], max(rgb.shape)
    light = rng.uniform(0.5, 0.95) * (1 + clouds(shape, side / rng.uniform(1, 3), rng) * rng.uniform(0, 0.13))
    if rng.random() < 0.35:
        edge = (clouds(shape, side / 1.5, rng) * rng.uniform(3, 30)).clip(0, 1)
        light *= 1 - edge * rng.uniform(0.15, 0.55)
    lamp = [rng.uniform(0.9, 1.05), rng.uniform(0.87, 1.0), rng.uniform(0.68, 1.05)]
    return cv2.multiply(rgb, cv2.merge([light * channel for channel in lamp]), dtype=cv2.CV_8U)


def copied(rgb: Ink, em_px: float, rng: Random) -> Ink:
    """Return a harsh black and white copy, with specks."""
    grey: Ink = cv2.GaussianBlur(cv2.cvtColor(rgb, cv2.COLOR_RGB2GRAY), (0, 0), rng.uniform(0.3, 0.3 + em_px / 30))
    grey = grey + noise(grey.shape, rng) * rng.uniform(2, 16) + clouds(grey.shape, 25, rng) * rng.uniform(0, 10)
    level = rng.uniform(205, 215) - min(em_px, 25) * rng.uniform(0.5, 2.6)
    result = ((grey - level) * rng.choice([2, 4, 30]) + 128).clip(0, 255).astype(np.uint8)
    if rng.random() < 0.55:
        dirt = grime(grey.shape, rng)
        result = cv2.subtract(result, dirt.T.copy() if len(dirt) == dirt.shape[1] and rng.random() < 0.5 else dirt)
    return cv2.cvtColor(result, cv2.COLOR_GRAY2RGB)


def recorded(rgb: Ink, em_px: float, rng: Random) -> Ink:
    """Add what any sensor and file format adds."""
    if rng.random() < 0.15:
        back = cv2.blur(255 - rgb[:, ::-1], (3, 3))
        rgb = cv2.subtract(rgb, cv2.convertScaleAbs(np.roll(back, rng.randint(0, 9), 0), alpha=rng.uniform(0.05, 0.2)))
    if rng.random() < 0.45:
        rgb = cv2.GaussianBlur(rgb, (0, 0), rng.uniform(0.3, 0.3 + min(em_px, 25) / 18))
    if rng.random() < 0.3:
        contrast = rng.uniform(0.3, 0.9)
        rgb = cv2.convertScaleAbs(rgb, alpha=contrast, beta=rng.uniform(0.4, 1) * 255 * (1 - contrast))
    if rng.random() < 0.4:
        rgb = cv2.add(rgb, cv2.merge([noise(rgb.shape[:2], rng) * rng.uniform(1, 8)] * 3), dtype=cv2.CV_8U)
    return jpeg(rgb, rng.randint(30, 90)) if rng.random() < 0.35 else rgb
