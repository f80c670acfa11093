import inspect
import shutil

import numpy as np
import pytesseract as real
import pytest
from PIL import Image

from benchmarks.pdf_text import extracted_lines
from postproc import pytesseract as ours
from postproc.formats import registry
from postproc.tesseract.installation import installation
from tests.support import TEXTS, page, picture, save

LINE = TEXTS["jpn"][0]
IMAGE = picture([LINE])
CALLS = ["image_to_string", "image_to_data", "image_to_boxes", "image_to_pdf_or_hocr", "image_to_alto_xml"]


@pytest.mark.parametrize("name", CALLS)
def test_the_arguments_are_the_same(name):
    mine, theirs = (
        [(argument.name, argument.default) for argument in inspect.signature(getattr(module, name)).parameters.values()]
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
    ("lang", "config", "cause"),
    [
        (None, "", None),
        ("eng", "--psm 7", None),
        ("jpn", "--psm 7 -c tessedit_char_whitelist=0123456789", "honour '-c tessedit_char_whitelist=0123456789'"),
        ("jpn+osd", "--psm 7", "all the languages of 'jpn+osd'"),
    ],
)
def test_other_languages_and_settings_pass_through(lang, config, cause, caplog):
    image = picture(["Room 2048 図書館"])
    assert ours.image_to_string(image, lang, config) == real.image_to_string(image, lang, config)
    assert ours.get_languages is real.get_languages
    assert [cause in message for message in caplog.messages] == [True] * bool(cause)


def test_tesseract_4_is_used_plainly_with_a_warning(faulty_tesseract, monkeypatch, caplog):
    monkeypatch.setenv("PATH", faulty_tesseract(":", version="4.1.1")["PATH"])
    assert "図書館" in letters(ours.image_to_string(IMAGE, "jpn", "--psm 7"))
    assert "without cjkpost: Tesseract 5 or later is needed, not 4.1.1. Upgrade it" in caplog.text


def test_a_missing_vertical_model_is_named(tmp_path, caplog):
    shutil.copy(installation().require("jpn"), tmp_path)
    column, config = picture([LINE], vertical=True), f"--tessdata-dir {tmp_path}"
    assert ours.image_to_string(column, "jpn", config) == real.image_to_string(column, "jpn", config)
    assert "without cjkpost: Tesseract has no language jpn_vert" in caplog.text
    with pytest.raises(real.TesseractError, match="no language jpn_vert"):
        ours.image_to_candidates(column, "jpn", config)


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
    assert len(found) == pytest.approx(len(LINE), abs=2)
    assert all(row["candidates"][0] == (row["text"], row["confidence"]) for row in found)
    assert all(sum(share for _, share in row["candidates"]) <= 1.001 for row in found)
    assert max(len(row["candidates"]) for row in found) == 3


SHORT = "資料を借りることができる。"  # Tesseract alone reads this rightly too.


def letters(result):
    return "".join((result.decode() if isinstance(result, bytes) else result).split())


@pytest.mark.parametrize(
    "call",
    [
        lambda module, path: letters(module.image_to_string(Image.open(path), lang="jpn")),
        lambda module, path: letters(module.image_to_string(path, lang="jpn", config=None, timeout=60, nice=1)),
        lambda module, path: letters(module.image_to_string(np.array(Image.open(path).convert("RGB")), "jpn")),
        lambda module, path: letters(module.image_to_string(path, "jpn", r"--oem 3 --psm 6")),
        lambda module, path: letters(module.image_to_string(path + ".txt", lang="jpn")),
        lambda module, path: module.image_to_boxes(path, lang="jpn", output_type="dict")["char"],
        lambda module, path: module.image_to_data(path, lang="jpn").splitlines()[:2],
        lambda module, path: module.image_to_pdf_or_hocr(path, lang="jpn", extension="pdf")[:5],
        lambda module, path: module.run_and_get_multiple_output(path, extensions=["txt", "box"], lang="jpn"),
        lambda module, path: module.get_languages(config=""),
    ],
    ids=["PIL", "path", "array", "config", "list of files", "boxes", "data", "pdf", "several outputs", "languages"],
)
def test_the_documented_calls_agree_side_by_side(tmp_path, call):
    path = str(save(picture([SHORT], em_px=44), tmp_path / "a.png"))
    (tmp_path / "a.png.txt").write_text(path + "\n")
    theirs = call(real, path)
    assert theirs
    assert call(ours, path) == theirs


def test_a_blank_line_parts_paragraphs():
    first, second = [*TEXTS["jpn"][1:], "以上とする。"], TEXTS["jpn"][1:]
    image = picture([*first, "\u3000", "\u3000", *second])
    assert "\n\n" in real.image_to_string(image, "jpn").strip()
    assert ours.image_to_string(image, "jpn") == "\n\n".join(map("\n".join, (first, second))) + "\n"


@pytest.mark.parametrize("name", ["a.jpg", "a.tif"])
@pytest.mark.parametrize("opened", [False, True])
def test_an_orientation_tag_counts_only_where_it_does_for_pytesseract(tmp_path, name, opened):
    (exif := Image.Exif())[0x0112] = 6
    grey = picture([SHORT], em_px=44)
    path = str(save(np.rot90(grey) if name == "a.tif" else grey, tmp_path / name, exif=exif))
    # Pillow garbles a turned TIFF that it opens by name, so pytesseract's side is the path.
    mine = ours.image_to_data(Image.open(path) if opened else path, "jpn", "--psm 6", output_type="dict")
    theirs = real.image_to_data(Image.open(path) if opened and name == "a.jpg" else path, "jpn", "--psm 6", 0, "dict")
    assert "".join(mine["text"]) == SHORT
    for column in ("left", "top", "width", "height"):
        assert mine[column][:2] == pytest.approx(theirs[column][:2], abs=25)


def test_a_tessdata_folder_may_have_spaces_backslashes_and_quotes(tmp_path):
    (folder := tmp_path / r"Program Files\it's here").mkdir()
    shutil.copy(installation().require("jpn"), folder)
    found = ours.image_to_candidates(picture([SHORT]), "jpn", f'--tessdata-dir "{folder}"')
    assert "".join(row["text"] for row in found) == SHORT
