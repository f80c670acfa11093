"""Marks hits in a PDF with highlight annotations."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import BinaryIO

import pikepdf
from pikepdf import Dictionary, Name

from dictionaries.files import StrPath
from postproc.pdf.sheets import editing, pixels_to_page
from spotter.hits import Hit

_YELLOW = (1, 0.9, 0.2)
_PRINTED = 4
"""The annotation flag that has it appear on paper too."""


def write_highlighted(
    paths: Sequence[StrPath], pages: Iterable[tuple[tuple[int, int], list[Hit]]], output: BinaryIO
) -> None:
    """`pages` gives each page's size in pixels, and its hits."""
    with editing(paths, output) as pdf:
        for sheet, (size, hits) in zip(pdf.pages, pages, strict=True):
            if hits:
                matrix = pixels_to_page(sheet, *size)
                sheet.obj.Annots = [*sheet.obj.get("/Annots", []), *(_annotation(pdf, hit, matrix) for hit in hits)]


def _annotation(pdf: pikepdf.Pdf, hit: Hit, matrix: pikepdf.Matrix) -> pikepdf.Object:
    areas = [matrix.transform(pikepdf.Rectangle(*box)) for box in hit.boxes]
    lefts, bottoms, rights, tops = zip(*((area.llx, area.lly, area.urx, area.ury) for area in areas), strict=True)
    whole = [min(lefts), min(bottoms), max(rights), max(tops)]
    fills = " ".join(f"{area.llx:.2f} {area.lly:.2f} {area.width:.2f} {area.height:.2f} re f" for area in areas)
    # Some viewers draw only annotations that bring their own appearance.
    appearance = pdf.make_stream(
        "/Blend gs {} {} {} rg {}".format(*_YELLOW, fills).encode(), Type=Name.XObject, Subtype=Name.Form, BBox=whole,
        Resources=Dictionary(ExtGState=Dictionary(Blend=Dictionary(BM=Name.Multiply))),
    )  # fmt: skip
    quads = []
    for area in areas:  # Viewers expect the upper corners first, each pair from left to right.
        quads += [area.llx, area.ury, area.urx, area.ury, area.llx, area.lly, area.urx, area.lly]
    return pdf.make_indirect(
        Dictionary(
            Type=Name.Annot, Subtype=Name.Highlight, Rect=whole, QuadPoints=quads, C=list(_YELLOW), F=_PRINTED,
            Contents=hit.keyword, AP=Dictionary(N=appearance),
        )
    )  # fmt: skip
