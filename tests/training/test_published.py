import ctypes
from functools import cache

import pypdfium2 as pdfium
import pytest
from fontTools import subset

from training.published import TextLayer
from training.synthesis.plain import TEST_FACES


@cache
def small_font():
    font = subset.load_font(TEST_FACES["jpn"].path, subset.Options(), dontLoadGlyphNames=True)
    subsetter = subset.Subsetter(subset.Options(layout_features=[], drop_tables=["GSUB"]))
    subsetter.populate(text="図書館")
    subsetter.subset(font)
    return font


def page_in_a_face_named(name, path):
    """Return a page that says 図書館 in an embedded face."""
    font = small_font()
    for record in font["name"].names:
        record.string = name
    font.save(path)
    data, document = path.read_bytes(), pdfium.PdfDocument.new()
    page = document.new_page(200, 100)
    buffer = (ctypes.c_uint8 * len(data)).from_buffer_copy(data)
    face = pdfium.raw.FPDFText_LoadFont(document, buffer, len(data), pdfium.raw.FPDF_FONT_TRUETYPE, True)
    text = pdfium.raw.FPDFPageObj_CreateTextObj(document, face, 12)
    pdfium.raw.FPDFText_SetText(text, (ctypes.c_ushort * 4)(*map(ord, "図書館")))
    pdfium.raw.FPDFPage_InsertObject(page, text)
    page.gen_content()
    return page


@pytest.mark.parametrize(
    ("name", "allowed"),
    [
        ("MS-Mincho", True),
        *((name, False) for name in ("IPAexMincho", "TakaoPGothic", "Migu1C", "TW-Sung", "WenQuanYiZenHei", "UnDotum")),
    ],
)
def test_a_page_in_a_reserved_face_is_not_trained_on(tmp_path, name, allowed):
    layer = TextLayer(page_in_a_face_named(name, tmp_path / "face.ttf"))
    assert (layer.text, layer.may_be_trained_on) == ("図書館\n", allowed)
