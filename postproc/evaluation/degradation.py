"""Wears a clean page down, to the resolutions and noise levels of Zhu, Hong and Hull's experiment."""

from __future__ import annotations

from typing import NamedTuple

import cv2
import numpy as np

from spotter.arrays import Mask
from spotter.images.pages import PageImage

LOSS = 0.2
"""The chance that one pass of noise turns an ink pixel white. The paper's characters are "severely broken" after
three. Taken literally, its rule would flip a third of all pixels in each pass, and leave nothing to read."""
_SPECKS = 0.0002
"""The chance that it turns a pixel of the paper black."""


class Condition(NamedTuple):
    ppi: int | None = None
    """None leaves the page as it is."""
    noise: int = 0
    """The number of passes."""

    @property
    def label(self) -> str:
        return "as given" if self.ppi is None else f"{self.ppi} ppi" + f", noise {self.noise}" * bool(self.noise)


CONDITIONS = (*(Condition(ppi, noise) for ppi in (300, 200) for noise in range(4)), Condition(100))


def worn(page: PageImage, condition: Condition, loss: float = LOSS) -> PageImage:
    """Return the page as a binary scan. One that states no resolution is taken for 300 ppi."""
    if condition.ppi is None:
        return page
    scale = condition.ppi / (page.dpi or 300)
    size = max(1, round(page.grey.shape[1] * scale)), max(1, round(page.grey.shape[0] * scale))
    grey = cv2.resize(page.grey, size, interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC)
    ink: Mask = grey <= cv2.threshold(grey, 0, 255, cv2.THRESH_OTSU)[0]
    rng = np.random.default_rng(condition.noise)
    for _ in range(condition.noise):
        ink = ink ^ (rng.random(ink.shape, np.float32) < np.where(ink, np.float32(loss), np.float32(_SPECKS)))
    return PageImage(np.where(ink, 0, 255).astype(np.uint8), condition.ppi, original=page.geometry)
