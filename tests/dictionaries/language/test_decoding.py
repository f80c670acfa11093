from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dictionaries.errors import InputError, UsageError
from dictionaries.language.decoding import decode
from dictionaries.language.profiles import PROFILES
from tests.support import LIBRARY, TEXTS

LEGACY = [
    ("jpn", "cp932"),
    ("jpn", "euc_jp"),
    ("chi_sim", "gbk"),
    ("chi_sim", "gb18030"),
    ("chi_tra", "big5"),
    ("kor", "cp949"),
]
UNICODE = [("jpn", name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "iso2022_jp")]


@pytest.mark.parametrize(("lang", "encoding"), LEGACY + UNICODE)
def test_encoding_is_found_without_the_language(lang, encoding):
    text = "\r\n".join(TEXTS[lang])
    assert decode(text.encode(encoding), "f") == text


@pytest.mark.parametrize(("lang", "encoding"), LEGACY)
def test_the_language_settles_a_single_word(lang, encoding):
    assert decode(LIBRARY[lang].encode(encoding), "f", PROFILES[lang]) == LIBRARY[lang]


def test_an_ambiguous_file_names_both_readings_and_the_option():
    with pytest.raises(InputError, match=r"f: the encoding is ambiguous: .* and .*--encoding"):
        decode("大".encode("gbk"), "f")
    assert decode("大".encode("gbk"), "f", encoding="gbk") == "大"


def test_damaged_utf8_is_reported_with_its_line():
    with pytest.raises(InputError, match="f, line 4: not valid utf-8"):
        decode("\n".join(TEXTS["jpn"]).encode() + b"\n\xe5\x9b", "f")


def test_binary_data_and_unknown_encodings_are_refused():
    with pytest.raises(InputError, match="not a text file"):
        decode(b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x01\x02", "f")
    with pytest.raises(InputError, match="line 2 holds the control byte 0x1b"):
        decode("図書館\n\x1b[32m資料\x1b[0m".encode(), "f")
    with pytest.raises(UsageError, match="klingon"):
        decode(b"a", "f", encoding="klingon")


@given(st.binary(max_size=40))
def test_any_bytes_give_text_or_a_clear_error(data):
    with suppress(InputError):
        assert "\0" not in decode(data, "f")


@pytest.mark.parametrize(
    ("lang", "encoding", "text"),
    [
        ("chi_tra", "gbk", "圖書館\n臺北市\n"),
        ("jpn", "gb18030", "図書館\n開館時間\n"),
        ("chi_sim", "cp950", "北京大學\n中文\n"),
        ("kor", "gb18030", "도서관\n운영 시간\n"),
    ],
)
def test_a_list_may_be_in_another_languages_encoding(lang, encoding, text):
    assert decode(text.encode(encoding), "f", PROFILES[lang]) == decode(text.encode(encoding), "f") == text
