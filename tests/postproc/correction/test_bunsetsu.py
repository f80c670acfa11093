import pytest

from dictionaries.language.lexicon import Pos, Word, lexicon
from dictionaries.language.profiles import PROFILES
from postproc.correction import bunsetsu


def groups_of(text, lang="jpn"):
    return bunsetsu.group(lexicon(PROFILES[lang]).parse(text).words)


@pytest.mark.parametrize(
    ("lang", "expected"),
    [
        ("jpn", ["私は", "新しい", "雑誌を", "読みました"]),
        ("kor", ["학생들이", "학교에서", "책을", "읽었다"]),
        ("chi_sim", ["我们", "的", "图书馆", "开放"]),
    ],
)
def test_words_group_into_bunsetsu(lang, expected):
    text = "".join(expected)
    assert [text[words[0].start : words[-1].end] for words in groups_of(text, lang)] == expected


def test_content_words_and_compounds_may_be_keywords():
    text = "郷土資料室の雑誌"
    found = {occurrence.term.word for occurrence in bunsetsu.occurrences(text, groups_of(text))}
    assert found == {"郷土", "資料", "郷土資料", "資料室", "郷土資料室", "雑誌"}


def test_equation_4_without_keywords_counts_for_each_character():
    noun_and_particle = [Word(0, 2, Pos.NOUN, 4.0), Word(2, 3, Pos.PARTICLE, 100.0)]
    assert bunsetsu.evaluate([noun_and_particle])["words_frequency"] == 3 * (2 + 10) / 2 / bunsetsu.EVALUATION_UNIT
