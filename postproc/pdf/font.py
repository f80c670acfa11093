"""The font of the invisible text: any character at any width, drawn as a plain block."""

from __future__ import annotations

import io
from functools import cache

import pikepdf
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from pikepdf import Dictionary, Name

WIDTH_STEP = 25
"""Widths are multiples of this, in thousandths of the font size."""
MOST_STEPS = 240
ASCENT, DESCENT = 880, -120
_NAME = "CjkpostBlocks"


@cache
def _program() -> bytes:
    """Return a TrueType font whose glyph n is a block n steps wide, which viewers highlight whole."""
    names, outlines = [".notdef", *(f"block{steps}" for steps in range(1, MOST_STEPS + 1))], {}
    for steps, name in enumerate(names):
        pen = TTGlyphPen(None)
        if steps:
            pen.moveTo((0, DESCENT))
            for point in ((0, ASCENT), (steps * WIDTH_STEP, ASCENT), (steps * WIDTH_STEP, DESCENT)):
                pen.lineTo(point)
            pen.closePath()
        outlines[name] = pen.glyph()
    builder = FontBuilder(1000, isTTF=True)
    builder.setupGlyphOrder(names)
    builder.setupCharacterMap({})
    builder.setupGlyf(outlines)
    builder.setupHorizontalMetrics({name: (steps * WIDTH_STEP, 0) for steps, name in enumerate(names)})
    builder.setupHorizontalHeader(ascent=ASCENT, descent=DESCENT)
    builder.setupNameTable({"familyName": _NAME, "styleName": "Regular", "psName": _NAME})
    builder.setupPost(keepGlyphNames=False)
    builder.updateHead(created=3_000_000_000, modified=3_000_000_000)  # Fixed, so that output is repeatable.
    builder.save(buffer := io.BytesIO())
    return buffer.getvalue()


def descriptor(pdf: pikepdf.Pdf) -> pikepdf.Object:
    """Embed the font program, once for a document."""
    return pdf.make_indirect(
        Dictionary(
            Type=Name.FontDescriptor, FontName=Name("/" + _NAME), Flags=4,
            FontBBox=[0, DESCENT, MOST_STEPS * WIDTH_STEP, ASCENT],
            ItalicAngle=0, Ascent=ASCENT, Descent=DESCENT, CapHeight=ASCENT, StemV=80,
            FontFile2=pdf.make_stream(_program(), Length1=len(_program())),
        )
    )  # fmt: skip


class PageFont:
    """Gives each pair of a character and a width on one page a code of its own."""

    def __init__(self) -> None:
        self._codes: dict[tuple[str, int], int] = {}

    def encode(self, char: str, steps: int) -> str:
        return f"{self._codes.setdefault((char, steps), len(self._codes) + 1):04X}"

    def embed(self, pdf: pikepdf.Pdf, shared: pikepdf.Object) -> pikepdf.Object:
        rows = [f"<{code:04X}> <{char.encode('utf-16-be').hex().upper()}>" for (char, _), code in self._codes.items()]
        blocks = (rows[start : start + 100] for start in range(0, len(rows), 100))
        to_unicode = [
            "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
            "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def",
            "/CMapName /Adobe-Identity-UCS def /CMapType 2 def",
            "1 begincodespacerange <0000> <FFFF> endcodespacerange",
            *("\n".join([f"{len(block)} beginbfchar", *block, "endbfchar"]) for block in blocks),
            "endcmap CMapName currentdict /CMap defineresource pop end end",
        ]
        glyphs = Dictionary(
            Type=Name.Font, Subtype=Name.CIDFontType2, BaseFont=Name("/" + _NAME), FontDescriptor=shared,
            CIDSystemInfo=Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0),
            W=[1, [steps * WIDTH_STEP for _, steps in self._codes]],
            CIDToGIDMap=pdf.make_stream(b"\0\0" + b"".join(steps.to_bytes(2, "big") for _, steps in self._codes)),
        )  # fmt: skip
        return pdf.make_indirect(
            Dictionary(
                Type=Name.Font, Subtype=Name.Type0, BaseFont=Name("/" + _NAME), Encoding=Name("/Identity-H"),
                DescendantFonts=[pdf.make_indirect(glyphs)], ToUnicode=pdf.make_stream("\n".join(to_unicode).encode()),
            )
        )  # fmt: skip
