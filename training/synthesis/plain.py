"""Sets given lines straight from a font file, with each character's box, for tests, benchmarks and examples."""

from __future__ import annotations

import itertools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from spotter.boxes import Box
from training.synthesis.faces import Face

TEST_FACES = {
    "chi_sim": Face("wqy-zenhei.ttc"),
    "chi_tra": Face("wqy-zenhei.ttc"),
    "jpn": Face("ipam.ttf"),
    "kor": Face("UnBatang.ttf"),
}
"""Reserved faces, which no model was trained on."""

_TURNED = "ー—…「」『』（）【】《》〈〉"
_CORNERED = "、。，"


class PlainPage(NamedTuple):
    grey: NDArray[np.uint8]
    boxes: list[list[Box]]
    """For each line, the em box of each character."""


def set_page(lines: list[str], face: Face, vertical: bool = False, em_px: int = 40, leading: float = 1.7) -> PlainPage:
    font = ImageFont.truetype(face.path, em_px, face.index, layout_engine=ImageFont.Layout.BASIC)
    advances = [[em_px if vertical else font.getlength(char) for char in line] for line in lines]
    pitch = round(leading * em_px)
    length, depth = round(max(map(sum, advances))) + 2 * em_px, pitch * (len(lines) - 1) + 3 * em_px
    ink, boxes = Image.new("L", (depth, length) if vertical else (length, depth)), []
    for row, (line, widths) in enumerate(zip(lines, advances, strict=True)):
        edges = np.rint(em_px + np.cumsum([0, *widths])).astype(int).tolist()
        across = depth - 2 * em_px - row * pitch if vertical else em_px + row * pitch
        spans = list(itertools.pairwise(edges))
        boxes.append(
            [Box(across, a, across + em_px, b) if vertical else Box(a, across, b, across + em_px) for a, b in spans]
        )
        for char, box in zip(line, boxes[-1], strict=True):
            square = Image.new("L", (2 * em_px, 2 * em_px))
            ImageDraw.Draw(square).text((em_px, 1.37 * em_px), char, 255, font, anchor="ms")
            if vertical and char in _TURNED:
                square = square.rotate(-90)
            elif vertical and char in _CORNERED and (square.getbbox() or (0, 0, 0, 0))[2] < em_px:
                square = square.rotate(0, translate=(round(0.58 * em_px), -round(0.58 * em_px)))
            ink.paste(255, ((box.left + box.right) // 2 - em_px, (box.top + box.bottom) // 2 - em_px), square)
    return PlainPage(255 - np.asarray(ink), boxes)


def wrap(text: str, width: int) -> list[str]:
    """Break the text's paragraphs into lines of so many characters."""
    return [
        line
        for part in text.split("\n")
        for start in range(0, len(part), width)
        if (line := part[start : start + width].strip())
    ]
