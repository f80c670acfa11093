import json
import shlex
import subprocess
from pathlib import Path

from postproc.evaluation.commands import Commands
from postproc.evaluation.findings import Findings
from tests.support import picture, save

PRINTED = ["圖書館の机と机と机と机と机と机。", "駅の前の駅の前の駅の前の駅の前。"]
TRUE = "圖書館の棚と棚と棚と棚と棚と棚。\n駅の前の駅の前の駅の前の駅の前。裏の棚"


def test_every_fault_is_listed_with_its_place_and_the_command_runs(tmp_path, monkeypatch, cli):
    monkeypatch.chdir(tmp_path)
    save(picture(PRINTED), Path("my pages", "a.png"))
    Path("my pages", "a.gt.txt").write_text(TRUE, encoding="utf-8")
    done = cli("compare", "my pages", "-l", "jpn", "-k", "図書 館", "-k", "棚", "-k", "机", "-j", 1)
    summary = json.loads(Path("comparison.json").read_bytes())
    assert summary["too_few"]
    assert "too few occurrences to judge (8)" in done.stdout
    for row in summary["results"]:
        kinds = [fault["kind"] for fault in summary["faults"] if fault["method"] == row["method"]]
        assert (kinds.count("miss"), kinds.count("false hit")) == (
            row["true"] - row["right"],
            row["hits"] - row["right"],
        )
    misses = [fault for fault in summary["faults"] if (fault["method"], fault["kind"]) == ("auto", "miss")]
    assert {(miss["file"], miss["page"]) for miss in misses} == {(str(Path("my pages", "a.png")), 1)}
    assert [round(miss["boxes"][0][0] / 36) for miss in misses[:6]] == [5, 7, 9, 11, 13, 15]
    assert (misses[6]["boxes"], misses[6]["true_text"][-3:]) == ([], "裏の棚")
    assert Path("comparison.html").read_text(encoding="utf-8").count("a.png, page 1") == len(summary["faults"])

    assert summary["command"] in done.stdout
    assert len(cli(*shlex.split(summary["command"])[1:]).stdout.splitlines()) == 7


def test_the_commands_of_the_other_methods(tmp_path):
    commands = Commands(
        [Path("-a.png")], {"-l": ["ja"], "-k": ["$(x)"], "--dict": [Path("d.csv")], "--font": None}, True
    )
    files = [Findings("-a.png", "as given", tesseract_model="jpn")]
    assert commands.for_method("whd", files) == "cjkpost spot ./-a.png -l ja -k '$(x)' --method whd --exact"
    assert commands.for_method("corrected", files) == "cjkpost ocr ./-a.png -l ja --dict d.csv -o text/"
    save(picture(["図書館は駅に近い。"]), tmp_path / "-a.png")
    read = subprocess.check_output(shlex.split(commands.for_method("tesseract", files)), cwd=tmp_path, text=True)
    assert "図書館" in read.replace(" ", "")
