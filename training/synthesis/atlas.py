"""Glyph bitmaps rendered once for each face, since FreeType is slower than the training step."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np
from fontTools.ttLib import TTFont
from numpy.typing import NDArray
from PIL import Image, ImageFont

from dictionaries.language.scripts import widen
from training.charsets import SYMBOLS, letters, symbols
from training.paths import WORK
from training.synthesis.faces import Face

EM_PX = 48


class Glyph(NamedTuple):
    ink: NDArray[np.uint8]
    left: int
    top: int
    """From the top of the em square."""
    advance: float


class Atlas:
    def __init__(self, face: Face) -> None:
        path = WORK / "atlas" / f"{face.file}.{face.index}.npz"
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            pixels, table = _render(face)
            np.savez(path, pixels=pixels, table=table)
        with np.load(path) as stored:
            self._pixels, self._table = stored["pixels"], stored["table"]
        self._rows = {chr(code): row for row, code in enumerate(self._table[:, 0].tolist())}

    def __contains__(self, char: str) -> bool:
        return char in self._rows

    def __getitem__(self, char: str) -> Glyph:
        _, offset, width, height, left, top, advance_64ths = self._table[self._rows[char]].tolist()
        ink = self._pixels[offset : offset + width * height].reshape(height, width)
        return Glyph(ink, left, top, advance_64ths / 64)


@cache
def atlas(face: Face) -> Atlas:
    return Atlas(face)


def _render(face: Face) -> tuple[NDArray[np.uint8], NDArray[np.int64]]:
    wanted = set(SYMBOLS).union(*(letters(lang) + symbols(lang) for lang in face.langs))
    if face.langs:
        wanted = (wanted | set(widen(SYMBOLS))) - {"\\"}  # CJK faces print a currency sign there.
    covered = TTFont(face.path, fontNumber=face.index, lazy=True).getBestCmap()
    # Twice the size and reduced, so that hinting does not snap thin strokes to whole pixels.
    font = ImageFont.truetype(face.path, 2 * EM_PX, face.index, layout_engine=ImageFont.Layout.BASIC)
    baseline = 0.86 * EM_PX
    for probe in "한國国中":
        if ord(probe) in covered and probe in wanted:
            _, top, _, bottom = font.getbbox(probe, anchor="ls")
            baseline = EM_PX / 2 - (top + bottom) / 4
            break
    pixels, table, offset = [], [], 0
    for char in sorted(char for char in wanted if ord(char) in covered):
        mask, (left, top) = font.getmask2(char, "L", anchor="ls")
        box = mask.getbbox()
        if box is None:
            continue
        ink = np.asarray(Image.Image()._new(mask).crop((box[0], box[1], box[2] + 1, box[3] + 1)).reduce(2))
        place = round((left + box[0]) / 2), round((top + box[1]) / 2 + baseline)
        table.append((ord(char), offset, ink.shape[1], ink.shape[0], *place, round(font.getlength(char) * 32)))
        pixels.append(ink.ravel())
        offset += ink.size
    return np.concatenate(pixels), np.array(table, np.int64)
