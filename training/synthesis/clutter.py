"""What lies on and near real lines and is not their text."""

from __future__ import annotations

from random import Random

import cv2
import numpy as np

from training.synthesis.atlas import EM_PX
from training.synthesis.typeset import ACROSS_PX, BAND_HIGH_PX, BAND_LOW_PX, SetLine
from training.synthesis.wear import Ink


def cluttered(line: SetLine, vertical: bool, rng: Random) -> Ink:
    ink, low, high = line.ink.copy(), BAND_LOW_PX, BAND_HIGH_PX
    length = ink.shape[1]
    if rng.random() < 0.1:  # Some words are grey or coloured.
        start = int(rng.choice(line.boxes[:, 0].tolist())) - 1
        faint = ink[:, start : start + rng.randint(1, 9) * EM_PX]
        faint[:] = faint * rng.uniform(0.4, 0.85)
    if rng.random() < 0.17:  # An underline, or a table's rule.
        row = rng.choice([high + rng.randint(-3, 6), high + rng.randint(0, 6), low - rng.randint(2, 7)])
        start = rng.choice([0, rng.randrange(length)])
        ink[row : row + rng.randint(1, 4), start : start + rng.randrange(EM_PX, 2 * length)] = 255
    if rng.random() < 0.12:  # The side of a table's cell.
        column = max(
            0, int(rng.choice([line.boxes[0, 0] - rng.randint(5, 22), line.boxes[-1, 1] + rng.randint(2, 20)]))
        )
        ink[:, column : column + rng.randint(1, 4)] = 255
    if rng.random() < 0.05:  # A frame around a few words.
        first = rng.randrange(len(line.boxes))
        framed, margin = line.boxes[first : first + rng.randint(1, 4)], rng.randint(2, 7)
        corners = (
            (int(framed[0, 0]) - margin, low - rng.randint(2, 6)),
            (int(framed[-1, 1]) + margin, high + rng.randint(2, 6)),
        )
        cv2.rectangle(ink, *corners, 255, rng.randint(1, 2))
    if rng.random() < 0.14:  # The lines above and below.
        for shift in (high - low + rng.randint(2, 8), low - high - rng.randint(2, 8)):
            ink = np.maximum(ink, _moved(line.ink, 1, rng.randint(-60, 60), shift))
    if rng.random() < 0.06:  # Ruby: above a line, and to the right of a column.
        ink = np.maximum(ink, _moved(line.ink, 0.5, rng.randrange(length // 2), high - 6 if vertical else low - 33))
    if rng.random() < (0.22 if vertical else 0.02):  # Old print punctuates and stresses beside the column.
        radius, width, share = rng.randint(4, 8), rng.choice([-1, 2, 3]), rng.choice([0.15, 0.3, 1])
        for start, end in line.boxes[:, :2].astype(int).tolist():
            if rng.random() < share:
                place = rng.choice([end - 3, (start + end) // 2]), high + radius + rng.randint(-2, 4)
                cv2.circle(ink, place, radius, 255, width)
    if rng.random() < 0.07:  # A seal, a watermark or a pen stroke.
        marks = np.zeros_like(ink)
        for _ in range(rng.randint(1, 6)):
            centre = rng.randrange(length), rng.randint(-100, 180)
            cv2.circle(marks, centre, rng.randint(60, 220), rng.randint(50, 150), rng.randint(2, 12))
        ink = np.maximum(ink, marks)
    if rng.random() < 0.12:  # The back of the sheet shows through.
        back = cv2.blur(_moved(line.ink[:, ::-1], 1, 0, rng.randint(-25, 25)), (5, 5))
        ink = np.maximum(ink, cv2.convertScaleAbs(back, alpha=rng.uniform(0.08, 0.38)))
    if rng.random() < 0.22:
        for _ in range(rng.randint(1, 14)):
            row, column = rng.randrange(ACROSS_PX), rng.randrange(length)
            ink[row : row + rng.randint(2, 4), column : column + rng.randint(2, 4)] = 255
    return ink


def _moved(ink: Ink, scale: float, along: float, across: float) -> Ink:
    return cv2.warpAffine(ink, np.array([[scale, 0, along], [0, scale, across]], np.float32), ink.shape[::-1])
