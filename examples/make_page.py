"""Sets page.gt.txt as a worn photocopy, in a face that no model was trained on: `python -m examples.make_page`."""

from __future__ import annotations

from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from training.synthesis.plain import TEST_FACES, set_page

if __name__ == "__main__":
    folder = Path(__file__).parent
    lines = (folder / "page.gt.txt").read_text(encoding="utf-8").splitlines()
    grey = cv2.GaussianBlur(set_page(lines, TEST_FACES["jpn"], em_px=28).grey, (0, 0), 0.8)
    paper = grey + np.random.default_rng(0).normal(0, 18, grey.shape) > 172
    Image.fromarray(paper).save(folder / "page.png", dpi=(200, 200))
