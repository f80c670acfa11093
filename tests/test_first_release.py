"""What cjkpost 0.1.0 stored keeps working."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from dictionaries.user.files import load_dictionaries
from tests.releases import data_of, holds, stored

RELEASE = "0.1.0"
DATA = data_of(RELEASE)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(DATA, tmp_path / "work"))
    return Path.cwd()


def test_decisions_apply(cli):
    done = cli("correct", DATA / "result.json", "--decisions", DATA / "decisions.json", "-f", "txt")
    assert done.stdout == "圖書館は駅に近い。\n"


def test_a_compiled_dictionary_opens_whole():
    dictionary = load_dictionaries([DATA / "terms.cjkdict"])
    assert (dictionary.entries, dictionary.replacements) == ((("山田商事", 3, "名詞"),), {"借りる": "借用する"})


def test_an_index_answers_unchanged_and_loses_nothing_when_it_is_upgraded(folder, cli):
    def pages():
        with closing(sqlite3.connect("index.sqlite")) as connection:
            return set(connection.execute("SELECT * FROM pages"))

    def hits():
        found = cli("spot", "--index", "index.sqlite", "-k", "座席", "-k", "資料", "--json").stdout.splitlines()
        return [(Path(hit["file"]).name, hit["page"], hit["boxes"]) for hit in map(json.loads, found)]

    old_hits, old_pages = hits(), pages()
    assert old_hits[0] == ("book.tif", 1, stored(RELEASE, "hits.jsonl")[0]["boxes"])
    assert [page for _, page, _ in old_hits] == [1, 2]
    assert (folder / "index.sqlite").read_bytes() == (DATA / "index.sqlite").read_bytes()
    assert cli("index", "scans/a.png", "-l", "jpn", "-o", "index.sqlite").returncode == 0
    assert pages() > old_pages
    assert hits() == old_hits


@pytest.mark.parametrize(("damaged", "calls"), [(False, 1), (True, 2)])
def test_a_killed_batch_resumes_at_its_next_page(folder, faulty_tesseract, cli, monkeypatch, damaged, calls):
    if damaged:
        next(folder.glob("read/.cjkpost/*.pages/*/0")).write_text("{")
    # That release counted Tesseract's version among the settings.
    monkeypatch.setenv("PATH", faulty_tesseract(f'echo >> "{folder}/calls"', version="5.3.0")["PATH"])
    done = cli("ocr", "scans", "-l", "jpn", "--dict", "terms.csv", "-j", 1, "-o", "read/")
    assert (folder / "calls").read_text().count("\n") == calls
    assert (done.returncode, done.stderr) == (0, f"cjkpost: {3 - calls} pages were done already\n")
    assert (folder / "read" / "book.txt").read_text(encoding="utf-8") == "座席を予約する。\n\f資料を借用する。\n"


def test_finished_batches_of_the_other_commands_are_not_done_again(folder, cli):
    done = cli("spot", "scans", "-l", "jpn", "-k", "座席", "--json", "-o", "marked/")
    assert "3 pages were done already" in done.stderr
    assert holds([json.loads(done.stdout)], stored(RELEASE, "hits.jsonl"))
    done = cli("correct", "texts", "-l", "jpn", "-o", "corrected/", "--changes", "new.jsonl", "--min-confidence", 0.55)
    assert "1 files were done already" in done.stderr
    assert (folder / "new.jsonl").read_bytes() == (DATA / "changes.jsonl").read_bytes()
