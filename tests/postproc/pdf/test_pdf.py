import numpy as np
import pikepdf
import pypdfium2
import pytest
from PIL import Image

from benchmarks.pdf_text import extracted_lines, found_boxes
from postproc.pdf.text_layer import write_searchable
from spotter.boxes import Box, union
from tests.support import LIBRARY, TEXTS, document, page, picture, save

PAGES = [*((lang, False) for lang in TEXTS), ("jpn", True), ("chi_tra", True)]

SHORT_COLUMNS = ["図書館は資料を集めて保存", "する。", "利用者は座席を予約して使", "う。", "休館日は月曜日とする。"]


def check_layer(path, lang, vertical):
    sheet, word = page(lang, vertical), LIBRARY[lang]
    assert extracted_lines(path) == {"pdftotext": TEXTS[lang], "pdfium": TEXTS[lang]}
    places = [
        union(boxes[line.index(word) :][:3])
        for line, boxes in zip(TEXTS[lang], sheet.boxes, strict=True)
        if word in line
    ]
    for found, place in zip(found_boxes(path, word, sheet.grey.shape[1]), places, strict=True):
        assert found.overlap(place) > 0.8
        assert found.width * found.height == pytest.approx(place.width * place.height, rel=0.3)


@pytest.mark.parametrize(("lang", "vertical"), PAGES)
def test_lines_come_back_whole_and_words_in_their_place(tmp_path, lang, vertical):
    with (tmp_path / "out.pdf").open("wb") as output:
        write_searchable(
            [save(page(lang, vertical).grey, tmp_path / "page.png")], document(lang, vertical).pages, output
        )
    check_layer(tmp_path / "out.pdf", lang, vertical)


def images(path):
    with pikepdf.open(path) as pdf:
        return [image.read_raw_bytes() for sheet in pdf.pages for image in sheet.Resources.XObject.values()]


@pytest.mark.parametrize("turns", [0, 1, 2, 3])
def test_a_pdf_keeps_its_images_boxes_rotation_bookmarks_and_metadata(tmp_path, turns, cli):
    save(np.rot90(np.pad(page("jpn").grey, 50, constant_values=255), turns), tmp_path / "plain.pdf", quality=95)
    with pikepdf.open(tmp_path / "plain.pdf") as pdf, pdf.open_outline() as outline:
        _, _, right, top = map(float, pdf.pages[0].mediabox)
        pdf.pages[0].CropBox, pdf.pages[0].Rotate = [12, 12, right - 12, top - 12], 90 * turns
        outline.root.append(pikepdf.OutlineItem("第一章", 0))
        pdf.docinfo.Title = "題名"
        outline.__exit__(None, None, None)
        pdf.save(tmp_path / "scan.pdf")
    assert cli("ocr", tmp_path / "scan.pdf", "-l", "jpn", "-o", tmp_path / "out.pdf").returncode == 0
    check_layer(tmp_path / "out.pdf", "jpn", False)
    assert images(tmp_path / "out.pdf") == images(tmp_path / "scan.pdf")
    with pikepdf.open(tmp_path / "out.pdf") as pdf, pdf.open_outline() as outline:
        assert (pdf.docinfo.Title, outline.root[0].title, pdf.pages[0].Rotate) == ("題名", "第一章", 90 * turns)
        assert pdf.pages[0].CropBox[0] == 12
        assert pdf.check_pdf_syntax() == []


