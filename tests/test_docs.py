import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import postproc
from training.paths import ROOT

PAGES = [ROOT / "README.md", ROOT / "NOTICE.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    """The blocks that work on the example page."""
    blocks = re.findall(r"```(sh|python)\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
    return [(kind, code) for kind, code in blocks if re.search("examples[/ ]|out/", code)]


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, cli, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for kind, code in examples(page):
        if kind == "python":
            exec(code, {})
            continue
        for line in code.replace("\\\n", "").splitlines():
            # A line that needs a shell, such as the README's pipe, starts the installed program.
            if re.fullmatch(r"cjkpost [^|&;<>$*]*", line):
                done = cli(*shlex.split(line, comments=True)[1:])
            else:
                done = subprocess.run(["sh", "-ec", line], env=environment, capture_output=True, text=True)
            assert done.returncode == 0, line + done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_readme_shows_the_example_table_as_it_is_read():
    markdown = postproc.dumps(postproc.ocr(ROOT / "examples" / "table.png", "jpn"), "md")
    assert markdown.count("|\n") == 5
    assert markdown in PAGES[0].read_text(encoding="utf-8")


def test_the_demo_shows_fewer_errors_than_tesseract(capsys):
    runpy.run_module("examples.demo", run_name="__main__")
    shown = capsys.readouterr().out
    errors = {name: int(count) for name, count in re.findall(r"(\w+), errors: (\d+)", shown)}
    assert errors["cjkpost"] < errors["Tesseract"] / 2
