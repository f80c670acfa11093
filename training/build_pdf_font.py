"""Builds the font of a PDF's invisible text: `python -m training.build_pdf_font`.

Its glyph n is a block n steps wide, which viewers highlight whole. Shipping the file spares users fontTools.
"""

from __future__ import annotations

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen

from postproc.pdf.font import ASCENT, DESCENT, MOST_STEPS, UNITS_AN_EM, WIDTH_STEP
from training.paths import ROOT

_FILE = ROOT / "postproc" / "pdf" / "CjkpostBlocks.ttf"
_FIXED_DATE = 3_000_000_000
"""In seconds since 1904. Any would do, as long as each build gives the same bytes."""


def main() -> None:
    names = [".notdef", *(f"block{steps}" for steps in range(1, MOST_STEPS + 1))]
    outlines = {}
    for steps, name in enumerate(names):
        pen = TTGlyphPen(None)
        if steps:
            pen.moveTo((0, DESCENT))
            for point in ((0, ASCENT), (steps * WIDTH_STEP, ASCENT), (steps * WIDTH_STEP, DESCENT)):
                pen.lineTo(point)
            pen.closePath()
        outlines[name] = pen.glyph()
    builder = FontBuilder(UNITS_AN_EM, isTTF=True)
    builder.setupGlyphOrder(names)
    builder.setupCharacterMap({})
    builder.setupGlyf(outlines)
    builder.setupHorizontalMetrics({name: (steps * WIDTH_STEP, 0) for steps, name in enumerate(names)})
    builder.setupHorizontalHeader(ascent=ASCENT, descent=DESCENT)
    builder.setupNameTable({"familyName": _FILE.stem, "styleName": "Regular", "psName": _FILE.stem})
    builder.setupPost(keepGlyphNames=False)
    builder.updateHead(created=_FIXED_DATE, modified=_FIXED_DATE)
    builder.save(_FILE)


if __name__ == "__main__":
    main()
