"""cjkpost runs inside other people's programs and containers."""

import os
import re
import subprocess
import sys

import pytest

from tests.support import CLI, picture, run, save
from training.paths import ROOT

# This ends the process before onnxruntime could load with its telemetry on, so no test can make a connection.
WATCH = """
import os, sys

class Watch:
    def find_spec(self, name, *_):
        if name == "onnxruntime":
            switch = os.environ.get("ORT_DISABLE_TELEMETRY")
            with open(os.environ["WATCH_LOG"], "a") as log:
                print(switch, file=log)
            os._exit(0 if switch == "1" else 9)

sys.meta_path.insert(0, Watch())
"""
PYTHON = [sys.executable, "-c"]


@pytest.mark.parametrize(
    "command",
    [
        [*CLI, "ocr", "a.png", "-l", "jpn"],
        [*PYTHON, "import spotter; spotter.spot('a.png', '図書', 'jpn')"],
        [*PYTHON, "from postproc import pytesseract; pytesseract.image_to_string('a.png', 'jpn')"],
        [sys.executable, "-m", "ocrmypdf", "--cjkpost", "-l", "jpn", "a.png", "out.pdf"],
        [*PYTHON, "import training, onnxruntime"],
        [*PYTHON, "import benchmarks, onnxruntime"],
    ],
    ids=["command and worker", "library", "drop-in", "plugin", "training", "benchmarks"],
)
def test_telemetry_is_off_before_onnxruntime_loads(tmp_path, command):
    (tmp_path / "sitecustomize.py").write_text(WATCH)
    save(picture(["図書館の資料"]), tmp_path / "a.png")
    watched = {"PYTHONPATH": f"{tmp_path}{os.pathsep}{ROOT}", "WATCH_LOG": "log", "ORT_DISABLE_TELEMETRY": "0"}
    subprocess.run(command, cwd=tmp_path, env=os.environ | watched, capture_output=True, timeout=100)
    assert (tmp_path / "log").read_text().split() == ["1"]


def test_an_onnxruntime_that_the_host_loaded_first_is_told_to_stop(monkeypatch):
    from spotter.inference import runtime

    calls = []
    monkeypatch.setattr(runtime(), "disable_telemetry_events", lambda: calls.append("off"))
    runtime()
    assert calls == ["off"]


def test_the_library_leaves_the_environment_alone_and_still_limits_tesseracts_threads(tmp_path, faulty_tesseract):
    code = """
import os
before = dict(os.environ)
import postproc, spotter
postproc.correct(postproc.ocr("a.png", "jpn"))
postproc.pytesseract.image_to_pdf_or_hocr("a.png", "jpn")
spotter.spot("a.png", "図書", "jpn")
print(sorted(set(before.items()) ^ set(os.environ.items())))
"""
    save(picture(["図書館の資料"]), tmp_path / "a.png")
    bare = {"PATH": faulty_tesseract("echo $OMP_THREAD_LIMIT > threads")["PATH"], "PYTHONPATH": str(ROOT)}
    shown = subprocess.check_output([*PYTHON, code], cwd=tmp_path, env=bare, text=True)
    assert shown == "[('ORT_DISABLE_TELEMETRY', '1')]\n"
    assert (tmp_path / "threads").read_text() == "1\n"


@pytest.mark.parametrize(
    ("arguments", "unused"),
    [
        (["ocr", "a.png"], {"lxml"}),
        (["spot", "a.png", "-k", "図書"], {"lxml", "pytesseract"}),
        (["correct", "a.txt"], {"lxml", "pytesseract", "PIL", "cv2", "onnxruntime"}),
    ],
    ids=["ocr", "spot", "correct"],
)
def test_a_command_loads_no_library_that_it_does_not_use(tmp_path, arguments, unused):
    save(picture(["図書館の資料"]), tmp_path / "a.png")
    (tmp_path / "a.txt").write_text("図書館の資料", encoding="utf-8")
    done = run(*arguments, "-l", "jpn", cwd=tmp_path, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    loaded = set(re.findall(r"(?m)^import time:.*\| +(\w+)\.", done.stderr))
    assert (done.returncode, "numpy" in loaded) == (0, True)
    assert not loaded & (unused | {"distributed", "fontTools", "jinja2", "pandas", "pikepdf", "pypdfium2"})
