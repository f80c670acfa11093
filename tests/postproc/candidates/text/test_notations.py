import pytest

from dictionaries.language.ngrams import ngram_model
from dictionaries.language.profiles import PROFILES
from postproc.candidates.text.notations import rewrites


def rewritten(text):
    for start, end, new in sorted(rewrites(text, ngram_model(PROFILES["jpn"])), reverse=True):
        text = text[:start] + new + text[end:]
    return text


@pytest.mark.parametrize(
    ("read", "printed"),
    [
        ("⑳①⑨年に", "2019年に"),
        ("令和③年④月①日", "令和3年4月1日"),
        ('“甲"、"乙”、“丙"、"丁"、"x"', '“甲”、“乙”、“丙”、“丁”、"x"'),
        ("ー17ー 第1ー2図 ユーザー1名", "-17- 第1-2図 ユーザー1名"),
        ("算法〈即《规范》所称的模型)和(二]", "算法(即《规范》所称的模型)和(二)"),
        ("2O19年", "2019年"),
        ("Micr0soft と Wind0ws", "Microsoft と Windows"),
        ("ISO と ISO と ISO と 1SO", "ISO と ISO と ISO と ISO"),
        ("15.544.000株と1,200株", "15,544,000株と1,200株"),
    ],
)
def test_the_notation_leaves_no_doubt(read, printed):
    assert rewritten(read) == printed


@pytest.mark.parametrize(
    "text",
    [
        "①日本 ②年金 ①②月曜 ③2019年",
        "H1N1 と i18n と sha1sum と XK-1O5 と A0B",
        "IO と IO と IO と 10 と I0",
        "AI と Al",
        "192.168.100.200 と 1,234.567 と 1,200",
        "1.000.000 Euro",
        "サーバ ー 2台",
        "区間[0, 1)と(a,b]",
        "【注意 1)火気 2)水気】",
        "《規範。1)総則",
    ],
)
def test_what_could_be_meant_stays(text):
    assert rewritten(text) == text
