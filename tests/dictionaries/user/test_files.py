import logging
import unicodedata
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dictionaries.errors import InputError
from dictionaries.language.profiles import PROFILES
from dictionaries.user import compiled
from dictionaries.user.files import as_text, load_dictionaries, parse
from dictionaries.user.learning import confusions_from_pairs, terms_from_texts
from dictionaries.user.terms import Entry, UserDictionary

TABLE = [Entry("アスピリン", 1200, "名詞"), Entry("山田商事", 3, "名詞")]


@pytest.mark.parametrize(
    "text",
    [
        "アスピリン,1200,名詞\n山田商事,3,名詞\n",
        "アスピリン\t1200\t名詞\r\n\r\n山田商事\t3\t名詞\r\n",
        "アスピリン;1.200;名詞\n;;\n山田商事;3;名詞",
        'term,frequency,pos\n"アスピリン","1,200",名詞\n山田商事,3,名詞\n',
        "社内用語集,,\n\n品詞,単語,頻度\n名詞,アスピリン,1200\n名詞,山田商事,3\n",
        "薬と会社,回,種類\nアスピリン,1200,名詞\n山田商事,3,名詞\n",
        "sep=;\nｱｽﾋﾟﾘﾝ;1200;名詞\n# a comment\n 山田商事 ; 3 ; 名詞\n",
    ],
)
def test_tables_as_people_save_them(text):
    assert list(parse(text, "terms.csv").entries.values()) == TABLE


@pytest.mark.parametrize(
    ("text", "entries"),
    [
        (
            "云计算 5 n\n创新办 3\n台中 nz\n凱特琳",
            [("云计算", 5, "n"), ("创新办", 3, ""), ("台中", None, "nz"), ("凱特琳", None, "")],
        ),
        ("山田商事,1288,1288,-500,名詞,固有名詞,*,*,*,*,山田商事,ヤマダショウジ", [("山田商事", None, "名詞")]),
        ("ロキソニン錠 60 mg\n云计算 5 n", [("ロキソニン錠 60 mg", None, ""), ("云计算", 5, "n")]),
        ('No,会社名\n1,"株式会社\n山田"\n', [("株式会社山田", None, "")]),
        ("山田商事,,,10,名詞,一般", [("山田商事", None, "名詞")]),
        ("Acme, Inc.\nWindows 11\n名称\n", [("Acme, Inc.", None, ""), ("Windows 11", None, ""), ("名称", None, "")]),
        (unicodedata.normalize("NFD", "헌법 재판소"), [("헌법 재판소", None, "")]),
    ],
)
def test_lists_and_the_dictionaries_of_jieba_and_mecab(text, entries):
    assert list(parse(text, "terms.txt").entries.values()) == entries


@pytest.mark.parametrize("text", ["末来 → 未来", "末来->未来", "末来\t=>\t未来", "wrong,right\n末来,未来"])
def test_replacement_pairs(text):
    assert parse(text, "pairs.txt").replacements == {"末来": "未来"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("語\n末来 →", "line 2: a replacement needs text on both sides"),
        ('1,"山田商事\n2,郷土資料室\n3,北浜運輸\n', "line 1: a quotation mark is not closed"),
        ("No,頻度\n1,1200\n2,3\n", "line 1: the header No, 頻度 lacks a column of terms"),
        ("甲→乙\n甲→丙", "line 2: 甲 is replaced by both"),
        ("term,frequency\n甲乙,many", "line 2: the frequency 'many'"),
        ("長" * 65, "line 1: a term of 65 characters"),
        ('"甲乙\n丙丁\n戊己', "line 1: a quotation mark"),
    ],
)
def test_faults_name_their_line(text, message):
    with pytest.raises(InputError, match=f"d.csv, {message}"):
        parse(text, "d.csv")


def test_text_and_compiled_forms_read_back_the_same(tmp_path):
    original = UserDictionary(tuple(TABLE), {"末来": "未来"}, {("末", "未"): 0.5})
    (tmp_path / "d").write_bytes(compiled.dumps(original))
    loaded = load_dictionaries([tmp_path / "d"])
    assert (loaded.entries, loaded.replacements, loaded.confusions) == (
        tuple(TABLE),
        {"末来": "未来"},
        {("末", "未"): 0.5},
    )
    again = parse(as_text(original), "d.tsv").dictionary
    assert (again.entries, again.replacements) == (original.entries, original.replacements)


def test_a_damaged_or_newer_compiled_file_is_refused():
    data = compiled.dumps(UserDictionary(tuple(TABLE)))
    with pytest.raises(InputError, match="truncated or damaged"):
        compiled.loads(data[:-12], "d")
    with pytest.raises(InputError, match="upgrade cjkpost"):
        compiled.loads(data.replace(b" 1\n", b" 2\n"), "d")


def test_terms_and_confusions_are_learned():
    text = "山田製作所の新製品が出た。私は山田製作所で働く。"
    assert [entry[:2] for entry in terms_from_texts([text], PROFILES["jpn"], 2).entries] == [("山田製作所", 2)]
    learned = confusions_from_pairs([("末来の週末は末定", "未来の週末は未定"), ("ポボスト", "ポスト")])
    assert learned.confusions == {("末", "未"): 0.5, ("ボ", ""): 0.5}


@given(st.text("甲乙丙", min_size=3, max_size=9), st.data())
def test_every_term_with_one_wrong_character_is_a_near_miss(term, data):
    place = data.draw(st.integers(0, len(term) - 1))
    text = "前" + term[:place] + "誤" + term[place + 1 :] + "後"
    assert (1, term, ((place + 1, term[place]),)) in list(UserDictionary((Entry(term),)).near_misses(text))


@given(
    st.lists(
        st.sampled_from(
            ["甲", "1", ",", ";", "\t", "\n", "\r", '"', "→", " ", "#", "term", "wrong", "right", "n", "sep=", "nan"]
        )
    )
)
def test_any_text_gives_a_dictionary_or_a_clear_error(parts):
    with suppress(InputError):
        assert all(entry.term for entry in parse("".join(parts), "d.csv").entries.values())


def test_a_code_fence_is_no_term_and_a_table_needs_its_terms(tmp_path):
    (path := tmp_path / "terms.csv").write_text("```csv\nterm,frequency\n図書館,3\n```\n", encoding="utf-8")
    assert [entry.term for entry in load_dictionaries([path]).entries] == ["図書館"]
    path.write_text("frequency,pos\n3,名詞\n", encoding="utf-8")
    with pytest.raises(InputError, match="line 1: the header frequency, pos lacks a column of terms"):
        load_dictionaries([path])


@pytest.mark.parametrize("text", ["", "No,会社名\n", "# 用語\n"])
def test_a_file_without_terms_gets_a_warning(text, tmp_path, caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("postproc"), "propagate", True)
    (path := tmp_path / "terms.csv").write_text(text, encoding="utf-8")
    assert not load_dictionaries([path]).entries
    assert "terms.csv: the file holds no terms" in caplog.text
