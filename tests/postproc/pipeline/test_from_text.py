import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

import postproc
from postproc import Box, Candidate, Character, Document, Line, Page
from tests.support import TEXTS, page


@pytest.fixture
def with_terms(tmp_path):
    def correct(text, terms, lang="jpn"):
        (tmp_path / "terms.txt").write_text(terms, encoding="utf-8")
        return postproc.correct(text, lang, dictionaries=[tmp_path / "terms.txt"]).text.rstrip("\n")

    return correct


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ("根据中华人民共和国宪法，保护公民的合法权盎。", "根据中华人民共和国宪法，保护公民的合法权益。"),
        ("本公司依照契約的規定給付保儉金。", "本公司依照契約的規定給付保險金。"),
        ("新しいコンビュータを使って計算する。", "新しいコンピュータを使って計算する。"),
        (
            "모든 국민은 법률이 정하는 바에 의하여 선거귄을 가진다.",
            "모든 국민은 법률이 정하는 바에 의하여 선거권을 가진다.",
        ),
    ],
)
def test_look_alikes_are_corrected_with_their_reason(wrong, right):
    result = postproc.correct(wrong)
    (change,) = result.corrections
    assert result.text == right + "\n"
    assert change.confidence > 0.5
    assert change.evidence[change.reason] > 0
    assert postproc.correct(wrong, min_confidence=1).text == wrong + "\n"


@pytest.mark.parametrize(
    "text",
    [
        *("\n".join(lines) for lines in TEXTS.values()),
        "氏 名\u3000山田 太郎", "第一章 总则", "𠮷田さんと葛\U000e0100城さんが来た。",
        "ＡＢＣ（全角）と(半角)、①と㈱。", "Plain English, unchanged.",
    ],
)  # fmt: skip
def test_right_text_stays(text):
    assert postproc.correct(text).text == text + "\n"


@given(
    st.from_regex(
        r"[0-9]{1,4}[年月日円][0-9]{1,2}[.,/-][0-9]|[A-Z]{1,3}-?[0-9O1l]{2,5}|[一二三四五六七八九十千万]{2,5}[円年条]",
        fullmatch=True,
    )
)
def test_numbers_dates_and_identifiers_never_change_on_the_language_models_word(value):
    assert value in postproc.correct(f"請求書の番号は{value}であり、期限までに支払う。", "jpn", min_confidence=0).text


def test_circled_digits_in_a_date_become_digits():
    result = postproc.correct("この法律は⑳①⑨年に施行された。")
    assert result.text == "この法律は2019年に施行された。\n"
    assert {change.reason for change in result.corrections} == {"notation"}


NIWAS_SUBJECT = """\
ニューロによる文字認識の研究を紹介する。文字の形は書き手によって大きく異なる。
学習を重ねるほど、文字認識の精度は上がる。学習には多くの文字が必要である。
言語の知識を使えば、認識の誤りを直せる。言語の処理は認識の後に行う。
手書きの文字認識では、ニューロの学習が特に役に立つ。学習の結果は言語ごとに保存する。
"""


def test_the_papers_example():
    """Niwa's Fig. 4. 文学認識 is plausible, but this document is about 文字."""
    read = "現場学省機能を持つ文学認識の装置は、前証言語を扱う。"
    assert "文学認識" in postproc.correct(read).text
    assert "現場学習機能を持つ文字認識の装置" in postproc.correct(NIWAS_SUBJECT + read).text


def test_all_of_the_papers_example_is_mended_in_a_document_that_uses_all_its_words():
    read = "現場学省機能を持つ文学認識の装置は、前証言語を扱う。\n"
    patent = NIWAS_SUBJECT + "前記装置は辞書を持つ。前記辞書には単語がある。前記言語の文法も使う。\n" * 2
    assert postproc.correct(read).text == read
    assert postproc.correct(patent + read).text == patent + "現場学習機能を持つ文字認識の装置は、前記言語を扱う。\n"


def test_a_files_alternatives_are_candidates():
    read = "この装置は、前証言語を扱う。"
    offered = (Candidate("記", 0.55, "file"), Candidate("証", 0.45, "file"))
    line = Line(tuple(Character(char, candidates=offered * (char == "証")) for char in read), Box(0, 0, 560, 40))
    assert "前証言語" in postproc.correct(read).text
    assert "前記言語" in postproc.correct(Document((Page((line,)),)), min_confidence=0.5).text


