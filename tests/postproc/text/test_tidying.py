import pytest

import postproc
from dictionaries.language.profiles import PROFILES
from postproc.document import Line, plain_characters
from postproc.text.tidying import Tidying


def tidied(text, lang="jpn", spaces="auto"):
    lines = [Line(plain_characters(row)) for row in text.split("\n")]
    return "\n".join(line.text for line in Tidying(spaces).without_stray_spaces(lines, PROFILES[lang]))


@pytest.mark.parametrize(
    ("lang", "text"),
    [
        ("chi_sim", "部门 人数 地点\n销售 十二 广州\n研发 四十 深圳"),
        ("jpn", "商品 個数 産地\nいちご 二 栃木\nぶどう 六 山梨"),
        ("jpn", "参加者\n高橋 健\n中村 由美\n小林 誠"),
        ("jpn", "氏 名 高橋 健\n住 所 横浜市\n電 話 なし"),
        ("jpn", "## 旅の予定\n\n- 京都 奈良 神戸\n\n案内は 高橋 健 と 中村 由美 です。"),
        ("jpn", "むかし むかし ある ところに おじいさんが いました。"),
        ("kor", "도 서 관 에 서 책 을"),
    ],
)
def test_spaces_that_mean_something_stay(lang, text):
    assert tidied(text, lang) == text


@pytest.mark.parametrize(
    ("lang", "read", "printed"),
    [
        ("chi_sim", "读 者 可 以 在 网 上 预 约 座 位", "读者可以在网上预约座位"),
        ("chi_sim", "读者 可 以 在 网 上 预约 座位 。", "读者可以在网上预约座位。"),
        ("jpn", "# 利用 者 は 座席 を 予約 で きる 。", "# 利用者は座席を予約できる。"),
    ],
)
def test_an_engines_spaces_go(lang, read, printed):
    assert tidied(read, lang) == printed


def test_the_user_settles_it():
    assert tidied("座 席 を 予 約 す る 。", spaces="keep") == "座 席 を 予 約 す る 。"
    assert tidied("高橋 健  と Visual Studio", spaces="remove") == "高橋健とVisual Studio"
    with pytest.raises(postproc.UsageError, match="auto, keep, remove"):
        Tidying("some")
