import platform

import pytesseract
import pytest

from dictionaries.errors import MissingDependencyError
from postproc.tesseract.installation import installation


def complaint(model="jpn"):
    with pytest.raises(MissingDependencyError) as raised:
        installation(model).require(model)
    return str(raised.value)


@pytest.mark.parametrize(
    ("system", "advice"),
    [
        ({"ID": "linuxmint", "ID_LIKE": "ubuntu debian", "NAME": "Linux Mint"}, "ppa:alex-p/tesseract-ocr5"),
        ({"ID": "debian", "NAME": "Debian"}, "a newer release of Debian, or conda install"),
    ],
)
def test_tesseract_4_is_not_told_to_install_itself_again(faulty_tesseract, monkeypatch, system, advice):
    monkeypatch.setenv("PATH", faulty_tesseract(":", version="4.1.1")["PATH"])
    monkeypatch.setattr(platform, "freedesktop_os_release", lambda: system)
    assert "not 4.1.1. Upgrade it" in complaint()
    assert advice in complaint()


def test_a_wrong_prefix_is_named_as_the_cause(tmp_path, monkeypatch):
    usual = installation().tessdata
    monkeypatch.setenv("TESSDATA_PREFIX", str(tmp_path))
    assert f"TESSDATA_PREFIX names {tmp_path}, which has no jpn.traineddata" in complaint()
    monkeypatch.setenv("TESSDATA_PREFIX", str(usual.parent))
    assert complaint().endswith(f"set it to {usual}")


def test_a_folder_that_does_not_exist_is_named(tmp_path):
    with pytest.raises(MissingDependencyError, match=r"--tessdata-dir names .*gone, which is no folder"):
        installation("jpn", str(tmp_path / "gone")).require("jpn")


def test_a_language_that_is_not_installed_gets_its_package(monkeypatch):
    monkeypatch.delenv("TESSDATA_PREFIX", raising=False)
    assert "no language xyz. Install it: " in complaint("xyz")


def test_a_wrong_command_is_named_as_the_cause(tmp_path, monkeypatch):
    monkeypatch.setattr(pytesseract.pytesseract, "tesseract_cmd", program := tmp_path / "program")
    assert "tesseract_cmd names no program" in complaint()
    program.write_text("#!/bin/sh\necho 'liblept.so.5: cannot open shared object file' >&2\n")
    assert "Permission denied" in complaint()
    program.chmod(0o755)
    assert "is no working Tesseract: to --version it answers 'liblept.so.5: cannot open" in complaint()
