import openpyxl
import pytest

from dictionaries.errors import InputError
from dictionaries.user.files import load_dictionaries, parse

PAIRS = {"末来": "未来", "図害館": "図書館"}
TERMS = ["株式会社山田", "郷土資料室", "醤油醸造元"]


@pytest.mark.parametrize(
    "header",
    [
        "",
        "修正前,修正後",
        "誤,正",
        "誤字,正しい表記",
        "置換前,置換後",
        "错误,正确",
        "错词,正确词",
        "修改前,修改后",
        "錯字,正字",
        "原文,更正",
        "수정 전,수정 후",
        "오류,정답",
        "틀린 말,바른 말",
        "Before,After",
        "OCR結果,正解",
        "term,correction",
        "正誤表",
    ],
)
def test_pairs_are_replacements_under_any_usual_header_or_none(header):
    parsed = parse(f"{header}\n末来,未来\n図害館,図書館\n", "pairs.csv")
    assert (parsed.replacements, parsed.entries) == (PAIRS, {})


@pytest.mark.parametrize(
    "text",
    [
        "正,誤\n未来,末来\n図書館,図害館",
        "No,誤,正,備考\n1,末来,未来,形が似る\n2,図害館,図書館",
        "1,末来,未来\n2,図害館,図書館",
        "末来，未来\n図害館，図書館",
        "末来 未来\n図害館　図書館",
        "末来\t未来\n図害館 → 図書館",
    ],
)
def test_pairs_in_other_layouts(text):
    parsed = parse(text, "pairs.txt")
    assert (parsed.replacements, parsed.entries) == (PAIRS, {})


@pytest.mark.parametrize("text", ["未来,末来\n図書館,図害館", "末来,未来\n山田商事,取引先"])
def test_pairs_that_may_be_reversed_or_may_be_terms_are_refused(text):
    with pytest.raises(InputError, match=r"pairs\.csv: it is unclear .* `wrong,right`"):
        parse(text, "pairs.csv")


def test_a_column_that_is_passed_over_is_reported(caplog):
    assert list(parse("山田商事,山田太郎商店\n佐藤工務店,本町\n", "d.csv").entries) == ["山田商事", "佐藤工務店"]
    assert "d.csv: only column 1 is read" in caplog.text


@pytest.mark.parametrize(
    "text",
    [
        "No,会社名\n1,{}\n2,{}\n3,{}",
        "通し,相手\n1,{}\n2,{}\n3,{}",
        "1,{}\n2,{}\n3,{}",
        "1,1001,{}\n2,1002,{}\n3,1003,{}",
        "C-001,{},東京\nC-002,{},東京\nC-003,{},東京",
        ",{}\n,{}\n,{}",
        "コード,フリガナ,取引先名\n7,ヤマダ,{}\n8,キョウド,{}\n9,ショウユ,{}",
        "{},{},{}",
        "{}、{}、{}\n",
        "{}，{}，{}",
        "{}　{}　{}",
        "やまだ\t{}\t固有名詞\nきょうど\t{}\t名詞\nしょうゆ\t{}\t名詞",
        "!Microsoft IME Dictionary Tool\n!Version:\n\nやまだ\t{}\t名詞\nきょうど\t{}\t名詞\nしょうゆ\t{}\t名詞",
        "shantian\t{}\nxiangtu\t{}\njiangyou\t{}",
        "{},やまだ\n{},きょうど\n{},しょうゆ",
        "{},Yamada Co.\n{},Local history room\n{},Soy sauce brewer",
    ],
)
def test_the_terms_are_found_among_numbers_codes_and_readings(text, caplog):
    parsed = parse(text.format(*TERMS), "terms.txt")
    assert (list(parsed.entries), parsed.replacements, caplog.text) == (TERMS, {}, "")
    assert not any(entry.frequency for entry in parsed.entries.values())


def test_a_wrapped_list_and_a_term_with_a_comma():
    assert len(parse("郷土、図書館、二階\n醤油、資料室\n", "d.txt").entries) == 5
    assert "食料、農業、農村基本法" in parse("食料、農業、農村基本法\n図書館法\n郷土\n", "d.txt").entries


def test_repeats_count_as_frequency():
    assert [entry[:2] for entry in parse("山田\n佐藤\n山田\n山田\n", "d.txt").entries.values()] == [
        ("山田", 3),
        ("佐藤", None),
    ]


def test_every_visible_sheet_of_a_workbook_is_read(tmp_path):
    book = openpyxl.Workbook()
    book.active["B1"] = "社内用語集"
    for row in [(), (None, "No", "用語", "頻度"), (None, 1, "株式会社\n山田", 12), (None, 2, "ｱｽﾋﾟﾘﾝ")]:
        book.active.append(row)
    pairs = book.create_sheet("正誤")
    for pair in PAIRS.items():
        pairs.append(pair)
    hidden = book.create_sheet("設定")
    hidden["A1"], hidden.sheet_state = "選択肢", "hidden"
    book.create_sheet("空")
    book.save(path := tmp_path / "glossary.xlsx")
    dictionary = load_dictionaries([path])
    assert [entry[:2] for entry in dictionary.entries] == [("株式会社山田", 12), ("アスピリン", None)]
    assert dictionary.replacements == PAIRS
    path.write_bytes(path.read_bytes()[:-200])
    with pytest.raises(InputError, match=r"glossary\.xlsx: not an \.xlsx workbook, or a damaged one"):
        load_dictionaries([path])
