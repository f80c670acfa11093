from dataclasses import replace

import pytest

import postproc
from postproc.formats import registry


def document(text, lang):
    return replace(registry.parse(text.replace("|", "\n"), "notes.txt").document, lang=lang)


def reflow(text, lang, **options):
    return postproc.dumps(document(text, lang), "txt", reflow=True, **options)


@pytest.mark.parametrize(
    ("lang", "lines", "paragraphs"),
    [
        (
            "jpn",
            "川沿いの道には古い倉庫が並んでいて、夕|方になると灯りがともる。|冬には雪かきの当番が回ってきて、住民が|総出で働く。",
            [
                "川沿いの道には古い倉庫が並んでいて、夕方になると灯りがともる。",
                "冬には雪かきの当番が回ってきて、住民が総出で働く。",
            ],
        ),
        (
            "chi_sim",
            "请先在电脑上安装最新的Visual||Studio并且重新启动所有的程||序。",
            ["请先在电脑上安装最新的Visual Studio并且重新启动所有的程序。"],
        ),
        (
            "chi_sim",
            "1. 申请人应当提交身份证明材料|2. 申请人应当缴纳规定的手续费",
            ["1. 申请人应当提交身份证明材料", "2. 申请人应当缴纳规定的手续费"],
        ),
        (
            "kor",
            "이용자는 좌석을 예약하고 오래된 자|료를 빌릴 수 있으며 시립 도서관은|역에서 가깝다.",
            ["이용자는 좌석을 예약하고 오래된 자료를 빌릴 수 있으며 시립 도서관은 역에서 가깝다."],
        ),
        (
            None,
            "This page holds all the infor-|mation about the new real-time|service.",
            ["This page holds all the information about the new real-time service."],
        ),
    ],
    ids=["short lines", "Tesseract's blank lines and Latin", "list items", "Korean words", "hyphens"],
)
def test_lines_are_joined_as_their_language_needs(lang, lines, paragraphs):
    assert reflow(lines, lang).splitlines() == paragraphs


BOOK = (
    "山の手帖|川沿いの道には古い倉庫が並んでいて、夕|方になると灯りがともり、近くの町から図|12\f"
    "山の手帖|書館へ通う学生たちが自転車で通り過ぎて|いく。|13\f"
)


def test_a_sentence_goes_on_past_running_heads_and_page_numbers():
    sentence = BOOK.replace("山の手帖|", "").replace("|12\f", "").replace("|13\f", "").replace("|", "")
    assert reflow(BOOK, "jpn") == f"{sentence}\n\f\f"
    assert reflow(BOOK, "jpn", keep_margins=True) == f"山の手帖\n{sentence}\n12\n\f山の手帖\n13\n\f"


def test_a_single_page_keeps_its_title_and_a_closing_number():
    assert reflow("請求書|品名|合計|980", "jpn").split() == ["請求書", "品名", "合計", "980"]


def test_the_totals_of_several_forms_are_no_page_numbers():
    assert reflow("甲社|品名|合計|980\f乙社|品名|合計|1200", "jpn").split()[3::4] == ["980", "1200"]


def test_rows_of_a_table_stay_apart():
    rows = [
        "营业收入合计金额 1,200.50 1,100.00",
        "营业成本合计金额 1,000.25 1,050.75",
        "销售费用合计金额 2,100.00 2,050.00",
    ]
    assert reflow("|".join(rows), "chi_sim").splitlines() == rows


def test_numbering_shows_headings_and_their_levels():
    text = "第一章 总则|一、适用范围|本办法适用于本市行政区域内所有的公共图|书馆。|二、读者|1. 年满六岁|第二章 附则"
    assert [(block.role, block.level) for block in document(text, "chi_sim").blocks] == [
        ("heading", 1),
        ("heading", 2),
        ("paragraph", None),
        ("heading", 2),
        ("list_item", None),
        ("heading", 1),
    ]
