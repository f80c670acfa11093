"""The text that a PDF has already: which pages need no reading, and what a new layer must not repeat."""

from __future__ import annotations

import unicodedata
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pikepdf
import pypdfium2

from dictionaries.files import StrPath
from postproc.document import Character, Line, Page
from spotter.images.pdf_files import is_pdf, open_pdf
from spotter.images.pdf_pictures import DEEPEST_FORM, SCANNED_SHARE, pictures_on

_LONGEST_STAMP = 300
"""Characters. A scanner's name, a Bates number or a library's download notice has fewer, and a typed page more."""
_INVISIBLE = pypdfium2.raw.FPDF_TEXTRENDERMODE_INVISIBLE


class TypedCharacter(NamedTuple):
    """A character of a sheet's visible text, with its box in the sheet's coordinates."""

    text: str
    box: tuple[float, float, float, float]
    """Left, bottom, right and top."""


def pages_with_text(path: StrPath) -> set[int]:
    """Return the indices of a PDF's pages that can be searched already. A stamp typed on a scan does not count."""
    if not is_pdf(path):
        return set()
    with open_pdf(path) as pdf:
        return {index for index in range(len(pdf)) if _is_searchable(pdf[index])}


def _is_searchable(sheet: Any) -> bool:
    length = len("".join(sheet.get_textpage().get_text_range().split()))
    if not 0 < length <= _LONGEST_STAMP:
        return length > 0
    strings = sheet.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_TEXT], max_depth=DEEPEST_FORM)
    is_scan = sum(picture.share for picture in pictures_on(sheet)) > SCANNED_SHARE
    return not is_scan or any(map(_is_hidden, strings))


def _is_hidden(string: Any) -> bool:
    return bool(pypdfium2.raw.FPDFTextObj_GetTextRenderMode(string) == _INVISIBLE)


def typed_characters(path: StrPath, index: int) -> list[TypedCharacter]:
    if not is_pdf(path):
        return []
    raw = pypdfium2.raw
    with open_pdf(path) as pdf:
        text = pdf[index].get_textpage()
        return [
            TypedCharacter(_plain(chr(raw.FPDFText_GetUnicode(text, place))), text.get_charbox(place, loose=True))
            for place in range(text.count_chars())
            if (string := raw.FPDFText_GetTextObject(text, place)) and not _is_hidden(string)
        ]


def without_typed_text(page: Page, typed: list[TypedCharacter], to_sheet: pikepdf.Matrix) -> Page:
    """Leave out what was read from the sheet's own visible text, which a search would otherwise find twice."""
    if not typed:
        return page
    lefts, bottoms, rights, tops = np.array([char.box for char in typed]).T

    def typed_at(char: Character) -> list[str]:
        if char.box is None or char.text.isspace():
            return []
        x, y = to_sheet.transform(((char.box.left + char.box.right) / 2, (char.box.top + char.box.bottom) / 2))
        return [typed[at].text for at in np.flatnonzero((lefts <= x) & (x <= rights) & (bottoms <= y) & (y <= tops))]

    def trimmed(line: Line) -> Line:
        beneath = list(map(typed_at, line.characters))
        same = sum(_plain(char.text) in texts for char, texts in zip(line.characters, beneath, strict=True))
        # Where most differ, a watermark lies over the scan's text, or the sheet's own text is garbled.
        if 2 * same <= sum(map(bool, beneath)):
            return line
        kept = tuple(char for char, texts in zip(line.characters, beneath, strict=True) if not texts)
        text = "".join(char.text for char in kept)
        return Line(kept[len(text) - len(text.lstrip()) : len(text.rstrip())], vertical=line.vertical)

    return replace(page, lines=tuple(line for line in map(trimmed, page.lines) if line.characters))


def _plain(char: str) -> str:
    return unicodedata.normalize("NFKC", char)
