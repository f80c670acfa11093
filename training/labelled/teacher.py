"""PP-OCR's detector, which marks the text that a PDF draws as pictures or outlines and so leaves unlabelled."""

from __future__ import annotations

from functools import cache
from typing import Any

import cv2
import numpy as np

from spotter.inference import runtime
from training.paths import WORK

_LONGEST_SIDE_PX = 1120


@cache
def _detector() -> Any:
    models = sorted((WORK / "teacher").rglob("*det*.onnx"))
    if not models:
        raise SystemExit(f"no detector in {WORK / 'teacher'}: run `make training-setup`")
    options = runtime().SessionOptions()
    options.intra_op_num_threads = 1
    return runtime().InferenceSession(models[0], options)


def text_boxes(rgb: np.ndarray, page_side_px: int) -> list[list[float]]:
    """Return generous boxes around whatever may be text in a part of a page."""
    scale = _LONGEST_SIDE_PX / page_side_px
    size = [max(32, round(length * scale / 32) * 32) for length in rgb.shape[1::-1]]
    inputs = cv2.resize(rgb, size, interpolation=cv2.INTER_AREA)[..., ::-1].transpose(2, 0, 1)[None]
    chance = _detector().run(None, {"x": (inputs / 127.5 - 1).astype(np.float32)})[0][0, 0]
    to_picture = np.tile(np.divide(rgb.shape[1::-1], size), 2)
    boxes = []
    for left, top, width, height, _ in cv2.connectedComponentsWithStats((chance > 0.2).astype(np.uint8))[2][1:]:
        if min(width, height) < 3 or chance[top : top + height, left : left + width].max() < 0.8:
            continue
        margin = min(0.6 * min(width, height), 12) + 2  # The detector marks a shrunken core.
        corners = [left - margin, top - margin, left + width + margin, top + height + margin]
        boxes.append((to_picture * corners).tolist())
    return boxes
