"""Finds typefaces on this system, and renders template glyphs from them."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from dictionaries.errors import MissingDependencyError
from dictionaries.language.profiles import PROFILES, Profile

EM_PX = 64
CANVAS_PX = 80
_FOLDERS = (
    "/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts", "/System/Library/Fonts",
    "/Library/Fonts", "~/Library/Fonts", "$WINDIR/Fonts", "$LOCALAPPDATA/Microsoft/Windows/Fonts",
)  # fmt: skip
INSTALL_HINT = "sudo apt-get install fonts-noto-cjk"
KAI_HINT = "the whd method misses words in that style of Chinese type: sudo apt-get install fonts-arphic-ukai"
_USUAL_BASELINE_EM = 0.88
"""From the top of the em square, in most CJK fonts."""
_UNASSIGNED = "\U0010fffd"
"""No font has it, so it shows what a font draws for a character that it lacks."""
_FACES_A_LANGUAGE = 2
"""A serif and a sans. Each further one costs as much again in every match."""
_FALLBACK_FACES = 4
_KAI_FILES = ("ukai.ttc", "simkai.ttf", "kaiu.ttf", "Kaiti.ttc")
"""Debian's fonts-arphic-ukai, and those of Windows and macOS."""


class Typeface:
    """A font file, given as FILE, or FILE#INDEX for a collection."""

    def __init__(self, name: str) -> None:
        path, mark, index = name.rpartition("#")
        if not (mark and index.isdecimal()):
            path, index = name, "0"
        try:
            self._font = ImageFont.FreeTypeFont(path, EM_PX, int(index), layout_engine=ImageFont.Layout.BASIC)
        except OSError as error:
            cause = f"not a font ({error})" if os.path.exists(path) else "no such font file"
            raise MissingDependencyError(f"{name}: {cause}") from None
        self._baseline = _USUAL_BASELINE_EM * EM_PX
        self._missing = self._draw(_UNASSIGNED)
        # Fonts differ in their baselines, so a character that fills its square is centred.
        if square := next(filter(self.has, "国國한"), None):
            _, top, _, bottom = self._font.getbbox(square, anchor="ls")
            self._baseline = (EM_PX - top - bottom) / 2
            self._missing = self._draw(_UNASSIGNED)

    def _draw(self, char: str) -> NDArray[np.uint8]:
        canvas = Image.new("L", (CANVAS_PX, CANVAS_PX))
        place = CANVAS_PX // 2, round((CANVAS_PX - EM_PX) / 2 + self._baseline)
        ImageDraw.Draw(canvas).text(place, char, 255, self._font, anchor="ms")
        return np.asarray(canvas)

    def has(self, char: str) -> bool:
        return self.render(char) is not None

    def render(self, char: str) -> NDArray[np.uint8] | None:
        """Return the glyph, ink high, with its em square centred; None if the face lacks it."""
        ink = self._draw(char)
        return ink if ink.any() and not np.array_equal(ink, self._missing) else None


typeface = cache(Typeface)


@cache
def _installed() -> dict[str, Path]:
    folders = (Path(os.path.expandvars(os.path.expanduser(folder))) for folder in _FOLDERS)
    return {
        path.name: path for folder in folders if folder.is_dir() for path in sorted(folder.rglob("*.[oOtT][tT][fFcC]"))
    }


def system_fonts(profile: Profile) -> list[str]:
    """Return up to two of the language's usual faces that are installed."""
    names = [name.partition("#") for name in profile.fonts]
    installed = [f"{_installed()[file]}{mark}{index}" for file, mark, index in names if file in _installed()]
    return installed[:_FACES_A_LANGUAGE]


def _fonts_with(char: str) -> list[str]:
    """Ask fontconfig, where there is one."""
    if not shutil.which("fc-list"):
        return []
    listing = subprocess.run(
        ["fc-list", "-f", "%{file}#%{index}\n", f":charset={ord(char):x}"], capture_output=True, check=False
    )
    # Bitmap fonts cannot be scaled.
    names = (name for name in os.fsdecode(listing.stdout).splitlines() if re.search(r"(?i)(tf|tc)#\d+$", name))
    return sorted(names)[:_FALLBACK_FACES]


def typefaces(profile: Profile | None, added: tuple[str, ...]) -> list[Typeface]:
    """Return the user's faces, then the system's for the language."""
    profile = profile or PROFILES["chi_tra"]
    common_char = "한" if profile.spaces_between_words else "中"
    names = [*added, *(system_fonts(profile) or _fonts_with(common_char)[:_FACES_A_LANGUAGE])]
    if not names:
        raise MissingDependencyError(f"no font for {profile.title} is installed: give --font, or run: {INSTALL_HINT}")
    return [typeface(name) for name in names]


def kai_font() -> str | None:
    """Return an installed face in the brush-like Kai style, in which many Chinese documents are set."""
    return next((str(_installed()[file]) for file in _KAI_FILES if file in _installed()), None)


def kai_typefaces(profile: Profile) -> list[Typeface]:
    return [typeface(font)] if profile.name.startswith("chi") and (font := kai_font()) else []


def drawable_forms(forms: str, faces: list[Typeface]) -> str:
    """Return those of a character's forms that the faces have. If they have none, `glyphs` may find the first."""
    return "".join(form for form in forms if any(face.has(form) for face in faces)) or forms[0]


def glyphs(char: str, faces: list[Typeface]) -> list[NDArray[np.uint8]]:
    """Return the character in each face that has it, or else in any installed one."""
    found = [ink for face in faces if (ink := face.render(char)) is not None]
    found = found or [ink for name in _fonts_with(char) if (ink := typeface(name).render(char)) is not None]
    if not found:
        raise MissingDependencyError(f"no font has the character {char} (U+{ord(char):04X}): add one with --font")
    return found
