import csv
import json
import os
import shutil

import numpy as np
import pytest
from PIL import Image

from tests.support import TEXTS, page, picture, run, save
from training.paths import ROOT

TRUTH = "\n".join(TEXTS["jpn"]) + "\n"
WRONG, RIGHT = "新しいコンビュータを使って計算する。\n", "新しいコンピュータを使って計算する。\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(page("jpn").grey, tmp_path / "page.png")
    (tmp_path / "page.gt.txt").write_text(TRUTH, encoding="utf-8")
    (tmp_path / "wrong.txt").write_text(WRONG, encoding="utf-8")
    return tmp_path


def test_ocr_says_which_language_it_chose_and_reads_on_past_a_bad_file(folder):
    (folder / "bad.png").write_text("no image")
    shutil.copy("page.png", "-ページ 1.png")
    done = run("ocr", "--", "bad.png", "-ページ 1.png")
    assert (done.returncode, done.stdout) == (1, TRUTH)
    assert "detected jpn" in done.stderr
    assert "bad.png: not a readable image" in done.stderr


def test_each_page_of_a_book_gets_a_page_xml_file(folder, cli):
    save(page("jpn").grey, folder / "book.tif", save_all=True, append_images=[Image.new("L", (90, 90), 255)])
    assert cli("ocr", "book.tif", "-l", "jpn", "-o", "book.page.xml").returncode == 0
    assert sorted(path.name for path in folder.glob("*.xml")) == ["book.page.p0001.xml", "book.page.p0002.xml"]
    assert not list(folder.glob(".*"))


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["ocr", "page.png", "-l", "deu"], 2, "unsupported language"),
        (["ocr", "page.png", "-o", "out.docx"], 2, "no format ends in .docx"),
        (["ocr", "page.png", "-f", "pdf", "-o", "page.png"], 2, "would overwrite an input"),
        (["ocr", "nowhere.png"], 1, "nowhere.png: cannot be read"),
        (["correct", "wrong.txt", "-o", "./"], 2, "--in-place"),
        (["correct", "wrong.txt", "--changes", "wrong.txt"], 2, "would overwrite an input"),
        (["ocr", "page.png", "--password-file", "wrong.txt", "-o", "wrong.txt"], 2, "would overwrite an input"),
        (["ocr", "page.png", "-q", "-v"], 2, "not both"),
        (["index", "--prune", "-o", "nowhere"], 2, "an index that exists"),
        (["correct", "page.png"], 1, "page.png: not a text file"),
        (["spot", "page.png"], 2, "at least one keyword"),
        (["spot", "page.png", "-k", "図書", "--font", "wrong.txt"], 3, "not a font"),
        (["spot", "--index", "wrong.txt", "-k", "図書"], 1, "cannot be used as an index"),
        (["eval", "wrong.txt"], 1, "no true text"),
    ],
)
def test_exit_codes_and_messages(cli, arguments, code, message):
    done = cli(*arguments)
    assert done.returncode == code
    assert message in done.stderr


def test_a_missing_tesseract_or_language_gets_its_install_command(folder, cli, monkeypatch):
    assert cli("doctor", "-l", "jpn").returncode == 0
    absent = run("ocr", "page.png", "-l", "jpn", env=os.environ | {"PATH": str(folder)})
    monkeypatch.setenv("TESSDATA_PREFIX", str(folder))
    for done in (absent, cli("ocr", "page.png"), cli("doctor", "-l", "jpn")):
        assert done.returncode == 3
        assert "sudo apt-get install tesseract-ocr tesseract-ocr-jpn" in done.stdout + done.stderr


def test_correct_from_standard_input_with_a_list_of_changes(folder):
    (folder / "pairs.txt").write_text("計算 → =計算", encoding="utf-8")
    done = run(
        "correct", "--dict", "pairs.txt", "--changes", "changes.csv", stdin=WRONG.replace("\n", "\r\n").encode("cp932")
    )
    assert done.stdout == RIGHT.replace("計算", "=計算")
    with open("changes.csv", encoding="utf-8-sig", newline="") as file:
        rows = [(row["line"], row["column"], row["old"], row["new"]) for row in csv.DictReader(file)]
    assert rows == [("1", "6", "ビ", "ピ"), ("1", "14", "", "'=")]


