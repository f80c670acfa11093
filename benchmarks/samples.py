"""The sample pages that benchmarks measure on: LANG/GROUP/NAME.png, with NAME.gt.txt and NAME.tesseract.txt."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path

from dictionaries.language.profiles import PROFILES, Profile
from training.paths import ROOT

SHARED = Path(os.environ.get("CJKPOST_SHARED", ROOT.parent / "shared"))
SAMPLES = SHARED / "samples"
FOLDERS = ("chi_sim", "chi_tra", "chi_tra_vert", "jpn", "jpn_vert", "kor")


@dataclass(frozen=True)
class LabelledImage:
    """LANG/GROUP/NAME.png or .jpg, with its truth beside it."""

    image: Path

    @property
    def folder(self) -> str:
        """The language, with `_vert` for vertical pages. cjkpost is only ever told `lang`."""
        return self.image.parent.parent.name

    @property
    def lang(self) -> str:
        return self.folder.removesuffix("_vert")

    @property
    def truth(self) -> str:
        return self.image.with_suffix(".gt.txt").read_text(encoding="utf-8")


class Sample(LabelledImage):
    @property
    def group(self) -> str:
        return self.image.parent.name

    @property
    def profile(self) -> Profile:
        return PROFILES[self.lang]

    @property
    def vertical(self) -> bool:
        return self.folder != self.lang

    @property
    def is_line(self) -> bool:
        return self.group.endswith("_lines")

    @property
    def baseline(self) -> str:
        """Tesseract's reading at the settings that were best for this very image."""
        return self.image.with_suffix(".tesseract.txt").read_text(encoding="utf-8")

    @property
    def tesseract_command(self) -> list[str]:
        mode = 5 if self.vertical else 7 if self.is_line else 6
        return ["tesseract", str(self.image), "-", "-l", self.folder, "--psm", str(mode)]


def samples(*folders: str) -> list[Sample]:
    paths = (path for folder in folders or FOLDERS for path in sorted((SAMPLES / folder).glob("*/*")))
    found = [Sample(path) for path in paths if path.suffix in (".png", ".jpg")]
    if not found:
        raise SystemExit(f"no samples in {SAMPLES}: set CJKPOST_SHARED")
    return found


def keywords_file(folder: str) -> Path:
    return SAMPLES / folder / "keywords.txt"


def keywords(folder: str) -> tuple[str, ...]:
    return tuple(keywords_file(folder).read_text(encoding="utf-8").split())
