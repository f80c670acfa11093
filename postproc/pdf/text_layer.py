"""Adds the corrected text to PDF pages as an invisible layer."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import BinaryIO

import pikepdf
from pikepdf import Name

from dictionaries.base.files import StrPath
from postproc.document import Line, Page
from postproc.pdf.font import DESCENT, MOST_STEPS, WIDTH_STEP, PageFont, descriptor
from postproc.pdf.geometry import Run, runs_of
from postproc.pdf.sheets import editing, pixels_to_page
from spotter.images.geometry import Resolution

_POINTS_AN_INCH = 72
_INVISIBLE = 3
"""The text rendering mode that neither fills nor strokes."""
_SIZE_STEP_PT = 0.002
_SHOWING = frozenset({"Tj", "TJ", "'", '"'})


def write_searchable(
    paths: Sequence[StrPath], pages: Iterable[Page], output: BinaryIO, replace_hidden: bool = False
) -> None:
    """Write the files' pages with a text layer. A `Page` of no size leaves its sheet as it is."""
    with editing(paths, output) as pdf:
        shared = descriptor(pdf)
        for sheet, page in zip(pdf.pages, pages, strict=True):
            if page.width and replace_hidden:
                _remove_hidden_text(pdf, sheet.obj, set())
            if page.lines:
                font, font_name = PageFont(), _free_font_name(sheet)
                layer = _layer(sheet, page, font, font_name)
                sheet.add_resource(font.embed(pdf, shared), Name.Font, Name(font_name))
                # The page's own content may leave the coordinates changed, so it is enclosed.
                sheet.contents_add(b"q\n", prepend=True)
                sheet.contents_add(b"\nQ q\n" + layer + b"Q\n")


def write_text_only(page: Page, resolution: Resolution, output: BinaryIO) -> None:
    """Write the layer as a PDF of its own, for OCRmyPDF. That takes over one content stream, and the font /F1."""
    across_pt, down_pt = (_POINTS_AN_INCH / dpi for dpi in resolution)
    with pikepdf.new() as pdf:
        sheet, font = pdf.add_blank_page(), PageFont()
        sheet.MediaBox = pikepdf.Array([0, 0, page.width * across_pt, page.height * down_pt])
        sheet.Contents = pdf.make_stream(_layer(sheet, page, font, "/F1"))
        sheet.add_resource(font.embed(pdf, descriptor(pdf)), Name.Font, Name.F1)
        pdf.save(output, deterministic_id=True)


def _layer(sheet: pikepdf.Page, page: Page, font: PageFont, font_name: str) -> bytes:
    matrix = pixels_to_page(sheet, page.width, page.height)
    return "".join(_show(*placed, matrix, font, font_name) for placed in runs_of(page)).encode()


def _free_font_name(sheet: pikepdf.Page) -> str:
    """Pages may share one dictionary of resources, so each gets a name that is still free."""
    taken = sheet.resources.get("/Font", pikepdf.Dictionary())
    return next(name for index in range(len(taken), 2 * len(taken) + 1) if (name := f"/Cjkpost{index}") not in taken)


def _show(line: Line, run: Run, following: Run | None, matrix: pikepdf.Matrix, font: PageFont, font_name: str) -> str:
    size_px = run.bottom - run.top
    step_px, pen, codes = size_px * WIDTH_STEP / 1000, run.edges[0], []
    for char, end in zip(line.text, run.edges[1:], strict=True):
        steps = max(1, round((end - pen) / step_px))
        pen += steps * step_px
        codes.append(font.encode(char, min(steps, MOST_STEPS)))
        # A blank wider than the widest glyph is filled with more of itself.
        for rest in range(steps - MOST_STEPS, 0, -MOST_STEPS):
            codes[-1] += font.encode(" ", min(rest, MOST_STEPS))
    start, baseline = run.edges[0], run.bottom + size_px * DESCENT / 1000
    (x, y), along, up = (
        matrix.transform(run.to_page(*point))
        for point in ((start, baseline), (start + size_px, baseline), (start, baseline - size_px))
    )
    size_pt = abs(up[0] - x) + abs(up[1] - y)
    axes = " ".join(f"{value / size_pt:.5f}" for value in (along[0] - x, along[1] - y, up[0] - x, up[1] - y))
    # PDFium reverses the order of columns that are one string each, and gives a lone character its own line.
    cut = next((index for index in range(2, len(codes) - 1) if run.turns and run.may_end_with(index, following)), 0)
    parts = [codes[:cut], codes[cut:]]
    if run.turns and not cut and not run.may_end_with(0, following):
        parts.append([font.encode(" ", 1)])  # A column too short to cut gets a last string all the same.
    # Ghostscript, which makes OCRmyPDF's PDF/A, joins strings of one size again.
    strings = ("".join(part) for part in parts if part)
    shown = (f"{font_name} {size_pt + _SIZE_STEP_PT * n:.3f} Tf <{string}> Tj" for n, string in enumerate(strings))
    return f"BT {_INVISIBLE} Tr {axes} {x:.3f} {y:.3f} Tm {' '.join(shown)} ET\n"


def _remove_hidden_text(pdf: pikepdf.Pdf, owner: pikepdf.Object, seen: set[tuple[int, int]]) -> None:
    """Drop an earlier OCR's invisible text from a page or a form, and from the forms that it uses."""
    instructions = pikepdf.parse_content_stream(owner)
    modes, kept = [0], []
    for instruction in instructions:
        operator = str(instruction.operator)
        if operator == "q":
            modes.append(modes[-1])
        elif operator == "Q" and len(modes) > 1:
            modes.pop()
        elif operator == "Tr":
            modes[-1] = int(instruction.operands[0])  # type: ignore[arg-type]
        if operator not in _SHOWING or modes[-1] != _INVISIBLE:
            kept.append(instruction)
    if len(kept) < len(instructions):
        content = pikepdf.unparse_content_stream(kept)
        if isinstance(owner, pikepdf.Stream):
            owner.write(content)
        else:
            owner.Contents = pdf.make_stream(content)
    none = pikepdf.Dictionary()
    for _, form in owner.get("/Resources", none).get("/XObject", none).items():
        if form.get("/Subtype") == Name.Form and form.objgen not in seen:
            seen.add(form.objgen)
            _remove_hidden_text(pdf, form, seen)
