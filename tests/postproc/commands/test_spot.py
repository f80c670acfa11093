import csv
import json
import os

import numpy as np
import openpyxl
import pikepdf
import pytest
from PIL import Image

from spotter import fonts
from tests.support import paste, picture, save

NAMES = ["本日の担当は廣瀨　學と髙橋です。", "受付は高橋が行います。"]
KEYWORDS = ["-k", "広瀬 学", "-k", "高橋", "-k", "広瀬学", "-k", "=鈴木<b>"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(picture(NAMES, em_px=44), tmp_path / "scans" / "=a.png")
    return tmp_path


@pytest.fixture(params=["images", "index"])
def source(request, cli):
    if request.param == "images":
        return [os.path.abspath("scans"), "-l", "jpn"]
    cli("index", "scans", "-l", "jpn", "-o", "shelf.idx")
    return ["--index", "shelf.idx"]


def csv_rows(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_hit_names_its_printed_form_and_exact_leaves_other_forms_out(cli, source):
    rows = [row.split("\t") for row in cli("spot", *source, *KEYWORDS).stdout.splitlines()]
    assert [(row[2], *row[5:]) for row in rows] == [("広瀬 学", "", "廣瀨學"), ("高橋", "", "髙橋"), ("高橋",)]
    (hit,) = map(json.loads, cli("spot", *source, *KEYWORDS, "--exact", "--json").stdout.splitlines())
    assert (hit["printed"], hit["boxes"][0][1] > 100) == ("高橋", True)


def test_a_finished_batch_is_not_taken_for_one_with_exact(cli):
    arguments = "spot", "scans", "-l", "jpn", "-k", "高橋", "-o", "marked/"
    assert [len(cli(*arguments, *more).stdout.splitlines()) for more in ([], ["--exact"])] == [2, 1]


def test_the_csv_report_has_every_keyword_with_its_count_place_and_context(cli, source):
    assert cli("spot", *source, *KEYWORDS, "-o", "hits.csv").returncode == 0
    rows = csv_rows("hits.csv")
    assert [[row[name] for name in ("keyword", "count", "page", "printed", "note")] for row in rows] == [
        ["広瀬 学", "1", "1", "廣瀨學", ""],
        ["高橋", "2", "1", "髙橋", ""],
        ["高橋", "2", "1", "高橋", ""],
        ["広瀬学", "1", "1", "廣瀨學", ""],
        ["'=鈴木<b>", "0", "", "", "not found"],
    ]
    assert (rows[0]["file"], rows[0]["before"]) == (os.path.abspath("scans/=a.png"), "本日の担当は")
    assert rows[2]["after"] == "が行います。"
    assert sorted(os.listdir()) in (["hits.csv", "scans"], ["hits.csv", "scans", "shelf.idx"])


def test_the_workbook_keeps_text_as_text_and_names_the_files_that_failed(cli, folder):
    (folder / "scans" / "torn\x01.png").write_bytes(b"no image")
    assert cli("spot", "scans", "-l", "jpn", *KEYWORDS, "-o", "hits.xlsx").returncode == 1
    workbook = openpyxl.load_workbook("hits.xlsx")
    assert list(workbook["Keywords"].values)[2] == ("高橋", 2, 1, "髙橋 高橋", None)
    assert (workbook["Keywords"]["A5"].value, workbook["Keywords"]["A5"].data_type) == ("=鈴木<b>", "s")
    assert workbook["Hits"].max_row == 6
    assert "torn" in workbook["Problems"]["A2"].value


def test_the_html_report_shows_each_hit_and_what_was_not_found(cli, source, tab, folder):
    cli("spot", *source, *KEYWORDS, "-o", "hits.html")
    tab.goto((folder / "hits.html").as_uri())
    assert tab.locator("#absent li").all_inner_texts() == ["=鈴木<b>"]
    assert tab.locator("mark").all_inner_texts() == ["廣瀨學", "髙橋", "高橋", "廣瀨學"]
    assert tab.locator("img").evaluate_all("images => images.map(image => image.naturalWidth > 200)") == [True] * 4


def test_a_report_from_an_index_tells_of_a_changed_file_and_shows_no_picture_of_it(cli, folder):
    cli("index", "scans", "-l", "jpn", "-o", "shelf.csv")
    save(picture(["別の文書"]), folder / "scans" / "=a.png")
    cli("spot", "--index", "shelf.csv", "-k", "高橋", "-o", "hits.html")
    page = (folder / "hits.html").read_text(encoding="utf-8")
    assert ("=a.png: it has changed" in page, "<img" in page) == (True, False)
    assert "would overwrite an input" in cli("spot", "--index", "shelf.csv", "-k", "高橋", "-o", "shelf.csv").stderr


def test_the_other_methods_reports_have_the_text_around_a_hit_too(cli):
    cli("spot", "scans", "-l", "jpn", "-k", "担当", "--method", "whd", "-o", "hits.csv")
    assert [row["before"] for row in csv_rows("hits.csv")] == ["本日の"]


def test_a_word_across_a_page_break_is_one_hit_and_is_marked_on_both_pages(cli):
    bodies = (
        ["来月から開館の時間を延ばす", "ことが先週の会議で決まった", "と発表したのは駅前の市立図"],
        ["書館である。利用者は座席を", "予約して資料を借りることが", "できる。"],
    )
    parts = [
        ((picture(["町の広報"]), 0, 0), (picture(body), 0, 130), (picture([f"- {n} -"]), 200, 400))
        for n, body in enumerate(bodies, 11)
    ]
    first, second = (paste((560, 520), *page) for page in parts)
    Image.fromarray(first).save("book.tif", save_all=True, append_images=[Image.fromarray(second)])
    cli("index", "book.tif", "-l", "jpn", "-o", "shelf.idx")
    for source in (["--index", "shelf.idx"], ["book.tif", "-l", "jpn", "-o", "marked.pdf"]):
        hit = json.loads(cli("spot", *source, "-k", "市立圖書館", "--json").stdout)
        assert (hit["page"], hit["printed"]) == (1, "市立図書館")
        assert np.allclose(
            [*hit["boxes"], *hit["next_page_boxes"]], [(396, 288, 504, 324), (36, 166, 108, 202)], atol=8
        )
    with pikepdf.open("marked.pdf") as pdf:
        assert [len(page.Annots) for page in pdf.pages] == [1, 1]


def test_whd_and_the_doctor_say_when_there_is_no_kai_font(cli, monkeypatch):
    monkeypatch.setattr(fonts, "_KAI_FILES", ())
    for lang, warns in (("chi_tra", True), ("jpn", False)):
        assert (
            "fonts-arphic-ukai" in cli("spot", "scans", "-l", lang, "-k", "受付", "--method", "whd").stderr
        ) == warns
        assert ("fonts-arphic-ukai" in cli("doctor", "-l", lang).stdout) == warns
