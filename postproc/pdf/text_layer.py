"""Adds the corrected text to PDF pages as an invisible layer."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import count, zip_longest
from typing import BinaryIO

import pikepdf
from pikepdf import Name

from dictionaries.files import StrPath
from postproc.document import Page
from postproc.pdf.character_layout import Run, runs_of
from postproc.pdf.existing_text import typed_characters, without_typed_text
from postproc.pdf.font import DESCENT, MOST_STEPS, UNITS_AN_EM, WIDTH_STEP, PageFont, descriptor
from postproc.pdf.sheets import editing, pixels_to_page
from spotter.images.pages import count_pages
from spotter.images.sizes import POINTS_AN_INCH, Resolution

_INVISIBLE = 3
"""The text rendering mode that neither fills nor strokes."""
_SIZE_STEP_PT = 0.002
"""Ghostscript, which makes OCRmyPDF's PDF/A, joins strings of one size, so each of a line's is this much larger."""
_SHOWING = frozenset({"Tj", "TJ", "'", '"'})
"""The operators that show text."""


def write_searchable(
    paths: Sequence[StrPath],
    pages: Iterable[Page],
    output: BinaryIO,
    replace_hidden: bool = False,
    places: Sequence[tuple[StrPath, int]] | None = None,
) -> None:
    """Write the files' pages with a text layer. A `Page` of no size leaves its sheet as it is.

    `places` gives each page's file and index in that, where the pages are not simply all of the files' in order.
    """
    with editing(paths, output) as pdf:
        font_descriptor = descriptor(pdf)
        every = [(path, index) for path in paths for index in range(count_pages(path))]
        if places is not None and list(places) != every:
            sheets = dict(zip(every, pdf.pages, strict=True))
            del pdf.pages[:]
            pdf.pages.extend(sheets[place] for place in places)
        for sheet, page, place in zip(pdf.pages, pages, places or every, strict=True):
            if page.width and replace_hidden:
                _remove_hidden_text(pdf, sheet.obj, set())
            if page.lines:
                to_sheet = pixels_to_page(sheet, page.width, page.height)
                page = without_typed_text(page, typed_characters(*place), to_sheet)
            if page.lines:
                font, font_name = PageFont(), _free_font_name(sheet)
                layer = _layer(sheet, page, font, font_name)
                sheet.add_resource(font.embed(pdf, font_descriptor), Name.Font, Name(font_name))
                # The page's own content may leave the coordinates changed, so it is enclosed.
                sheet.contents_add(b"q\n", prepend=True)
                sheet.contents_add(b"\nQ q\n" + layer + b"Q\n")


def write_text_only(page: Page, resolution: Resolution, output: BinaryIO) -> None:
    """Write the layer as a PDF of its own, for OCRmyPDF. That takes over one content stream, and the font /F1."""
    across_pt, down_pt = (POINTS_AN_INCH / dpi for dpi in resolution)
    with pikepdf.new() as pdf:
        sheet, font = pdf.add_blank_page(), PageFont()
        sheet.MediaBox = pikepdf.Array([0, 0, page.width * across_pt, page.height * down_pt])
        sheet.Contents = pdf.make_stream(_layer(sheet, page, font, "/F1"))
        sheet.add_resource(font.embed(pdf, descriptor(pdf)), Name.Font, Name.F1)
        pdf.save(output, deterministic_id=True)


def _layer(sheet: pikepdf.Page, page: Page, font: PageFont, font_name: str) -> bytes:
    matrix = pixels_to_page(sheet, page.width, page.height)
    runs = runs_of(page)
    text_objects = (
        _text_object(run, _strings(run, following, font), matrix, font_name)
        for run, following in zip_longest(runs, runs[1:])
    )
    return "".join(text_objects).encode()


def _free_font_name(sheet: pikepdf.Page) -> str:
    """Pages may share one dictionary of resources, so each gets a name that is still free."""
    taken = sheet.resources.get("/Font", pikepdf.Dictionary())
    names = (f"/Cjkpost{number}" for number in count(len(taken)))
    return next(name for name in names if name not in taken)


def _codes(run: Run, font: PageFont) -> list[str]:
    """Encode each character at the width that brings the pen to its far edge, so that roundings do not add up."""
    step_px = run.height * WIDTH_STEP / UNITS_AN_EM
    pen, codes = run.edges[0], []
    for char, end in zip(run.text, run.edges[1:], strict=True):
        steps = max(1, round((end - pen) / step_px))
        pen += steps * step_px
        code = font.encode(char, min(steps, MOST_STEPS))
        # What the widest glyph cannot span is filled with spaces.
        for rest in range(steps - MOST_STEPS, 0, -MOST_STEPS):
            code += font.encode(" ", min(rest, MOST_STEPS))
        codes.append(code)
    return codes


def _strings(run: Run, following: Run | None, font: PageFont) -> list[str]:
    """Return the run as one string, or as two: PDFium reverses the order of columns that are one string each."""
    codes = _codes(run, font)
    if run.turns:
        # Each part has two characters or more, since PDFium gives a lone one its own line.
        for cut in range(2, len(codes) - 1):
            if run.may_end_with(cut, following):
                return ["".join(codes[:cut]), "".join(codes[cut:])]
        if not run.may_end_with(0, following):  # A column too short to cut gets a last string all the same.
            return ["".join(codes), font.encode(" ", 1)]
    return ["".join(codes)]


def _text_object(run: Run, strings: list[str], matrix: pikepdf.Matrix, font_name: str) -> str:
    def on_sheet(along: float, across: float) -> tuple[float, float]:
        return matrix.transform(run.to_page(along, across))

    # The text's axes are found by carrying over its origin, and the points one em along and one em up.
    start, baseline = run.edges[0], run.bottom + run.height * DESCENT / UNITS_AN_EM
    x, y = on_sheet(start, baseline)
    along_x, along_y = on_sheet(start + run.height, baseline)
    up_x, up_y = on_sheet(start, baseline - run.height)
    size_pt = abs(up_x - x) + abs(up_y - y)  # One of the two is 0, since all turns are by quarters.
    axes = " ".join(f"{value / size_pt:.5f}" for value in (along_x - x, along_y - y, up_x - x, up_y - y))
    shown = " ".join(
        f"{font_name} {size_pt + _SIZE_STEP_PT * index:.3f} Tf <{string}> Tj" for index, string in enumerate(strings)
    )
    return f"BT {_INVISIBLE} Tr {axes} {x:.3f} {y:.3f} Tm {shown} ET\n"


def _remove_hidden_text(pdf: pikepdf.Pdf, owner: pikepdf.Object, seen: set[tuple[int, int]]) -> None:
    """Drop an earlier OCR's invisible text from a page or a form, and from the forms that it uses."""
    instructions = pikepdf.parse_content_stream(owner)
    modes = [0]  # The rendering mode at each level of q and Q, which save and restore it.
    kept = []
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
    empty = pikepdf.Dictionary()
    for _, form in owner.get("/Resources", empty).get("/XObject", empty).items():
        if form.get("/Subtype") == Name.Form and form.objgen not in seen:
            seen.add(form.objgen)
            _remove_hidden_text(pdf, form, seen)
