"""Every name, argument, flag and output field of every release is still there."""

import inspect
import json
import pkgutil
import shutil

import pytest
import typer

import postproc
from postproc.commands.app import app
from tests.releases import RELEASES, data_of, holds, json_lines, lost_fields, stored

PUBLIC = {release: stored(release, "public.json") for release in RELEASES}


def each(part):
    return [
        pytest.param(*entry, id=f"{release} {entry[0]}")
        for release in RELEASES
        for entry in PUBLIC[release][part].items()
    ]


@pytest.mark.parametrize(("package", "names"), each("names"))
def test_the_public_names_exist(package, names):
    module = pkgutil.resolve_name(package)
    assert [name for name in names if name not in module.__all__ or not hasattr(module, name)] == []


@pytest.mark.parametrize(("name", "members"), each("members"))
def test_classes_keep_their_members(name, members):
    assert set(members) <= set(dir(pkgutil.resolve_name(name)))


@pytest.mark.parametrize(("name", "arguments"), each("signatures"))
def test_arguments_keep_their_names_and_places_and_new_ones_are_optional(name, arguments):
    package, *path = name.split(".")
    function = pkgutil.resolve_name(f"{package}:{'.'.join(path)}")
    parameters = dict(inspect.signature(function).parameters)
    places = list(parameters)
    for place, (argument, kind, default) in enumerate(arguments):
        parameter = parameters.pop(argument)
        if kind == "POSITIONAL_OR_KEYWORD":
            assert (places.index(argument), parameter.kind.name) == (place, kind)
        assert default is None or parameter.default is not parameter.empty
    assert [new for new in parameters.values() if new.default is new.empty] == []


@pytest.mark.parametrize(("words", "flags"), each("commands"))
def test_commands_keep_their_flags(words, flags):
    command = typer.main.get_command(app)
    for word in words.split():
        command = command.commands[word]
    assert set(flags) <= {flag for option in command.params for flag in (*option.opts, *option.secondary_opts)}


def test_outputs_keep_their_fields(tmp_path, monkeypatch, cli):
    monkeypatch.chdir(folder := shutil.copytree(data_of(RELEASES[-1]), tmp_path / "work"))
    cli("correct", "texts/a.txt", "--changes", "new.jsonl")
    cli("compare", "scans/a.png", "-l", "jpn", "-k", "図書館", "-o", "new.html")
    outputs = {
        "hits.jsonl": json_lines(cli("spot", "scans/a.png", "-l", "jpn", "-k", "図書館", "--json").stdout),
        "keywords.jsonl": json_lines(cli("keywords", "scans/a.gt.txt", "--json").stdout),
        "eval.json": json.loads(cli("eval", "scans/a.gt.txt", "--truth", "scans/a.gt.txt", "--json").stdout),
        "changes.jsonl": json.loads((folder / "new.jsonl").read_bytes()),
        "comparison.json": json.loads((folder / "new.json").read_bytes()),
        "result.json": json.loads(postproc.dumps(postproc.ocr("scans/book.tif", "jpn", dictionaries="terms.csv"))),
    }
    for release in RELEASES:
        for name, output in outputs.items():
            assert lost_fields(output, stored(release, name)) == set(), (release, name)


@pytest.mark.parametrize("release", RELEASES)
def test_a_result_opens_whole(release):
    opened = postproc.load(data_of(release) / "result.json")
    assert holds(json.loads(postproc.dumps(opened)), stored(release, "result.json"))
