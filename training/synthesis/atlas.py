"""Glyph bitmaps rendered once for each face, since FreeType is slower than the training step."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from fontTools.ttLib import TTFont
from numpy.typing import NDArray
from PIL import Image, ImageFont

from dictionaries.language.scripts import is_cjk_letter, widen
from training.charsets import FOREIGN_LETTERS, LIGATURES, SYMBOLS, letters, rare_letters, symbols
from training.paths import WORK
from training.synthesis.faces import Face

EM_PX = 48
BASELINE_EM = 0.86
"""From the top of the em square, as CJK faces place their Latin letters."""
_NARROW_KANA = "".join(map(chr, range(0xFF66, 0xFFA0)))


class Glyph(NamedTuple):
    ink: NDArray[np.uint8]
    left: int
    top: int
    """From the top of the em square."""
    advance: float


class Atlas:
    """A face's glyphs, memory-mapped so that the training processes share them."""

    def __init__(self, stem: Path) -> None:
        self._pixels = np.asarray(np.load(f"{stem}.pixels.npy", mmap_mode="r"))
        self._table = np.load(f"{stem}.table.npy")
        self._rows = {chr(code): row for row, code in enumerate(self._table[:, 0].tolist())}
        self.letters = "".join(filter(is_cjk_letter, self._rows))

    def __contains__(self, char: str) -> bool:
        return char in self._rows

    def __getitem__(self, char: str) -> Glyph:
        _, offset, width, height, left, top, advance_64ths = self._table[self._rows[char]].tolist()
        ink = self._pixels[offset : offset + width * height].reshape(height, width)
        return Glyph(ink, left, top, advance_64ths / 64)


def save_atlas(stem: Path, glyphs: dict[str, Glyph]) -> None:
    stem.parent.mkdir(parents=True, exist_ok=True)
    offsets = np.cumsum([0, *(glyph.ink.size for glyph in glyphs.values())])
    table = [
        (ord(char), offset, *glyph.ink.shape[::-1], glyph.left, glyph.top, round(64 * glyph.advance))
        for (char, glyph), offset in zip(glyphs.items(), offsets, strict=False)
    ]
    np.save(f"{stem}.pixels.npy", np.concatenate([glyph.ink.ravel() for glyph in glyphs.values()]))
    np.save(f"{stem}.table.npy", np.array(table, np.int64))


@cache
def atlas(face: Face, rare: bool = False) -> Atlas:
    """Return the face's glyphs for its languages' classes, or for the rare letters."""
    stem = WORK / "atlas" / f"{face.file}.{face.index}.{'rare' if rare else '+'.join(face.langs)}"
    if not Path(f"{stem}.table.npy").exists():
        wanted = set(SYMBOLS + FOREIGN_LETTERS).union(*(letters(lang) + symbols(lang) for lang in face.langs))
        if face.langs:
            wanted = wanted.union(widen(SYMBOLS), _NARROW_KANA, "￥￡") - {"\\"}  # CJK faces print ¥ or ₩ there.
        else:
            wanted.update(LIGATURES.values())
        save_atlas(stem, render(face, set(rare_letters()) if rare else wanted))
    return Atlas(stem)


def render(face: Face, wanted: set[str]) -> dict[str, Glyph]:
    covered = TTFont(face.path, fontNumber=face.index, lazy=True).getBestCmap()
    # Twice the size and reduced, so that hinting does not snap thin strokes to whole pixels.
    font = ImageFont.truetype(face.path, 2 * EM_PX, face.index, layout_engine=ImageFont.Layout.BASIC)
    baseline = BASELINE_EM * EM_PX
    for probe in "國国中한" if face.langs != ("kor",) else "한":
        if ord(probe) in covered and font.getmask(probe).getbbox():
            _, top, _, bottom = font.getbbox(probe, anchor="ls")
            baseline = EM_PX / 2 - (top + bottom) / 4
            break
    glyphs = {}
    for char in sorted(char for char in wanted if ord(char) in covered):
        mask, (left, top) = font.getmask2(char, "L", anchor="ls")
        box = mask.getbbox()
        if box is None:
            continue
        ink = np.asarray(Image.Image()._new(mask).crop((box[0], box[1], box[2] + 1, box[3] + 1)).reduce(2))
        place = round((left + box[0]) / 2), round((top + box[1]) / 2 + baseline)
        glyphs[char] = Glyph(ink, *place, font.getlength(char) / 2)
    return glyphs
