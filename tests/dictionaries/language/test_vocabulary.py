import subprocess
import sys

import pytest

from dictionaries.language.profiles import PROFILES
from dictionaries.language.vocabulary import vocabulary
from postproc.document import Line, plain_characters
from postproc.formats.words import split_words
from training.paths import ROOT


def terms(text, lang):
    return {term: (usage.part_of_speech, usage.count) for term, usage in vocabulary([text], PROFILES[lang]).items()}


def test_japanese_terms_are_whole_compounds_and_dictionary_forms():
    found = terms("郷土資料室で調べた。郷土資料室で資料を調べる。", "jpn")
    assert found == {"郷土資料室": ("noun", 2), "資料": ("noun", 3), "調べる": ("verb", 2)}


def test_korean_terms_are_whole_words():
    found = terms("기준금리가 환율에 미치는 영향을 답변하였다.", "kor")
    assert set(found) == {"기준금리", "환율", "영향", "답변"}


def test_a_term_is_found_across_a_wrapped_line_but_a_list_is_no_compound():
    assert "郷土資料室" in terms("来月から新しく開かれることになった郷土資\n料室で調べる。", "jpn")
    assert set(terms("東京\n大学\n", "jpn")) == {"東京", "大学"}


@pytest.mark.parametrize(
    ("lang", "words"),
    [
        ("jpn", ["郷土資料室", "は", "来月", "開く", "。"]),
        ("chi_sim", ["读者", "可以", "预约", "图书馆", "的", "座位"]),
        ("chi_tra", ["讀者", "可以", "預約", "圖書館", "的", "座位"]),
        ("jpn", ["本", "\0", "と", "𠮷", "を"]),
    ],
)
def test_word_elements(lang, words):
    assert [word.text for word in split_words(Line(plain_characters("".join(words))), lang)] == words


def test_correcting_loads_no_analyser():
    code = (
        "import sys, postproc; postproc.correct('図書館で本を読む。'); print({'jieba', 'fugashi'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "set()\n"
