"""Sets the example pages as worn copies, in a face that no model was trained on: `python -m examples.make_page`."""

from __future__ import annotations

from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from spotter.arrays import Pixels
from training.synthesis.plain import TEST_FACES, set_page

# With these, people read the page easily and Tesseract does not.
_EM_PX, _BLUR_PX, _NOISE_LEVELS, _DARKEST_PAPER = 28, 0.8, 18, 172
_CELL_PX, _MARGIN_PX = (200, 56), 30


def _ruled_table(rows: list[list[str]]) -> Pixels:
    """Labels stand at the left of their cells, and the rest at the right."""
    (width, height), font = _CELL_PX, ImageFont.truetype(TEST_FACES["jpn"].path, _EM_PX)
    image = Image.new("L", (len(rows[0]) * width + 2 * _MARGIN_PX, len(rows) * height + 2 * _MARGIN_PX), 255)
    pen = ImageDraw.Draw(image)
    for row, cells in enumerate(rows):
        for column, text in enumerate(cells):
            left, top = _MARGIN_PX + column * width, _MARGIN_PX + row * height
            pen.rectangle((left, top, left + width + 1, top + height + 1), outline=0, width=2)
            x = left + (width - _EM_PX // 2 if column else _EM_PX // 2)
            pen.text((x, top + height // 2), text, 0, font, "rm" if column else "lm")
    return np.asarray(image)


def _save_as_copy(grey: Pixels, path: Path) -> None:
    blurred = cv2.GaussianBlur(grey, (0, 0), _BLUR_PX)
    is_paper = blurred + np.random.default_rng(0).normal(0, _NOISE_LEVELS, blurred.shape) > _DARKEST_PAPER
    Image.fromarray(is_paper).save(path, dpi=(200, 200))


if __name__ == "__main__":
    folder = Path(__file__).parent
    lines, rows = ((folder / f"{name}.gt.txt").read_text(encoding="utf-8").splitlines() for name in ("page", "table"))
    _save_as_copy(set_page(lines, TEST_FACES["jpn"], em_px=_EM_PX).grey, folder / "page.png")
    _save_as_copy(_ruled_table([row.split("\t") for row in rows]), folder / "table.png")