def test_a_name_that_is_right_eight_times_mends_its_ninth():
    ends = ["に電話した", "から返事が来た", "を訪ねた", "と契約した", "の工場を見た", "へ送った", "が答えた", "で働く"]
    right, ninth = "".join(f"昨日、鷺沼製作所{end}。\n" for end in ends), "部品は鷲沼製作所が作る。\n"
    assert postproc.correct(ninth).text == ninth
    assert postproc.correct(right + ninth).text == right + ninth.replace("鷲", "鷺")


@pytest.mark.parametrize(
    "text", ["余小姐姓余，她的同事姓金。", "佢話佢聽日唔返工。", "担当は末村さんです。", "请涂先生和凃女士到会议室。"]
)
def test_names_and_rare_characters_that_recur_stay(text):
    assert postproc.correct(text).text == text + "\n"


def test_tesseracts_spaces_go_but_real_ones_stay():
    assert postproc.correct("図書 館 で Visual Studio を 使 う 。").text == "図書館でVisual Studioを使う。\n"


def test_decomposed_and_half_width_text_give_the_same_result():
    assert postproc.correct(unicodedata.normalize("NFD", TEXTS["kor"][0])).text == TEXTS["kor"][0] + "\n"
    assert postproc.correct("新しいｺﾝﾋﾞｭｰﾀを使って計算する。").text == "新しいコンピュータを使って計算する。\n"


def test_a_near_miss_is_pulled_to_its_term_also_across_lines(with_terms):
    assert with_terms("取引先は株式会社山由である。", "株式会社山田") == "取引先は株式会社山田である。"
    assert (
        with_terms("患者にロキソブロ\nフェンを投与した。", "ロキソプロフェン") == "患者にロキソプロ\nフェンを投与した。"
    )
    assert with_terms("部品はXK-1O5を使う。", "XK-105") == "部品はXK-105を使う。"
    assert with_terms("庭で鶴鴒観察記録をつける。", "鶺鴒観察記録") == "庭で鶺鴒観察記録をつける。"


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("取引先は株式会社山本である。", "株式会社山田"),
        ("部品はXK-106を使う。", "XK-105"),
        ("第三工場で作る。", "第二工場"),
    ],
)
def test_a_valid_different_word_is_left_alone(with_terms, text, term):
    assert with_terms(text, term) == text


def test_a_term_is_protected(with_terms):
    text = "新しいコンビュータを使って計算する。"
    assert with_terms(text, "コンビュータ") == text


def test_pairs_replace_but_not_inside_their_own_right_form(with_terms):
    assert with_terms("サーバとサーバーを置く。", "サーバ → サーバー") == "サーバーとサーバーを置く。"


def test_the_image_brings_back_what_text_alone_cannot_know():
    truth = "\n".join(TEXTS["jpn"]) + "\n"
    wrong = truth.replace("来月", "今月").replace("座席を", "座を").replace("駅に", "駅駅に")
    assert "今月" in postproc.correct(wrong, "jpn").text
    assert postproc.correct(wrong, image=page("jpn").grey).text == truth


def test_the_image_serves_lines_in_any_order_and_leaves_others_alone():
    first, second, third = TEXTS["jpn"]
    lines = [third, "この行は画僚にはない。", first, second]
    result = postproc.correct("\n".join(lines).replace("来月", "今月"), image=page("jpn").grey)
    assert result.text.splitlines() == lines


def test_the_wrong_image_is_an_error():
    with pytest.raises(postproc.InputError, match="is not that of the image"):
        postproc.correct("全く別の話題について書かれた文章がここにある。", "jpn", image=page("jpn").grey)


@given(st.text("図書館はのをコンビュータ 。\n\f\t7ｱﾞ𠮷", max_size=40))
def test_any_text_can_be_rebuilt_from_its_corrections(text):
    result = postproc.correct(text, "jpn", min_confidence=0)
    assert "".join(line.original for line in result.lines) == text.replace("\n", "").replace("\f", "")