def test_images_become_one_pdf_whose_text_is_then_kept_or_redone(tmp_path, cli):
    jpeg = save(page("jpn").grey, tmp_path / "a.jpg", quality=90)
    Image.fromarray(page("jpn", True).grey).convert("RGBA").save(tmp_path / "b.png")
    first, kept, redone = (tmp_path / name for name in ("first.pdf", "kept.pdf", "redone.pdf"))
    cli("ocr", jpeg, tmp_path / "b.png", "-l", "jpn", "-o", first)
    assert images(first)[0] == jpeg.read_bytes()
    (tmp_path / "d.txt").write_text("来月→今月", encoding="utf-8")
    assert (
        "2 pages have text already" in cli("ocr", first, "-l", "jpn", "--dict", tmp_path / "d.txt", "-o", kept).stderr
    )
    cli("ocr", first, "-l", "jpn", "--dict", tmp_path / "d.txt", "-o", redone, "--redo-text")
    assert extracted_lines(kept)["pdfium"] == TEXTS["jpn"] * 2
    assert extracted_lines(redone)["pdfium"] == [line.replace("来月", "今月") for line in TEXTS["jpn"] * 2]


def test_hits_become_highlights_over_their_words(tmp_path, cli):
    sheet = page("jpn")
    cli("spot", save(sheet.grey, tmp_path / "scan.pdf"), "-l", "jpn", "-k", "座席", "-o", tmp_path / "out.pdf")
    with pikepdf.open(tmp_path / "out.pdf") as pdf:
        assert [(note.Subtype, note.Contents) for note in pdf.pages[0].Annots] == [("/Highlight", "座席")]
    shown = np.asarray(pypdfium2.PdfDocument(tmp_path / "out.pdf")[0].render(300 / 72).to_pil().convert("RGB")).astype(
        int
    )
    rows, columns = np.nonzero(shown[..., 0] - shown[..., 2] > 100)
    start = TEXTS["jpn"][1].index("座席")
    assert Box(columns.min(), rows.min(), columns.max(), rows.max()) == pytest.approx(
        union(sheet.boxes[1][start : start + 2]), abs=6
    )


@pytest.mark.parametrize("vertical", [False, True])
def test_wide_blanks_and_indents_do_not_break_lines(tmp_path, vertical, cli):
    lines = [
        "第一条\u3000図書館の目的",
        "\u3000\u3000資料を集めて保存する",
        "第二条\u3000利用の方法",
        "\u3000\u3000\u3000\u3000座席を予約する",
    ]
    scan = save(picture(lines, vertical=vertical), tmp_path / "page.png")
    cli("ocr", scan, "-l", "jpn_vert" if vertical else "jpn", "-o", tmp_path / "out.pdf")
    expected = [" ".join(line.split()) for line in lines]
    assert extracted_lines(tmp_path / "out.pdf") == {"pdftotext": expected, "pdfium": expected}


def test_a_short_column_does_not_tear_the_next(tmp_path, cli):
    scan = save(picture(SHORT_COLUMNS, vertical=True), tmp_path / "page.png")
    cli("ocr", scan, "-l", "jpn", "-o", tmp_path / "out.pdf")
    assert extracted_lines(tmp_path / "out.pdf")["pdfium"] == SHORT_COLUMNS


@pytest.mark.parametrize("is_scan", [True, False])
def test_a_scan_with_a_typed_stamp_is_read_and_the_stamp_stands_once(tmp_path, cli, is_scan):
    stamp = "Received 2024"
    save(np.pad(page("jpn").grey, ((0, 90), (0, 0)), constant_values=255), tmp_path / "plain.pdf", quality=95)
    with pikepdf.open(tmp_path / "plain.pdf") as pdf:
        font = {"/Type": pikepdf.Name.Font, "/Subtype": pikepdf.Name.Type1, "/BaseFont": pikepdf.Name.Helvetica}
        pdf.pages[0].Resources.Font = {"/F": font}
        if not is_scan:
            del pdf.pages[0].Contents
        pdf.pages[0].contents_add(f"BT /F 9 Tf 12 10 Td ({stamp}) Tj ET".encode())
        pdf.save(tmp_path / "stamped.pdf")
    done = cli("ocr", tmp_path / "stamped.pdf", "-l", "jpn", "-o", tmp_path / "out.pdf")
    assert ("have text already" in done.stderr) != is_scan
    assert sorted(extracted_lines(tmp_path / "out.pdf")["pdftotext"]) == sorted([stamp, *TEXTS["jpn"] * is_scan])
