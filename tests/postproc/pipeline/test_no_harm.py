import csv

import pytest

import postproc
from dictionaries.language.profiles import PROFILES
from postproc.candidates.image.trust import is_a_dispute, is_beyond_the_image
from postproc.text.editing import Change
from tests.support import picture

MISREAD, RIGHT = "新しいコンビュータを使う。", "新しいコンピュータを使う。"


@pytest.mark.parametrize(
    "form",
    [
        "## 今週の予定\n{}",
        "###今週の予定\n{}",
        'a.jpg\t[{{"transcription": "{}", "points": [[1,2],[3,4]]}}]',
        "予定 {{'本文': '{}', '頁': [1]}}",
        "> - **注意** と `設定` と [案内](a.html) を見よ。{}",
        "| 項目 | 内容 |\n|---|---|\n| 機器 | {} |",
        "予定は<b>来月</b>である。<br>{}",
        "第一章 総則・・・・・・・・・・・・1\n第二章 手続..........12\n{}",
        "氏名＿＿＿＿ 住所________\n{}",
    ],
)
def test_markup_stays_and_the_text_in_it_is_corrected(form):
    assert postproc.correct(form.format(MISREAD), "jpn", min_confidence=0.3).text == form.format(RIGHT) + "\n"


def test_a_mended_separator_is_as_narrow_as_its_digits():
    text = "股本 23.099,157 7,331,396\n盈餘 47,002,412 2,945.827\n"
    assert postproc.correct(text, "chi_tra").text == text.replace("23.", "23,")


@pytest.mark.parametrize(
    ("read", "mended"), [("〈甲)", "(甲)"), ("(甲]", "(甲)"), ("〈甲）", "（甲）"), ("（甲]", "（甲）")]
)
def test_a_mended_bracket_is_as_wide_as_its_partner(read, mended):
    assert postproc.correct(f"{read}は契約する。", "jpn").text == f"{mended}は契約する。\n"


def test_a_name_that_is_plausible_as_it_stands_is_listed_for_review(cli, tmp_path):
    text = "幹事は大田和子氏と菊地正夫氏である。\n記録は大田和子氏がとり、株式会社山由に送った。\n"
    (terms := tmp_path / "terms.txt").write_text("太田和子\n菊池正夫\n株式会社山田\n", encoding="utf-8")
    done = cli("correct", "--dict", terms, "--changes", tmp_path / "changes.csv", stdin=text.encode())
    assert done.stdout == text.replace("山由", "山田")
    with open(tmp_path / "changes.csv", encoding="utf-8-sig") as file:
        rows = [
            [row[name] for name in ("line", "column", "old", "new", "reason", "suggestion")]
            for row in csv.DictReader(file)
        ]
    assert ["2", "4", "大", "大", "review", "太"] in rows
    assert rows[-1] == ["2", "18", "由", "田", "dictionary", ""]


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("会议由王小明先生主持。", "王小朋"),
        ("這次由陳大文先生報告。", "陳太文"),
        ("회의는 김민수 씨가 맡았다.", "김민주"),
    ],
)
def test_a_titled_name_does_not_become_a_listed_look_alike(text, term):
    assert postproc.correct(text, dictionaries=[term]).text == text + "\n"


@pytest.mark.parametrize(
    ("read", "term", "lost"),
    [
        ("患者にロキソプフェンを投与した。", "ロキソプロフェン", "ロ"),
        ("本合同由青禾食品股有限公司签订。", "青禾食品股份有限公司", "份"),
        ("계약은 한빛정밀공업주회사와 맺었다.", "한빛정밀공업주식회사", "식"),
    ],
)
def test_a_term_gets_its_lost_character_back(read, term, lost):
    result = postproc.correct(read, dictionaries=[term])
    assert term in result.text
    assert [(change.old, change.new) for change in result.corrections] == [("", lost)]


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("本合同由青禾食品有限公司签订。", "青禾食品股份有限公司"),
        ("国家发展改革委员会发布通知。", "国家发展和改革委员会"),
        ("東京都図書館で調べた。", "東京都立図書館"),
    ],
)
def test_a_shorter_name_stays(text, term):
    assert postproc.correct(text, dictionaries=[term]).text == text + "\n"


KOREAN = [
    "위원회는 사업의 계획을 세우고 예산 및",
    "결산을 심의하며 도서관과 박물관",
    "등 문화 시설의 운영과 자료의 수집",
    "및 보존에 관한 사항을 정하는 일 등",
    "그 밖의 업무를 맡는다.",
]


@pytest.mark.parametrize("separator", ["\n", " "])
def test_right_korean_text_keeps_its_short_words_single(separator):
    text = separator.join(KOREAN) + "\n"
    assert postproc.correct(text, "kor", image=picture(KOREAN, "kor")).text == text


def test_a_right_contents_page_keeps_its_leaders_and_markup():
    titles = ["第一章 総則", "第二章 図書館の運営", "第三章 資料の保存"]
    printed = [title + "." * (50 - 3 * len(title)) + str(page) for page, title in enumerate(titles, 1)]
    text = "".join(f"## {line.replace('...', '....', 1)}\n" for line in printed)
    assert postproc.correct(text, "jpn", image=picture(printed)).text == text


@pytest.mark.parametrize(("old", "new"), [("╱", "/"), ("／", "∕"), ("│", "|"), ("〇", "○")])
def test_the_file_keeps_its_choice_among_marks_that_print_alike(old, new):
    assert not is_a_dispute(old, new, PROFILES["chi_tra"])


@pytest.mark.parametrize(
    ("line", "start", "end", "new", "is_beyond"),
    [
        ("荷重Fpの値", 3, 4, "。", True),
        ("綿 100%", 2, 3, "", True),
        ("綿 1100%", 2, 3, "", False),
        ("総則......1", 7, 8, "", True),
        ("総則......1", 2, 2, ".", True),
        ("総測......1", 1, 2, "則", False),
    ],
)
def test_what_the_image_cannot_judge(line, start, end, new, is_beyond):
    assert is_a_dispute(line[start:end], new, PROFILES["jpn"])
    assert is_beyond_the_image(line, Change(start, end, new, "glyph", 1.0)) == is_beyond