def test_correct_shows_converts_and_overwrites_only_when_asked(folder, cli):
    assert f"-{WRONG}+{RIGHT}" in cli("correct", "wrong.txt", "--dry-run", "-o", "never.txt").stdout
    cli("correct", "wrong.txt", "-o", "out.hocr", "--changes", "changes.jsonl")
    assert not (folder / "never.txt").exists()
    assert json.loads((folder / "changes.jsonl").read_text(encoding="utf-8"))["new"] == "ピ"
    assert cli("correct", "out.hocr", "-f", "txt").stdout == RIGHT
    assert (folder / "wrong.txt").read_text(encoding="utf-8") == WRONG
    cli("correct", "wrong.txt", "--in-place")
    assert (folder / "wrong.txt").read_text(encoding="utf-8") == RIGHT


def test_correct_reflows_what_it_has_corrected_and_only_into_a_new_text(cli, folder):
    wrapped = "研究室では来月から、新しいコンビュ\nータを使って計算する。\n結果は図書館で公開する。\n"
    (folder / "wrapped.txt").write_text(wrapped, encoding="utf-8")
    done = cli("correct", "wrapped.txt", "--reflow")
    assert (done.returncode, done.stdout) == (0, f"研究室では来月から、{RIGHT}結果は図書館で公開する。\n")
    for options, cause in ((["--in-place"], "writes a new text"), (["-o", "out.hocr"], "only plain text")):
        refused = cli("correct", "wrapped.txt", "--reflow", *options)
        assert refused.returncode == 2
        assert cause in refused.stderr
    assert (folder / "wrapped.txt").read_text(encoding="utf-8") == wrapped
    assert not (folder / "out.hocr").exists()


def test_dict_builds_checks_compiles_and_learns(folder, cli):
    (folder / "clean.txt").write_text("山田製作所の新製品が出た。私は山田製作所で働く。", encoding="utf-8")
    cli("dict", "build", "clean.txt", "-o", "terms.csv")
    cli("dict", "compile", "terms.csv", "-o", "terms.cjkdict")
    assert cli("dict", "check", "terms.cjkdict").stdout == "terms.cjkdict: 1 terms, 0 replacements, 0 confusions\n"
    assert (
        cli("correct", "--dict", "terms.cjkdict", stdin="明日は山由製作所へ行く。".encode()).stdout
        == "明日は山田製作所へ行く。"
    )
    for name, text in (
        ("read.txt", "囲議を開く。囲社に行く。囲場は広い。囲員になる。"),
        ("true.txt", "会議を開く。会社に行く。会場は広い。会員になる。"),
    ):
        (folder / name).write_text(text, encoding="utf-8")
    cli("dict", "learn", "read.txt", "true.txt", "-o", "learned.cjkdict")
    sample = "友人に囲う予定だ。"
    assert cli("correct", stdin=sample.encode()).stdout == sample
    assert cli("correct", "--dict", "learned.cjkdict", stdin=sample.encode()).stdout == "友人に会う予定だ。"


def test_eval_counts_errors_fixes_and_breaks(folder, cli):
    for name, text in (
        ("truth.txt", "甲乙丙丁 戊己庚辛壬癸"),
        ("before.txt", "田乙内丁 戊己庚辛王癸"),
        ("after.txt", "甲乙丙丁戊已庚辛王癸"),
    ):
        (folder / name).write_text(text, encoding="utf-8")
    total = json.loads(cli("eval", "after.txt", "--truth", "truth.txt", "--before", "before.txt", "--json").stdout)[
        "total"
    ]
    assert [total[name] for name in ("first_error_rate", "error_rate", "fixed", "broken")] == [0.3, 0.2, 2, 1]
    assert total["error_rate_with_spaces"] == pytest.approx(3 / 11)
    assert cli("eval", ".", "-l", "jpn").stdout.splitlines()[1].split()[:2] == [
        "page.png",
        str(len("".join(TEXTS["jpn"]))),
    ]


