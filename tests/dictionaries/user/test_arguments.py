from pathlib import Path

import pytest

from dictionaries.errors import InputError, UsageError
from dictionaries.user.arguments import dictionary_from


@pytest.fixture(autouse=True)
def _beside_a_glossary(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("用語集.csv").write_text("図書館\n", encoding="utf-8")


@pytest.mark.parametrize(
    ("given", "terms"),
    [
        ("用語集.csv", {"図書館": 1}),
        (["山田商事", "Node.js", "山田商事"], {"山田商事": 2, "Node.js": 1}),
        (["用語集.csv", "山田商事"], {"図書館": 1, "山田商事": 1}),
        ([Path("用語集.csv"), ["TCP/IP", "readme.txt"]], {"図書館": 1, "TCP/IP": 1, "readme.txt": 1}),
        ({"山田商事": 5}, {"山田商事": 5}),
        ((), {}),
    ],
)
def test_files_and_terms(given, terms):
    assert dictionary_from(given).frequencies == terms


@pytest.mark.parametrize("given", [{"末来": "未来"}, ["末来 → 未来"], [{"末来": "未来"}]])
def test_replacements(given):
    dictionary = dictionary_from(given)
    assert (dictionary.replacements, dictionary.entries) == ({"末来": "未来"}, ())


@pytest.mark.parametrize(
    "given",
    [
        "山田商事",
        ["用語.csv"],
        ["用語集.cvs"],
        ["用語集"],
        ["glossary"],
        ["辞書/社名"],
        ["山田商事", "佐藤工業", "terms.txt"],
        ["用語集.csv", "山田商事", "names"],
        [Path("山田商事")],
    ],
)
def test_a_mistyped_file_name_does_not_become_a_term(given):
    with pytest.raises(InputError, match="cannot be read: No such file"):
        dictionary_from(given)


@pytest.mark.parametrize("given", [[3], [[None]], ["長" * 65], b"terms"])
def test_what_is_no_term_is_refused(given):
    with pytest.raises(UsageError):
        dictionary_from(given)
