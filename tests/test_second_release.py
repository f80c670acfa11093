"""What cjkpost 0.2.0 stored keeps working."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from benchmarks.pdf_text import extracted_lines
from tests.releases import data_of, holds, json_lines, stored

RELEASE = "0.2.0"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(data_of(RELEASE), tmp_path / "work"))
    return Path.cwd()


def text(name):
    return Path(name).read_text(encoding="utf-8")


def test_a_result_and_its_decisions_give_the_same_text_and_now_a_pdf(cli):
    done = cli("correct", "result.json", "--decisions", "decisions.json", "-f", "txt,md,pdf", "-o", "new/")
    assert (done.returncode, text("new/result.txt")) == (0, text("decided.txt"))
    assert extracted_lines(Path("new/result.pdf"))["pdfium"] == text("decided.txt").split()
    assert "".join(text("new/result.md").split()) == "".join(text("decided.txt").split())


def test_a_compiled_dictionary_opens_whole(cli):
    assert cli("dict", "check", "--list", "terms.cjkdict").stdout == text("terms.listed.txt")


def test_an_index_answers_unchanged_and_loses_nothing_when_it_grows(cli):
    def pages():
        with closing(sqlite3.connect("index.sqlite")) as connection:
            return set(connection.execute("SELECT name, page, lang, cells FROM pages"))

    def answers_as_before():
        hits = json_lines(cli("spot", "--index", "index.sqlite", "-k", "座席", "-k", "資料", "--json").stdout)
        return holds(hits, stored(RELEASE, "index-hits.jsonl"))

    old_pages = pages()
    assert answers_as_before()
    assert Path("index.sqlite").read_bytes() == (data_of(RELEASE) / "index.sqlite").read_bytes()
    assert cli("index", "scans/a.png", "-l", "jpn", "-o", "index.sqlite").returncode == 0
    assert pages() > old_pages
    assert answers_as_before()


def test_a_killed_batch_resumes_from_its_drafts(cli, tesseract_runs):
    done = cli("ocr", "scans", "-l", "jpn+kor", "--dict", "terms.cjkdict", "--reflow", "-o", "read/")
    assert (done.returncode, done.stderr, tesseract_runs()) == (0, "cjkpost: 2 pages were done already\n", 1)
    assert "".join(text("read/book.txt").split()) == "座席を予約する。資料を借用する。"


def test_finished_batches_of_the_other_commands_are_not_done_again(cli):
    done = cli("spot", "scans", "-l", "jpn", "-k", "座席", "--json", "-o", "marked/")
    assert "3 pages were done already" in done.stderr
    assert holds(json_lines(done.stdout), stored(RELEASE, "hits.jsonl"))
    done = cli("correct", "texts", "-l", "jpn", "-o", "corrected/", "--changes", "new.jsonl")
    assert "1 files were done already" in done.stderr
    assert text("new.jsonl") == text("changes.jsonl")
    done = cli("correct", "texts/a.txt", "-l", "jpn", "--state", "printed")
    assert (done.stdout, done.stderr) == (text("corrected/a.txt"), "cjkpost: 1 files were done already\n")
