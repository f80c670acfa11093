"""The promises to users of cjkpost 0.1.0. That release wrote all in data/0.1.0, which must never be made again."""

import inspect
import json
import pkgutil
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
import typer

import postproc
from dictionaries.user.files import load_dictionaries
from postproc.commands.app import app
from training.paths import ROOT

DATA = ROOT / "tests" / "data" / "0.1.0"
PUBLIC = json.loads((DATA / "public.json").read_text(encoding="utf-8"))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(DATA, tmp_path / "work"))
    return Path.cwd()


def stored(name):
    return [json.loads(line) for line in (DATA / name).read_text(encoding="utf-8").splitlines()]


def holds(new, old):
    """Whether all of the old JSON is in the new, which may have more fields."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items() if key != "version")
    return len(new) == len(old) and all(map(holds, new, old)) if isinstance(old, list) else new == old


def fields(value, path=""):
    if isinstance(value, dict):
        return {name for key, inner in value.items() for name in {f"{path}/{key}", *fields(inner, f"{path}/{key}")}}
    return {name for inner in value for name in fields(inner, path)} if isinstance(value, list) else set()


def lost_fields(new, old):
    # The kinds of evidence differ from one correction to the next.
    return {name for name in fields(old) - fields(new) if "/evidence/" not in name}


def test_the_public_names_and_their_members_exist():
    for package, names in PUBLIC["names"].items():
        assert set(names) <= set(pkgutil.resolve_name(package).__all__)
    for name, members in PUBLIC["members"].items():
        assert set(members) <= set(dir(pkgutil.resolve_name(name))), name


@pytest.mark.parametrize("name", PUBLIC["signatures"])
def test_arguments_keep_their_names_and_places_and_new_ones_are_optional(name):
    package, *path = name.split(".")
    function = pkgutil.resolve_name(f"{package}:{'.'.join(path)}")
    parameters = dict(inspect.signature(function).parameters)
    places = list(parameters)
    for place, (argument, kind, default) in enumerate(PUBLIC["signatures"][name]):
        parameter = parameters.pop(argument)
        if kind == "POSITIONAL_OR_KEYWORD":
            assert (places.index(argument), parameter.kind.name) == (place, kind)
        assert default is None or parameter.default is not parameter.empty
    assert [new for new in parameters.values() if new.default is new.empty] == []


@pytest.mark.parametrize("words", PUBLIC["commands"])
def test_commands_keep_their_flags(words):
    command = typer.main.get_command(app)
    for word in words.split():
        command = command.commands[word]
    assert set(PUBLIC["commands"][words]) <= {flag for option in command.params for flag in option.opts}


def test_outputs_keep_their_fields(folder, cli):
    def printed(*arguments):
        return [json.loads(line) for line in cli(*arguments).stdout.splitlines()]

    cli("correct", "texts/a.txt", "--changes", "new.jsonl")
    outputs = {
        "hits.jsonl": printed("spot", "scans/a.png", "-l", "jpn", "-k", "図書館", "--json"),
        "keywords.jsonl": printed("keywords", "scans/a.gt.txt", "--json"),
        "eval.json": printed("eval", "scans/a.gt.txt", "--truth", "scans/a.gt.txt", "--json"),
        "changes.jsonl": json.loads((folder / "new.jsonl").read_bytes()),
    }
    for name, output in outputs.items():
        assert lost_fields(output, stored(name)) == set(), name
    result = json.loads(postproc.dumps(postproc.ocr("scans/a.png", "jpn")))
    assert lost_fields(result, json.loads((DATA / "result.json").read_bytes())) == set()


def test_a_result_opens_whole():
    old = json.loads((DATA / "result.json").read_bytes())
    assert holds(json.loads(postproc.dumps(postproc.load(DATA / "result.json"))), old)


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
    assert old_hits[0] == ("book.tif", 1, stored("hits.jsonl")[0]["boxes"])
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
    assert [json.loads(done.stdout)] == stored("hits.jsonl")
    done = cli("correct", "texts", "-l", "jpn", "-o", "corrected/", "--changes", "new.jsonl", "--min-confidence", 0.55)
    assert "1 files were done already" in done.stderr
    assert (folder / "new.jsonl").read_bytes() == (DATA / "changes.jsonl").read_bytes()
