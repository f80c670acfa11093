"""The eight values of the Orientation tag of EXIF and TIFF."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from PIL import ExifTags, Image

from spotter.arrays import Pixels


class Orientation(NamedTuple):
    """What makes the stored pixels upright, in this order."""

    swaps_axes: bool = False
    mirrors: bool = False
    """Left for right."""
    flips: bool = False
    """Top for bottom."""

    def apply(self, pixels: Pixels) -> Pixels:
        turned = pixels.swapaxes(0, 1) if self.swaps_axes else pixels
        return np.ascontiguousarray(turned[:: -1 if self.flips else 1, :: -1 if self.mirrors else 1])


UPRIGHT = Orientation()
_BY_TAG = {
    2: Orientation(mirrors=True),
    3: Orientation(mirrors=True, flips=True),
    4: Orientation(flips=True),
    5: Orientation(swaps_axes=True),
    6: Orientation(swaps_axes=True, mirrors=True),
    7: Orientation(swaps_axes=True, mirrors=True, flips=True),
    8: Orientation(swaps_axes=True, flips=True),
}


def orientation_of(image: Image.Image) -> Orientation:
    return _BY_TAG.get(image.getexif().get(ExifTags.Base.Orientation, 1), UPRIGHT)
