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

_INVISIBLE = 3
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
                font = PageFont()
                matrix = pixels_to_page(sheet, page.width, page.height)
                shown = [_show(*placed, matrix, font) for placed in runs_of(page)]
                name = _add_font(sheet, font.embed(pdf, shared))
                sheet.contents_add(b"q\n", prepend=True)
                sheet.contents_add("\n".join(["\nQ q", *(f"BT {name} {text} ET" for text in shown), "Q\n"]).encode())


def _add_font(sheet: pikepdf.Page, font: pikepdf.Object) -> str:
    """Pages may share one dictionary of resources, so each gets a name that is still free."""
    taken = sheet.resources.get("/Font", pikepdf.Dictionary())
    name = next(name for index in range(len(taken), 2 * len(taken) + 1) if (name := f"/Cjkpost{index}") not in taken)
    sheet.add_resource(font, Name.Font, Name(name))
    return name


def _show(line: Line, run: Run, following: Run | None, matrix: pikepdf.Matrix, font: PageFont) -> str:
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
    shown = " ".join(f"<{''.join(part)}> Tj" for part in parts if part)
    return f"{size_pt:.3f} Tf {_INVISIBLE} Tr {axes} {x:.3f} {y:.3f} Tm {shown}"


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
