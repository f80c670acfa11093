"""Finds Tesseract and its languages, and says how to install what is missing."""

from __future__ import annotations

import os
import re
import subprocess
import sys
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pytesseract

from dictionaries.errors import MissingDependencyError


@dataclass(frozen=True)
class Installation:
    version: str
    tessdata: Path
    languages: frozenset[str]

    def require(self, model: str) -> Path:
        """Return the model's traineddata file."""
        if model not in self.languages:
            raise MissingDependencyError(f"Tesseract has no language {model}. Install it: {install_command([model])}")
        return self.tessdata / f"{model}.traineddata"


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


def installation(wanted: str = "chi_sim chi_tra jpn kor", tessdata: str = "") -> Installation:
    """Return the Tesseract that pytesseract would run. `wanted` names the languages for the install hint."""
    command = str(pytesseract.pytesseract.tesseract_cmd)
    try:
        return _probe(command, tessdata, os.environ.get("PATH"), os.environ.get("TESSDATA_PREFIX"))
    except (OSError, subprocess.SubprocessError) as error:
        hint = install_command(wanted.split())
        raise MissingDependencyError(f"Tesseract cannot be run as {command!r}. Install it: {hint}") from error


@cache
def _probe(command: str, tessdata: str, *_environment: str | None) -> Installation:
    version, listing = (
        subprocess.run(
            [command, *flags], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=60, check=False
        ).stdout.decode(errors="replace")
        for flags in (["--version"], ["--list-langs", *(["--tessdata-dir", tessdata] if tessdata else [])])
    )
    number = re.search(r"tesseract v?(\d+)(\S*)", version)
    if not number or int(number[1]) < 5:
        found = version.partition("\n")[0]
        raise MissingDependencyError(
            f"Tesseract 5 or later is needed, not {found!r}. Install it: {install_command([])}"
        )
    folder = re.search(r'languages in "(.*)"', listing)
    # One language a line. The heading names the folder, whose words are no languages.
    languages = frozenset(line.strip() for line in listing.splitlines() if len(line.split()) == 1)
    return Installation(number[1] + number[2], Path(folder[1] if folder else ""), languages)
