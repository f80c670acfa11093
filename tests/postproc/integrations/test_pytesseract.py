import inspect

import pytesseract as real
import pytest
from PIL import Image

from benchmarks.pdf_text import extracted_lines
from postproc import pytesseract as ours
from postproc.formats import registry
from tests.support import TEXTS, page, picture, save

LINE = TEXTS["jpn"][0]
IMAGE = picture([LINE])
CALLS = ["image_to_string", "image_to_data", "image_to_boxes", "image_to_pdf_or_hocr", "image_to_alto_xml"]


@pytest.mark.parametrize("name", CALLS)
def test_the_arguments_are_the_same(name):
    mine, theirs = (
        [(own.name, own.default) for own in inspect.signature(getattr(module, name)).parameters.values()]
        for module in (ours, real)
    )
    assert mine == theirs


@pytest.mark.parametrize(
    ("name", "kind"),
    [(name, kind) for name in CALLS[:3] for kind in ("bytes", "dict")] + [("image_to_data", "data.frame")],
)
def test_the_types_and_columns_are_the_same(name, kind):
    mine, theirs = (getattr(module, name)(IMAGE, "jpn", "--psm 7", output_type=kind) for module in (ours, real))
    assert type(mine) is type(theirs)
    assert kind == "bytes" or list(mine) == list(theirs)


def test_every_call_gives_the_corrected_text(tmp_path):
    assert ours.image_to_string(str(save(IMAGE, tmp_path / "a.png")), lang="jpn+eng") == LINE + "\n"
    assert "".join(ours.image_to_data(IMAGE, "jpn", output_type=ours.Output.DICT)["text"]) == LINE
    boxes = ours.image_to_boxes(page("jpn").grey, "jpn", output_type="dict")
    assert boxes["char"][0] == "市"
    assert boxes["top"][0] == pytest.approx(page("jpn").grey.shape[0] - 36, abs=5)
    for markup in (ours.image_to_alto_xml(IMAGE, "jpn"), ours.image_to_pdf_or_hocr(IMAGE, "jpn", extension="hocr")):
        assert registry.parse(markup.decode(), "f").document.text == LINE + "\n"
    (tmp_path / "out.pdf").write_bytes(ours.image_to_pdf_or_hocr(Image.fromarray(IMAGE), "jpn"))
    assert extracted_lines(tmp_path / "out.pdf")["pdftotext"] == [LINE]


@pytest.mark.parametrize(
    ("lang", "config"), [(None, ""), ("eng", "--psm 7"), ("jpn", "--psm 7 -c tessedit_char_whitelist=0123456789")]
)
def test_other_languages_and_settings_pass_through(lang, config):
    image = picture(["Room 2048 図書館"])
    assert ours.image_to_string(image, lang, config) == real.image_to_string(image, lang, config)
    assert ours.get_languages is real.get_languages


def test_the_exceptions_are_the_same(monkeypatch):
    with pytest.raises(RuntimeError, match="Tesseract process timeout"):
        ours.image_to_string(IMAGE, "jpn", timeout=0.001)
    with pytest.raises(TypeError, match="Unsupported image object"):
        ours.image_to_string(42, "jpn")
    with pytest.raises(ours.TesseractError):
        ours.image_to_string("nowhere.png", "jpn")
    with pytest.raises(ValueError, match="Unsupported extension"):
        ours.image_to_pdf_or_hocr(IMAGE, "jpn", extension="doc")
    monkeypatch.setattr(ours.pytesseract, "tesseract_cmd", "/nowhere/tesseract")
    with pytest.raises(real.TesseractNotFoundError):
        ours.image_to_string(IMAGE, "jpn")


def test_candidates_for_each_character():
    found = ours.image_to_candidates(picture([LINE], em_px=15), "jpn", n=3)
    assert all(row["candidates"][0] == (row["text"], row["confidence"]) for row in found)
    assert all(sum(share for _, share in row["candidates"]) <= 1.001 for row in found)
    assert max(len(row["candidates"]) for row in found) == 3
