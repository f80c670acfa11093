"""Reads a PDF page's text layer as lines of glyphs with their ink boxes, in points from the top left."""

from __future__ import annotations

import ctypes
import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pypdfium2.raw as pdfium

from dictionaries.language.scripts import is_han, is_hangul
from training.charsets import LOWERED, RAISED
from training.synthesis.atlas import BASELINE_EM

BAND_EM = 0.94
"""How much of the em square the ink of a CJK line fills."""
_RESERVED = re.compile("ipa|takao|migu|migmix|ricty|utsukushi|harenosora|logotype|tw-?sung|zen ?hei|^un[bdgp]", re.I)
"""The faces that are kept for testing, and those that borrow their kanji from the IPA family."""
_LONGEST_GAP_EM = 2.0
_SCRIPT_SIZE = 0.8
"""Superscripts and subscripts are smaller than this share of their line's type."""


@dataclass
class PdfGlyph:
    text: str
    box: tuple[float, float, float, float]
    baseline: float
    size: float
    font: str
    spaced: bool
    upright: bool
    is_usable: bool
    """False if its face is reserved, or is not embedded and might be replaced by a reserved one."""


@dataclass
class PdfLine:
    glyphs: list[PdfGlyph]
    vertical: bool = False

    def boxes(self) -> np.ndarray:
        """Return each glyph's start and end along the line, then its low and high across it."""
        return np.array([glyph.box for glyph in self.glyphs])[:, [1, 3, 0, 2] if self.vertical else [0, 2, 1, 3]]

    def band(self) -> tuple[float, float] | None:
        """Return the middle and thickness of the band; None if the stated size does not fit the ink."""
        lows, highs = self.boxes()[:, 2:].T
        full = [bool(is_han(glyph.text) or is_hangul(glyph.text)) and glyph.text not in "一二" for glyph in self.glyphs]
        if sum(full) >= 3:
            low, high = np.percentile(lows[full], 15), np.percentile(highs[full], 85)
            return float(low + high) / 2, float(high - low)
        size = float(np.percentile([glyph.size for glyph in self.glyphs], 75))
        if not 0.4 * size < max((highs - lows).max(), 2 * np.ptp(self.boxes()[:, :2])) or np.ptp(highs) > 2 * size:
            return None
        if (highs - lows).max() > 1.5 * size:
            return None
        if self.vertical:
            return float(lows.min() + highs.max()) / 2, BAND_EM * size
        return float(np.median([glyph.baseline for glyph in self.glyphs])) - (BASELINE_EM - 0.5) * size, BAND_EM * size


def read_lines(page: Any) -> list[PdfLine]:
    lines: list[PdfLine] = []
    for glyph in _glyphs(page):
        vertical = _continues(lines[-1], glyph) if lines else None
        if vertical is None:
            lines.append(PdfLine([glyph]))
        elif not _is_overprint(lines[-1].glyphs[-1], glyph):
            lines[-1].glyphs.append(glyph)
            lines[-1].vertical = vertical
    for line in lines:
        _mark_scripts(line)
    return lines


def _glyphs(page: Any) -> Iterator[PdfGlyph]:
    text_page, (page_left, _, _, page_top) = page.get_textpage(), page.get_bbox()
    matrix, x, y, name = pdfium.FS_MATRIX(), ctypes.c_double(), ctypes.c_double(), ctypes.create_string_buffer(128)
    spaced = False
    for index in range(text_page.count_chars()):
        text = chr(pdfium.FPDFText_GetUnicode(text_page, index))
        if text.isspace():
            spaced = spaced or not pdfium.FPDFText_IsGenerated(text_page, index)
            continue
        left, bottom, right, top = text_page.get_charbox(index)
        if right <= left or top <= bottom:
            continue
        pdfium.FPDFText_GetMatrix(text_page, index, matrix)
        pdfium.FPDFText_GetCharOrigin(text_page, index, x, y)
        name.value = b""
        pdfium.FPDFText_GetFontInfo(text_page, index, name, len(name), None)
        font = name.value.decode("latin-1").split("+")[-1]
        embedded = pdfium.FPDFFont_GetIsEmbedded(
            pdfium.FPDFTextObj_GetFont(pdfium.FPDFText_GetTextObject(text_page, index))
        )
        # Kangxi radicals and compatibility ideographs stand for the ordinary characters.
        text = unicodedata.normalize("NFKC" if "\u2e80" <= text < "\u2fe0" else "NFC", text)[0]
        # DFKai and MingLiU put their strokes together by hinting, and their boxes start where the unhinted ones lie.
        if is_han(text) and matrix.b == matrix.c == 0 and left < x.value < (left + right) / 2:
            left = x.value
        yield PdfGlyph(
            "-" if text == "\x02" else "\ufffd" if "\ud800" <= text < "\ue000" else text,  # PDFium's line-end hyphen.
            (left - page_left, page_top - top, right - page_left, page_top - bottom),
            page_top - y.value,
            pdfium.FPDFText_GetFontSize(text_page, index) * math.hypot(matrix.c, matrix.d),
            font,
            spaced,
            abs(matrix.b) < 0.05 * abs(matrix.a),
            not _RESERVED.search(font) and (bool(embedded) or not font or text.isascii()),
        )
        spaced = False


def _is_overprint(last: PdfGlyph, glyph: PdfGlyph) -> bool:
    """Word processors make bold by printing a glyph several times."""
    return last.text == glyph.text and math.dist(last.box[:2], glyph.box[:2]) < 0.12 * _extent([glyph])


def _extent(glyphs: list[PdfGlyph]) -> float:
    """Return the size of the type from the ink, since Type 3 fonts state none."""
    ink = max(max(glyph.box[2] - glyph.box[0], glyph.box[3] - glyph.box[1]) for glyph in glyphs)
    return max(ink, min(glyphs[-1].size, 8 * ink) * BAND_EM)


def _continues(line: PdfLine, glyph: PdfGlyph) -> bool | None:
    """Return whether the glyph continues the line downwards or to the right; None if it starts another."""
    recent = line.glyphs[-4:]
    if _is_overprint(recent[-1], glyph):
        return line.vertical
    size = _extent([*recent, glyph])
    for vertical in (False, True) if len(line.glyphs) == 1 else (line.vertical,):
        along, across = (1, 0) if vertical else (0, 1)
        low = min(other.box[across] for other in [*recent, glyph])
        high = max(other.box[across + 2] for other in [*recent, glyph])
        gap = glyph.box[along] - recent[-1].box[along + 2]
        # A table's next row also starts below the last, so columns must be close and of CJK letters.
        longest = _LONGEST_GAP_EM if not vertical or len(line.glyphs) > 2 else 0.7 * (recent[0].text > "\u2e00")
        advances = glyph.box[along + 2] > recent[-1].box[along + 2] - 0.3 * size
        if advances and -0.9 * size < gap < longest * size and high - low < (1.3 if vertical else 1.45) * size:
            return vertical
    return None


def _mark_scripts(line: PdfLine) -> None:
    """Give small raised and lowered digits the code points that say so."""
    if line.vertical:
        return
    body = max(line.glyphs, key=lambda glyph: glyph.size)
    for glyph in line.glyphs:
        if glyph.size < _SCRIPT_SIZE * body.size:
            rise = (body.baseline - glyph.baseline) / body.size
            glyph.text = (RAISED if rise > 0.2 else LOWERED if rise < -0.06 else {}).get(glyph.text, glyph.text)