def test_spaces_and_half_width_kana_are_the_users_choice(folder, cli):
    (folder / "spaced.txt").write_text("ｶﾀｶﾅ を 使 う 。 図 書 館 へ 行 く 。\n", encoding="utf-8")
    assert cli("correct", "spaced.txt").stdout == "カタカナを使う。図書館へ行く。\n"
    kept = cli("correct", "spaced.txt", "--spaces", "keep", "--no-widen-kana")
    assert kept.stdout == (folder / "spaced.txt").read_text(encoding="utf-8")
    assert cli("correct", "spaced.txt", "--spaces", "some").returncode == 2


def test_keywords_come_in_their_dictionary_form_with_their_part_of_speech(folder, cli):
    (folder / "note.txt").write_text("郷土資料室で地図を眺めた。郷土資料室から庭を眺める。\n", encoding="utf-8")
    rows = {row["word"]: row for row in map(json.loads, cli("keywords", "note.txt", "--json").stdout.splitlines())}
    assert (rows["眺める"]["part_of_speech"], rows["眺める"]["forms"]) == ("verb", ["眺め", "眺める"])
    assert cli("keywords", "note.txt", "--pos", "-n", 1).stdout.split()[::3] == ["郷土資料室", "noun"]


def test_keywords_lists_words_with_scores(cli):
    word, score, count = cli("keywords", "page.gt.txt", "-n", 1).stdout.split()
    assert (word, count) == ("図書館", "2")
    assert float(score) > 0


def hits(cli, *arguments):
    done = cli("spot", "--json", *arguments)
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def test_spot_needs_no_tesseract_and_marks_its_hits(folder):
    (folder / "words.csv").write_bytes("キーワード,頻度\r\n座席,1\r\n".encode("cp932"))
    done = run(
        "spot", "page.png", "--keywords", "words.csv", "--json", "-o", "marked/", env=os.environ | {"PATH": str(folder)}
    )
    hit = json.loads(done.stdout)
    assert list(hit) == ["file", "page", "keyword", "boxes", "score", "method", "printed"]
    left, top, right, bottom = hit["boxes"][0]
    marked = np.asarray(Image.open("marked/page.png")).astype(int)
    assert left < right and top < bottom
    assert (marked[top:bottom, left:right, 0] > marked[top:bottom, left:right, 2]).all()


def test_an_index_grows_and_answers_as_the_images_do_without_them(folder, cli):
    scans = [save(page("jpn").grey, folder / "scans" / "a.png")]
    cli("index", "scans", "-o", "shelf.idx")
    scans.append(save(picture(["図書館の資料"], vertical=True), folder / "scans" / "b.png"))
    assert "files added: 1; indexed already: 1" in cli("index", "scans", "-o", "shelf.idx").stderr
    direct = hits(cli, *scans, "-k", "図書館", "-k", "資料")
    shutil.rmtree("scans")
    assert len(direct) == 5
    assert hits(cli, "--index", "shelf.idx", "-k", "図書館", "-k", "資料") == [
        hit | {"stale": "gone"} for hit in direct
    ]


def test_an_index_and_a_dictionary_of_format_version_1_open_whole(cli):
    data = ROOT / "tests" / "data"
    assert [
        (hit["file"], hit["page"], len(hit["boxes"]))
        for hit in hits(cli, "--index", data / "index-v1.sqlite", "-k", "資料")
    ] == [("page.png", 1, 2)]
    listed = cli("dict", "check", "--list", data / "dictionary-v1.cjkdict").stdout.splitlines()
    assert listed[1:] == ["山田商事\t3\t名詞", "末来 → 未来", "# 末 is read for 未: 0.5"]
