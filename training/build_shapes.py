"""Builds the shape vector of each character: its mean glyph-model vector over several faces."""

from __future__ import annotations

import cv2
import numpy as np

from dictionaries.language.shapes import SCALE
from spotter.glyphs.alphabet import embed
from spotter.layout.strips import STRIP_PX
from training.charsets import classes
from training.paths import LANGUAGE_DATA
from training.synthesis.atlas import EM_PX, atlas
from training.synthesis.faces import CJK_FACES

_DIMENSIONS = 96
_CANVAS_PX = 56
_BLUR_PX = 1.3
"""As on a poor scan, where look-alikes are confused. Chosen by eye."""


def main() -> None:
    cv2.setNumThreads(1)
    chars = [text for text in classes() if len(text) == 1]
    total = np.zeros((len(chars), embed(np.zeros((1, STRIP_PX, STRIP_PX), np.uint8)).shape[1]))
    for face in (face for face in CJK_FACES if face.file.endswith("CJK-Regular.ttc")):
        present = [index for index, char in enumerate(chars) if char in atlas(face)]
        crops = np.zeros((len(present), STRIP_PX, STRIP_PX), np.uint8)
        for crop, index in zip(crops, present, strict=True):
            glyph = atlas(face)[chars[index]]
            shift = np.array(
                [[1, 0, (_CANVAS_PX - glyph.ink.shape[1]) // 2], [0, 1, (_CANVAS_PX - EM_PX) // 2 + glyph.top]]
            )
            canvas = cv2.warpAffine(glyph.ink, shift.astype(np.float32), (_CANVAS_PX, _CANVAS_PX))
            crop[:] = cv2.resize(cv2.GaussianBlur(canvas, (0, 0), _BLUR_PX), (STRIP_PX, STRIP_PX))
        total[present] += embed(crops)
    unit = total / np.linalg.norm(total, axis=1, keepdims=True).clip(1e-9)
    # The principal components, without what all glyphs share, so that unrelated characters are about 0 alike.
    unit -= unit.mean(axis=0)
    reduced = unit @ np.linalg.eigh(unit.T @ unit)[1][:, -_DIMENSIONS:]
    reduced *= SCALE / np.linalg.norm(reduced, axis=1, keepdims=True)
    np.save(
        LANGUAGE_DATA / "shapes.npy",
        np.vstack([np.zeros(_DIMENSIONS), np.rint(reduced).clip(-127, 127)]).astype(np.int8),
    )
    np.save(LANGUAGE_DATA / "shape_codes.npy", np.array([0, *map(ord, chars)], np.uint16))


if __name__ == "__main__":
    main()
