import pytesseract
import pytest
from PIL import Image

import postproc
from tests.support import TEXTS, document, errors, page, photocopy, picture

PAGES = [*((lang, False) for lang in TEXTS), ("jpn", True), ("chi_tra", True), ("chi_sim", True)]


@pytest.mark.parametrize(("lang", "vertical"), PAGES)
def test_text_comes_out_with_its_real_spaces_and_widths(lang, vertical):
    read = document(lang, vertical)
    assert read.text.splitlines() == TEXTS[lang]
    assert {line.vertical for line in read.lines} == {vertical}


@pytest.mark.parametrize(("lang", "vertical"), PAGES)
def test_each_character_has_its_box_candidates_and_confidence(lang, vertical):
    for line, boxes in zip(document(lang, vertical).lines, page(lang, vertical).boxes, strict=True):
        for char, box in zip(line.characters, boxes, strict=True):
            if char.text.isalpha():
                assert char.box.overlap(box) > 0.75
                assert 0.5 < char.confidence <= 1
                assert char.text in [own.text for own in char.candidates]


@pytest.mark.parametrize("lang", TEXTS)
def test_the_language_is_detected(lang):
    assert postproc.ocr(Image.fromarray(page(lang).grey)).lang == lang


def test_a_photocopy_has_far_fewer_errors_than_tesseract_makes_and_every_change_is_explained():
    lines = [
        "鬱蒼とした森の奥で、檸檬色の蝶が優雅に舞っていた。",
        "彼は躊躇せず、葡萄酒の瓶と林檎を籠に詰めて出発した。",
        *TEXTS["jpn"],
    ]
    grey = photocopy(picture(lines, em_px=30))
    read, theirs = postproc.ocr(grey, "jpn"), pytesseract.image_to_string(grey, "jpn", "--psm 6")
    assert errors(read.text, lines) <= errors(theirs, lines) / 4
    letters = [change for change in read.corrections if change.new.isalpha() and change.reason != "width"]
    assert len(letters) >= 4
    assert all(change.evidence[change.reason] > 0 for change in letters)
    assert errors("".join(line.original for line in read.lines), lines) >= len(letters)


@pytest.mark.parametrize(
    ("lang", "line"),
    [
        ("jpn", "ポストにボールペンとポスターを入れた。"),
        ("jpn", "①申請書を3部、②写真を2枚用意する。"),
        ("jpn", "会議は2024年11月15日に第3会議室で開く。"),
        ("kor", "① 모든 국민은 제3조와 법률에 따라 신고한다."),
        ("kor", "① 모든 국민은 제3조에 따라 2년마다 신고한다."),
        ("kor", "우리는 Python 언어와 Linux 서버를 사용한다."),
        ("chi_sim", "请安装Visual Studio Code（最新版本）：谢谢！"),
    ],
    ids=[
        "a glyph read twice",
        "circled numbers",
        "plain digits",
        "circled in Korean",
        "a space before a digit",
        "Latin in Korean",
        "spaces and widths",
    ],
)
def test_the_faults_that_users_report_most(lang, line):
    assert postproc.ocr(picture([line], lang), lang).text == line + "\n"


def test_a_tall_korean_page_is_not_taken_for_vertical_text():
    lines = [line[start : start + 12].strip() for line in TEXTS["kor"] * 3 for start in (0, 12)]
    read = postproc.ocr(picture(lines, "kor", leading=1.25), "kor")
    assert not any(line.vertical for line in read.lines)
    assert errors(read.text, lines) <= 2


def test_lines_of_small_latin_letters_keep_their_case():
    latin = ["a common source was a new museum", "www.example.com/news"]
    assert [line.text for line in postproc.ocr(picture(TEXTS["jpn"] + latin), "jpn").lines][3:] == latin


def test_a_vert_name_settles_a_grid_that_makes_no_sense_but_does_not_garble_level_text():
    grid = picture(["龍鼎麟鶴", "瓶鋼霧簿", "艦鐘膳藩", "騎糧曜鎖"], leading=1.0)
    assert postproc.ocr(grid, "jpn_vert+eng").text.split() == ["鶴簿藩鎖", "麟霧膳曜", "鼎鋼鐘糧", "龍瓶艦騎"]
    assert postproc.ocr(page("jpn").grey, "jpn_vert").text.splitlines() == TEXTS["jpn"]


def test_keywords_are_the_documents_own_words():
    words = [keyword.word for keyword in document("chi_sim").keywords]
    assert words[0] == "图书馆"
    assert "可以" not in words


def test_a_dictionary_reaches_the_reading(tmp_path):
    (tmp_path / "terms.txt").write_text("駅に近い → 駅から近い\n", encoding="utf-8")
    read = postproc.ocr(page("jpn").grey, "jpn", dictionaries=tmp_path / "terms.txt")
    assert read.text.endswith("図書館は駅から近い。\n")
    assert (read.corrections[-1].old, read.corrections[-1].reason) == ("に", "replacement")


def test_a_blank_page_gives_empty_text():
    assert postproc.ocr(Image.new("L", (400, 300), 255)).text == ""


@pytest.mark.parametrize("lang", ["eng", "jpn+deu", ""])
def test_other_languages_are_a_wrong_call(lang):
    with pytest.raises(postproc.UsageError, match="chi_sim, chi_tra, jpn, kor"):
        postproc.ocr(page("jpn").grey, lang)
