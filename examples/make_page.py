"""Sets page.gt.txt as a worn photocopy, in a face that no model was trained on: `python -m examples.make_page`."""

from __future__ import annotations

from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from training.synthesis.plain import TEST_FACES, set_page

# With these, people read the page easily and Tesseract does not.
_EM_PX, _BLUR_PX, _NOISE_LEVELS, _DARKEST_PAPER = 28, 0.8, 18, 172

if __name__ == "__main__":
    folder = Path(__file__).parent
    lines = (folder / "page.gt.txt").read_text(encoding="utf-8").splitlines()
    blurred = cv2.GaussianBlur(set_page(lines, TEST_FACES["jpn"], em_px=_EM_PX).grey, (0, 0), _BLUR_PX)
    is_paper = blurred + np.random.default_rng(0).normal(0, _NOISE_LEVELS, blurred.shape) > _DARKEST_PAPER
    Image.fromarray(is_paper).save(folder / "page.png", dpi=(200, 200))
