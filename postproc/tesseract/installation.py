"""Finds Tesseract and its languages, and says how to install what is missing."""

from __future__ import annotations

import os
import platform
import re
import subprocess
import sys
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pytesseract

from dictionaries.errors import MissingDependencyError

_DEFAULT_COMMAND = "tesseract"
_OLDEST_RELEASE = 5
_PROBE_TIMEOUT_S = 60


@dataclass(frozen=True)
class Installation:
    version: str
    tessdata: Path
    languages: frozenset[str]
    folder_setting: str = ""
    """What chose the folder of languages, if the user did: `TESSDATA_PREFIX` or `--tessdata-dir`."""

    def require(self, model: str) -> Path:
        """Return the model's traineddata file."""
        if model not in self.languages:
            raise MissingDependencyError(f"Tesseract has no language {model}. {self.remedy(model)}")
        return self.tessdata / f"{model}.traineddata"

    def remedy(self, model: str) -> str:
        """Say how to get a missing language. No package helps while Tesseract is told to look in another folder."""
        install = install_command([model])
        if not self.folder_setting:
            return f"Install it: {install}"
        cause = f"{self.folder_setting} names {self.tessdata}, which"
        if below := sorted(name for name in self.languages if name.endswith(f"/{model}")):
            return f"{cause} is too high a folder: set it to {(self.tessdata / below[0]).parent}"
        if not self.tessdata.is_dir():
            return f"{cause} is no folder: correct it or leave it out"
        return (
            f"{cause} has no {model}.traineddata: put that file there, "
            f"or leave {self.folder_setting} out and use the system's languages ({install})"
        )


def models_needed_by(model: str) -> list[str]:
    """Vertical pages have horizontal headings and page numbers, so a vertical model needs its horizontal twin."""
    return list(dict.fromkeys([model.removesuffix("_vert"), model]))


def install_command(models: list[str]) -> str:
    """Return the command that installs Tesseract with these languages on this system."""
    models = list(dict.fromkeys(needed for model in models for needed in models_needed_by(model)))
    if sys.platform == "darwin":
        return "brew install tesseract tesseract-lang"
    if sys.platform == "win32":
        return f"winget install --interactive UB-Mannheim.TesseractOCR (tick {', '.join(models)})"
    if Path("/etc/fedora-release").exists():
        return " ".join(["sudo dnf install tesseract", *(f"tesseract-langpack-{model}" for model in models)])
    return " ".join(["sudo apt-get install tesseract-ocr", *(f"tesseract-ocr-{m.replace('_', '-')}" for m in models)])


def _upgrade_advice() -> str:
    """A Linux that has brought Tesseract 4 would only bring it again."""
    if sys.platform == "darwin":
        return "brew upgrade tesseract"
    if sys.platform == "win32":
        return "winget upgrade --interactive UB-Mannheim.TesseractOCR"
    conda = "conda install -c conda-forge tesseract"
    try:
        system = platform.freedesktop_os_release()
    except OSError:
        return conda
    if "ubuntu" in f"{system['ID']} {system.get('ID_LIKE', '')}".split():
        return "sudo add-apt-repository ppa:alex-p/tesseract-ocr5 && sudo apt-get install tesseract-ocr"
    return f"take a newer release of {system['NAME']}, or {conda}"


def _why_it_does_not_run(command: str, error: Exception, models: list[str]) -> str:
    if not isinstance(error, FileNotFoundError):
        return str(getattr(error, "strerror", None) or error)
    if command != _DEFAULT_COMMAND:
        return "pytesseract's tesseract_cmd names no program: correct it or leave it out"
    usual = Path(os.environ.get("PROGRAMFILES", ""), "Tesseract-OCR", "tesseract.exe")
    if sys.platform == "win32" and usual.is_file():  # Its installer leaves PATH alone.
        return f"It is installed: add {usual.parent} to PATH"
    return f"Install it: {install_command(models)}"


def installation(wanted: str = "chi_sim chi_tra jpn kor", tessdata: str = "") -> Installation:
    """Return the Tesseract that pytesseract would run. `wanted` names the languages for the install hint."""
    command = str(pytesseract.pytesseract.tesseract_cmd)
    try:
        return _probe(command, tessdata, os.environ.get("PATH"), os.environ.get("TESSDATA_PREFIX"))
    except (OSError, subprocess.SubprocessError) as error:
        cause = _why_it_does_not_run(command, error, wanted.split())
        raise MissingDependencyError(f"Tesseract cannot be run as {command!r}. {cause}") from error


def _output(*arguments: str) -> str:
    done = subprocess.run(
        arguments, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=_PROBE_TIMEOUT_S, check=False
    )
    return done.stdout.decode(errors="replace")


@cache
def _probe(command: str, tessdata: str, _search_path: str | None, prefix: str | None) -> Installation:
    """The two variables of the environment are arguments, so that a change to either is noticed."""
    answer = _output(command, "--version")
    number = re.search(r"tesseract v?(\d+)(\S*)", answer)
    if not number:  # Another program, or one that lacks a library.
        first_line = answer.strip().partition("\n")[0]
        raise MissingDependencyError(f"{command!r} is no working Tesseract: to --version it answers {first_line!r}")
    version = number[1] + number[2]
    if int(number[1]) < _OLDEST_RELEASE:
        raise MissingDependencyError(
            f"Tesseract {_OLDEST_RELEASE} or later is needed, not {version}. Upgrade it: {_upgrade_advice()}"
        )
    listing = _output(command, "--list-langs", *(["--tessdata-dir", tessdata] if tessdata else []))
    heading = re.search(r'languages in "(.*)"', listing)
    folder = Path(heading[1] if heading else tessdata or prefix or "")
    # One language a line. The heading names the folder, whose words are no languages.
    languages = frozenset(line.strip() for line in listing.splitlines() if len(line.split()) == 1)
    follows_prefix = prefix and Path(prefix) == folder  # Later releases pass over a prefix that does not exist.
    setting = "--tessdata-dir" if tessdata else "TESSDATA_PREFIX" if follows_prefix else ""
    return Installation(version, folder, languages, setting)
