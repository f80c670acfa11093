import pytest

from dictionaries.language.profiles import PROFILES
from postproc.review.marks import Mark
from postproc.review.values import doubtful_values


@pytest.mark.parametrize(
    ("lang", "text", "doubtful", "value", "kind"),
    [
        ("chi_sim", "合计 1,713,290,921.24 元", "9", "1,713,290,921.24", "amount"),
        ("chi_tra", "虧損(1,234)及利息", "3", "(1,234)", "amount"),
        ("jpn", "差額は△５，６００円です", "６", "△５，６００円", "amount"),
        ("jpn", "合計 1,2O4円", "O", "1,2O4円", "amount"),
        ("jpn", "合計羊480です", "羊", "羊480", "amount"),
        ("chi_sim", "增长0.85%左右", "8", "0.85%", "amount"),
        ("chi_sim", "人民币壹万贰仟元整。", "贰", "壹万贰仟元整", "amount"),
        ("kor", "금액은 35,000원이다", "5", "35,000원", "amount"),
        ("jpn", "期限は令和六年三月九日まで", "九", "令和六年三月九日", "date"),
        ("kor", "기한 2024년 3월 9일까지", "9", "2024년 3월 9일", "date"),
        ("chi_sim", "日期2024-03-09止", "9", "2024-03-09", "date"),
        ("jpn", "電話03-1234-5678まで", "7", "03-1234-5678", "code"),
        ("chi_sim", "编号XK-20A7的", "K", "XK-20A7", "code"),
        ("chi_sim", "请问王小明先生在吗", "明", "王小明", "name"),
        ("jpn", "来月から名古屋で開く", "古", "名古屋", "name"),
        ("jpn", "3月から開館時間を延長する", "延", None, None),
    ],
)
def test_a_value_with_a_doubtful_character_is_listed_whole(lang, text, doubtful, value, kind):
    start = text.index(doubtful)
    found = doubtful_values(text, [Mark(start, start + 1, doubtful, "doubt", "", 0.5)], PROFILES[lang])
    assert [(text[each.start : each.end], each.kind) for each in found] == ([(value, kind)] if value else [])
