"""The font of the invisible text: any character at any width, drawn as a plain block."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import NamedTuple

import pikepdf
from pikepdf import Dictionary, Name

UNITS_AN_EM = 1000
WIDTH_STEP = 25
"""Widths are multiples of this, in the font's units."""
MOST_STEPS = 240
"""The widest glyph: six times the font's size."""
ASCENT, DESCENT = 880, -120
"""The usual em box of CJK fonts."""
_NAME = "CjkpostBlocks"
_SYMBOLIC = 4
"""The descriptor's flag for a font with glyphs beyond the standard Latin set."""
_STEM_WIDTH = 80
"""A descriptor must state one, though nothing is drawn."""
_MOST_ROWS_A_BLOCK = 100
"""A CMap allows no more between `beginbfchar` and `endbfchar`."""


class _Glyph(NamedTuple):
    char: str
    steps: int


@cache
def _program() -> bytes:
    """Return a TrueType font whose glyph n is a block n steps wide. `training.build_pdf_font` makes it."""
    return Path(__file__).with_name(f"{_NAME}.ttf").read_bytes()


def descriptor(pdf: pikepdf.Pdf) -> pikepdf.Object:
    """Embed the font program, once for a document."""
    return pdf.make_indirect(
        Dictionary(
            Type=Name.FontDescriptor, FontName=Name("/" + _NAME), Flags=_SYMBOLIC,
            FontBBox=[0, DESCENT, MOST_STEPS * WIDTH_STEP, ASCENT],
            ItalicAngle=0, Ascent=ASCENT, Descent=DESCENT, CapHeight=ASCENT, StemV=_STEM_WIDTH,
            FontFile2=pdf.make_stream(_program(), Length1=len(_program())),
        )
    )  # fmt: skip


class PageFont:
    """Gives each pair of a character and a width on one page a code of its own."""

    def __init__(self) -> None:
        self._codes: dict[_Glyph, int] = {}
        """They count from 1, since 0 is the missing glyph."""

    def encode(self, char: str, steps: int) -> str:
        """Return the code of the character at this width, in hexadecimal."""
        code = self._codes.setdefault(_Glyph(char, steps), len(self._codes) + 1)
        return f"{code:04X}"

    def embed(self, pdf: pikepdf.Pdf, font_descriptor: pikepdf.Object) -> pikepdf.Object:
        """Return the font for the page's resources, with all that has been encoded."""
        block_numbers = [0, *(glyph.steps for glyph in self._codes)]
        descendant = Dictionary(
            Type=Name.Font, Subtype=Name.CIDFontType2, BaseFont=Name("/" + _NAME), FontDescriptor=font_descriptor,
            CIDSystemInfo=Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0),
            W=[1, [glyph.steps * WIDTH_STEP for glyph in self._codes]],
            CIDToGIDMap=pdf.make_stream(b"".join(number.to_bytes(2, "big") for number in block_numbers)),
        )  # fmt: skip
        return pdf.make_indirect(
            Dictionary(
                Type=Name.Font, Subtype=Name.Type0, BaseFont=Name("/" + _NAME), Encoding=Name("/Identity-H"),
                DescendantFonts=[pdf.make_indirect(descendant)], ToUnicode=pdf.make_stream(self._to_unicode()),
            )
        )  # fmt: skip

    def _to_unicode(self) -> bytes:
        """Return the CMap that tells readers which character each code stands for."""
        rows = [f"<{code:04X}> <{glyph.char.encode('utf-16-be').hex().upper()}>" for glyph, code in self._codes.items()]
        lines = [
            "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
            "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def",
            "/CMapName /Adobe-Identity-UCS def /CMapType 2 def",
            "1 begincodespacerange <0000> <FFFF> endcodespacerange",
        ]
        for start in range(0, len(rows), _MOST_ROWS_A_BLOCK):
            block = rows[start : start + _MOST_ROWS_A_BLOCK]
            lines += [f"{len(block)} beginbfchar", *block, "endbfchar"]
        lines.append("endcmap CMapName currentdict /CMap defineresource pop end end")
        return "\n".join(lines).encode()
