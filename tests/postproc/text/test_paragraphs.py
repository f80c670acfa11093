import pytest

from postproc.document import Line, Page, plain_characters
from postproc.text.paragraphs import reflowed


def reflow(text, lang):
    return reflowed(Page(tuple(Line(plain_characters(line)) for line in text.split("|"))), lang).text.splitlines()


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
    assert reflow(lines, lang) == paragraphs
